from datetime import timedelta

import pytest

from lcdui import Feed, Turn
from lcdui.widgets import DurationEntry, Menu
from tests.widgets.menu.helpers import pilot_for, store, stored

pytestmark = pytest.mark.asyncio


def minutes(count):
    return timedelta(minutes=count)


async def test_the_knob_edits_hours_and_then_minutes(tmp_path):
    told, path = [], store(tmp_path / "s.json", proof="23:30")
    item = DurationEntry("Proof", key="proof", on_change=told.append)
    async with pilot_for(Menu(item), state=path) as pilot:
        pilot.expect("▶Proof     23:30", "")
        await pilot.press()
        await pilot.turn(2)
        pilot.expect("Proof       hour", "    [25]:30")
        await pilot.press()
        await pilot.turn(-3)
        pilot.expect("Proof     minute", "    25:[27]")
        await pilot.press()
        await pilot.press()
        pilot.expect("▶Proof     25:27", "")
    assert (told, stored(path)) == ([minutes(25 * 60 + 27)], {"proof": "25:27"})


async def test_the_fields_keep_within_the_limits():
    async with pilot_for(Menu(DurationEntry("Run", min="0:45", max="2:10"))) as pilot:
        await pilot.press()
        await pilot.turn(-1)
        pilot.expect_text("[0]:45")
        await pilot.turn(3)
        pilot.expect_text("[2]:10")


@pytest.mark.parametrize(
    ("most", "keys", "count"),
    [(None, "1:30#", 90), (None, "0130#", 90), ("8:00", "130#", 90), ("200:00", "12005#", 7205)],
)
async def test_a_keypad_types_it(most, keys, count):
    async with pilot_for(Menu(item := DurationEntry("Run", max=most))) as pilot:
        await pilot.press()
        await pilot.keys(*keys)
        assert item.value == minutes(count)


async def test_a_bound_knob_steps_by_minutes_and_stops_at_the_limit():
    async with pilot_for(Menu(item := DurationEntry("Run", "0:58", max="1:01"))) as pilot:
        pilot.app.bind("timer", item)
        pilot.app.post(Turn(5), input="timer")
        await pilot.settle()
        pilot.expect_text("1:01")


async def test_it_follows_a_limit_that_moves_but_not_one_that_is_unknown(tmp_path):
    most, path = Feed(), store(tmp_path / "s.json", run="120:00")
    async with pilot_for(Menu(DurationEntry("Run", max=most, key="run")), state=path) as pilot:
        pilot.expect_text("120:00")
        most.put("2h")
        await pilot.settle()
        pilot.expect("▶Run        2:00", "")


async def test_a_machine_may_report_beyond_the_limits():
    item = DurationEntry("Run", max="1:00", source=lambda: "1 day, 2:05:59\n")
    async with pilot_for(Menu(item)) as pilot:
        pilot.expect_text("26:05")


async def test_the_ways_to_write_one():
    texts = ["1:30", " 01:30:20 ", "90 min", "1h30m", "1.5H", "5400s", "1 hour 30 minutes"]
    for given in (*texts, timedelta(seconds=5459)):
        assert DurationEntry("Run", given).value == minutes(90)
    assert DurationEntry("Run", min="30s").value == minutes(1)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        *[
            ({"value": v}, "not a duration")
            for v in (90, "90", "", "1:60", "-1:00", "9" * 99 + "h")
        ],
        ({"value": minutes(-1)}, "cannot be negative"),
        ({"value": "100:00"}, "100:00 is not from 0:00 to 99:59"),
        ({"min": "0:01", "max": "0:00"}, "swap them"),
        ({"max": "soon"}, "not a duration"),
    ],
)
async def test_a_misfit_is_refused_by_name(options, reason):
    with pytest.raises(ValueError, match=f"'Run': .*{reason}"):
        DurationEntry("Run", **options)

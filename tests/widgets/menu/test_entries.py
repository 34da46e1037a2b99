"""The settings that are edited on a page of their own."""

from datetime import date, time

import pytest

from lcdui.widgets import (
    Column,
    DateEntry,
    IPEntry,
    Label,
    Menu,
    MultiChoice,
    PinEntry,
    TextEntry,
    TimeEntry,
)
from tests.widgets.menu.helpers import SIZES, pilot_for, spell

pytestmark = pytest.mark.asyncio
SMALL_AND_LARGE = ["8x2", "16x1", "16x2", "20x4"]


@pytest.mark.parametrize("size", SMALL_AND_LARGE)
async def test_text_is_spelt_with_the_knob_alone(size):
    item = TextEntry("Name", "ax", alphabet="abx ")
    async with pilot_for(Menu(item), size, knob=True) as pilot:
        await pilot.press()
        await spell(pilot, "Del", "␣", "b", "OK")
        pilot.expect_text("a b")
        await pilot.press()
        await spell(pilot, "a", "Cancel")
        pilot.expect_text("▶Name")
    assert item.value == "a b"


async def test_the_text_page_shows_how_to_accept_and_delete():
    async with pilot_for(Column(Label("Hello"), Menu(TextEntry("Name")))) as pilot:
        await pilot.press()
        pilot.expect("Name: _", " Del OK[a]b c d")


async def test_the_ribbon_reaches_all_of_ascii():
    seen = set()
    async with pilot_for(Menu(TextEntry("", max_length=1)), "16x1") as pilot:
        await pilot.press()
        for _ in range(105):
            seen.add(pilot.text.strip()[1:-1])
            await pilot.turn(1)
    assert seen == {*map(chr, range(33, 127)), "␣", "OK", "Del", "Cancel"}


async def test_typing_keeps_to_the_alphabet_and_the_lengths():
    item = TextEntry("Hex", min_length=2, max_length=3, alphabet="0123456789ABCDEF")
    async with pilot_for(Menu(item)) as pilot:
        await pilot.press()
        await pilot.keys("a", "z", "f1", "#")
        pilot.expect("-- At least 2 --", "   Del[OK]0 1 2")
        await pilot.keys(*"123")
        pilot.expect("-- At most 3 ---", "   Del[OK]0 1 2")
        await pilot.keys("*", "backspace", "9")
        await pilot.press()
    assert item.value == "A9"


async def test_the_end_of_long_text_stays_in_view():
    async with pilot_for(Menu(TextEntry("Name", "The quick brown fox"))) as pilot:
        await pilot.press()
        pilot.expect("…uick brown fox_", ...)


async def test_masked_text_shows_neither_itself_nor_its_length():
    item = TextEntry("Key", "qqqqqq", masked=True)
    async with pilot_for(Menu(item)) as pilot:
        pilot.expect("▶Key        ****")
        await pilot.press()
        await pilot.keys("q")
        pilot.expect("Key: *******_", ...)
    with pytest.raises(ValueError, match="the value is not 0 to 32"):
        item.value = "secret" * 9


@pytest.mark.parametrize("size", SMALL_AND_LARGE)
async def test_a_pin_shows_only_the_digit_being_turned(size):
    item = PinEntry("Code", "999", length=3)
    async with pilot_for(Menu(item), size, knob=True) as pilot:
        await pilot.press()
        await spell(pilot, "7", "8")
        assert "**" in pilot.text and not set("78") & set(pilot.text)
        await spell(pilot, "Del", "0", "1")
        pilot.expect_text("[OK]")
        await pilot.press()
        pilot.expect_text("****")
    assert item.value == "701"


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize(
    ("kind", "start", "turns", "end"),
    [
        (TimeEntry, "23:00", {"[01]": 2, "[59]": -1}, time(1, 59)),
        (DateEntry, "2024-01-31", {"[2025]": 1, "[02]": 1, "[28]": 0}, date(2025, 2, 28)),
        (
            IPEntry,
            "192.168.100.0",
            {"[192]": 0, "[167]": -1, "[101]": 1, "[255]": -1},
            "192.167.101.255",
        ),
    ],
)
async def test_fields_are_turned_one_by_one(size, kind, start, turns, end):
    item = kind("When", start)
    async with pilot_for(Menu(item), size, knob=True) as pilot:
        await pilot.press()
        for shown, detents in turns.items():
            await pilot.turn(detents)
            pilot.expect_text(shown)
            await pilot.press()
        pilot.expect_text("▶OK")
        await pilot.press()
    assert item.value == end


async def test_fields_can_be_gone_over_again_or_cancelled():
    async with pilot_for(Menu(TimeEntry("Alarm", "7:30"))) as pilot:
        await pilot.press()
        await pilot.turn(1)
        pilot.expect("Alarm       hour", "    [08]:30")
        await pilot.press()
        await pilot.press()
        pilot.expect("     08:30", "▶OK Edit Cancel")
        await pilot.choose("Edit")
        pilot.expect_text("[08]:30")
        await pilot.press()
        await pilot.press()
        await pilot.choose("Cancel")
        pilot.expect("▶Alarm     07:30")


async def test_the_31st_survives_a_turn_past_february():
    async with pilot_for(Menu(DateEntry("Day", "2024-01-31"))) as pilot:
        await pilot.press()
        await pilot.press()
        for shown in ("2024-[02]-29", "2024-[03]-31"):
            await pilot.turn(1)
            pilot.expect_text(shown)


async def test_a_date_cannot_be_turned_out_of_its_range():
    item = DateEntry("Day", "2030-12-25", min="2030-11-20", max=date(2031, 2, 3))
    async with pilot_for(Menu(item)) as pilot:
        await pilot.press()
        await pilot.turn(5)
        pilot.expect_text("[2031]-02-03")
        await pilot.press()
        await pilot.turn(1)
        pilot.expect_text("2031-[01]-25")


async def test_a_date_starts_as_near_today_as_it_may():
    assert abs(DateEntry("Day").value - date.today()).days <= 1
    assert DateEntry("Day", max="2001-01-01").value == date(2001, 1, 1)


@pytest.mark.parametrize(
    ("make", "keys", "value"),
    [
        (TimeEntry, "0745#", time(7, 45)),
        (TimeEntry, "7:5#", time(7, 5)),
        (TimeEntry, "2518#", time(18, 0)),
        (TimeEntry, "12*1330#", time(13, 30)),
        (lambda label: TimeEntry(label, seconds=True), "010203#", time(1, 2, 3)),
        (DateEntry, "20240229#", date(2024, 2, 29)),
        (DateEntry, "2024-2-9#", date(2024, 2, 9)),
        (IPEntry, "192.168.1.20#", "192.168.1.20"),
        (IPEntry, "010000000001#", "10.0.0.1"),
    ],
)
async def test_fields_can_be_typed(make, keys, value):
    item = make("It")
    async with pilot_for(Menu(item)) as pilot:
        await pilot.press()
        await pilot.keys(*keys)
        pilot.expect_text("▶It")
    assert item.value == value


@pytest.mark.parametrize("size", SMALL_AND_LARGE)
async def test_several_options_are_ticked(size):
    item = MultiChoice("Days", {"Mon": 1, "Tue": 2, "Wed": 3}, [3, 2])
    async with pilot_for(Menu(item), size, knob=True) as pilot:
        pilot.expect_text("2/3")
        await pilot.choose("Days", "Tue", "Mon")
        pilot.expect_text("[x]")
        await pilot.choose("OK")
        assert item.value == [1, 3]
        await pilot.choose("Days", "Tue", "Cancel")
        assert item.value == [1, 3]
        await pilot.choose("Days", "Wed")
        await pilot.keys("#")
        pilot.expect_text("1/3")


@pytest.mark.parametrize("ending", ["hold", "idle", "star"])
@pytest.mark.parametrize(
    "make",
    [TextEntry, PinEntry, TimeEntry, DateEntry, IPEntry, lambda name: MultiChoice(name, [1])],
)
async def test_an_edit_can_be_dropped_and_the_next_starts_afresh(make, ending):
    item = make("It")
    value = item.value
    async with pilot_for(Menu(item), home_after=5) as pilot:
        before = pilot.rows
        await pilot.press()
        first = pilot.rows
        await pilot.press()
        await pilot.turn(1)
        endings = {
            "hold": pilot.hold,
            "idle": lambda: pilot.wait(6),
            "star": lambda: pilot.keys(*"**"),
        }
        await endings[ending]()
        assert (pilot.rows, item.value, item.editing) == (before, value, False)
        await pilot.press()
        assert pilot.rows == first


async def test_an_alert_gives_the_edit_back():
    async with pilot_for(Menu(TextEntry("Name"))) as pilot:
        await pilot.press()
        await spell(pilot, "c")
        before = pilot.rows
        pilot.app.alert("Hot")
        await pilot.settle()
        await pilot.press()
        assert pilot.rows == before

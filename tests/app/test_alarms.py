from datetime import datetime

import pytest

from lcdui import App, Feed
from lcdui.testing import Pilot
from lcdui.widgets import AlarmLog, Label, Menu

pytestmark = pytest.mark.asyncio


def cellar(root=None, **options):
    celsius = Feed(stale_after=100)
    app = App(root or Label("All well"), sleep_after=10)
    text = celsius.map("Frost: {}°C".format)
    stop = app.alarm(text, when=celsius.map(lambda degrees: degrees < 2), **options)
    pilot = Pilot(app, "pcf8574,size=20x4", raise_errors=True, now=datetime(2030, 1, 6, 23, 58))
    return pilot, celsius, stop


async def test_it_stays_until_answered_and_comes_again_only_after_its_cause_has_cleared():
    calls = []
    pilot, celsius, _ = cellar(run=lambda: calls.append("run"))
    async with pilot:
        await pilot.wait(60)
        for degrees in (5, 1, 6):  # Too quick for any poll.
            celsius.put(degrees)
        await pilot.wait(600)
        pilot.expect_text("Frost: 1°C")
        await pilot.press()
        celsius.put(0)
        await pilot.wait(1)
        celsius.put(-1)
        await pilot.wait(1)
        pilot.expect_text("Frost: -1°C")
        await pilot.press()
        await pilot.wait(200)  # It is unknown meanwhile, which does not clear it.
        celsius.put(-2)
        await pilot.wait(1)
        assert pilot.app.asleep
        assert calls == ["run", "run"]


async def test_it_must_hold_for_a_while_and_be_known_to_at_the_end():
    pilot, celsius, _ = cellar(after=150)
    async with pilot:
        for degrees in (1, 3, 1):
            celsius.put(degrees)
            await pilot.wait(90)
        await pilot.wait(90)
        assert pilot.app.raised_alarms == []
        celsius.put(0)
        await pilot.wait(0.1)
        pilot.expect_text("Frost: 0°C")


async def test_other_alerts_cannot_push_it_out():
    pilot, celsius, _ = cellar()
    async with pilot:
        celsius.put(1)
        await pilot.wait(1)
        others = [pilot.app.alert(f"News {number}", priority=9) for number in range(40)]
        await pilot.wait(3)
        for each in others:
            each.close()
        await pilot.wait(1.1)
        pilot.expect_text("Frost")
        assert len(pilot.app.raised_alarms) == 1


async def test_it_can_be_taken_away_and_is_watched_in_each_run():
    pilot, celsius, stop = cellar()
    for _ in range(2):
        async with pilot:
            celsius.put(1)
            await pilot.wait_for("Frost", within=1)
    async with pilot:
        await pilot.wait_for("Frost", within=1)
        stop()
        await pilot.wait(1)
        pilot.expect_text("All well")


async def test_a_function_tells_of_a_silent_feed_even_if_its_text_fails(caplog):
    level, app = Feed(stale_after=30), App(Label("All well"))
    app.alarm(lambda: 1 / 0, when=lambda: not level.known, after=5)
    async with Pilot(app) as pilot:
        level.put(1)
        await pilot.wait(34)
        pilot.expect_text("All well")
        await pilot.wait(2)
        pilot.expect_text("⚠ ?")
    assert caplog.messages == ["an alarm's text failed", "alarm: '?'"]


async def test_the_log_has_the_latest_first_and_dates_those_of_other_days():
    pilot, celsius, _ = cellar(Menu(AlarmLog()))
    async with pilot:
        await pilot.choose("Alarms")
        pilot.expect_text("(empty)")
        for degrees in (1, 5, -3):
            celsius.put(degrees)
            await pilot.wait(62)
        await pilot.press()
        pilot.expect(
            "-" * 6 + " Alarms " + "-" * 6, " 00:00 Frost: -3°C", " 01-06 23:58 Frost:…", ...
        )
        await pilot.turn(-1)
        await pilot.press()
        pilot.expect("01-06 23:58:00", "Frost: 1°C", "", "")


@pytest.mark.parametrize("when", [True, "cold", Label("")])
async def test_a_condition_that_could_never_change_is_refused(when):
    with pytest.raises(TypeError, match="a feed or a function"):
        App(Label("")).alarm("Frost", when=when)


async def test_it_is_not_raised_on_an_answer_from_long_ago():
    degrees, armed, app = [1], Feed(), App(Label("All well"))
    celsius = Feed(lambda: degrees[0], every=10)
    app.alarm("Frost", when=lambda: armed.value and celsius.value < 2)
    async with Pilot(app) as pilot:
        armed.put(True)
        await pilot.wait_for("Frost", within=1)
        armed.put(False)
        await pilot.press()
        degrees[0] = 20
        await pilot.wait(3000)
        armed.put(True)
        await pilot.wait(30)
        assert len(app.raised_alarms) == 1


async def test_its_entry_gets_a_value_that_came_late():
    celsius, app = Feed(), App(Label("All well"))
    app.alarm(celsius.map("Open at {}°C".format), when=lambda: True)
    async with Pilot(app) as pilot:
        for degrees in (7, 5):
            await pilot.wait(1)
            celsius.put(degrees)
        await pilot.wait_for("Open at 5°C", within=1)
        assert [each.text for each in app.raised_alarms] == ["Open at 7°C"]

"""`lcdui ctl light` and `answer`, over the real socket."""

from functools import partial

import anyio
import pytest

from lcdui import App, Feed
from lcdui.apps.cli import main
from lcdui.testing import Pilot
from lcdui.widgets import Label

pytestmark = pytest.mark.asyncio

DIMMABLE = "gpio,rs=25,e=24,d4=23,d5=17,d6=18,d7=22,backlight=12"


async def order(pilot, word):
    status = await anyio.to_thread.run_sync(partial(main, ["ctl", "light", word]))
    await pilot.wait(0.1)
    return status or max(pilot.panel.glass.light)


async def test_an_order_stands_over_the_condition_and_idle_time_until_auto():
    night = Feed()
    night.put(True)
    app = App(Label("Hi"), dark_when=night, sleep_after=60, control=True, name="test")
    async with Pilot(app, DIMMABLE, remotes=True) as pilot:
        assert await order(pilot, "on") == 1.0
        assert await order(pilot, "40%") == pytest.approx(0.4, abs=0.01)
        await pilot.wait(600)
        assert max(pilot.panel.glass.light) > 0
        assert await order(pilot, "auto") == 0.0
        night.put(False)
        await pilot.wait(1)
        assert max(pilot.panel.glass.light) == 1.0
        await pilot.press()
        assert await order(pilot, "off") == 0.0
        await pilot.press()
        pilot.expect_text("Hi")
        await pilot.wait(31)
        assert max(pilot.panel.glass.light) == 0.0


@pytest.mark.parametrize(("word", "reason"), [("40", "cannot be dimmed"), ("101", "0 to 100")])
async def test_what_the_light_cannot_do_is_refused(capsys, word, reason):
    async with Pilot(App(Label("Hi"), control=True), "pcf8574", remotes=True) as pilot:
        await order(pilot, word)
        assert reason in capsys.readouterr().err
        assert max(pilot.panel.glass.light) == 1.0


async def test_a_panel_with_no_knob_has_its_alarm_answered(capsys):
    app = App(Label("Hi"), control=True)
    app.alarm("Door", when=lambda: True)
    async with Pilot(app, "pcf8574", remotes=True) as pilot:
        await pilot.wait_for("Door", within=1)
        for status in (0, 1):
            assert await anyio.to_thread.run_sync(main, ["ctl", "answer"]) == status
            await pilot.wait(2)
            pilot.expect_text("Hi")
        assert "no alert is open" in capsys.readouterr().err

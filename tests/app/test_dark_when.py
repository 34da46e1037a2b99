import pytest

from lcdui import App, Feed
from lcdui.testing import Pilot
from lcdui.widgets import Label, Menu, Toggle

pytestmark = pytest.mark.asyncio


def player():
    stopped, fan = Feed(stale_after=1000), Toggle("Fan")
    return Pilot(App(Menu(fan), dark_when=stopped), raise_errors=True), stopped, fan


async def is_lit(pilot, after=0.1):
    await pilot.wait(after)
    return any(pilot.panel.glass.light)


async def test_the_light_follows_the_last_known_answer():
    pilot, stopped, _ = player()
    async with pilot:
        assert await is_lit(pilot)
        for holds in (True, False, True):
            stopped.put(holds)
            assert await is_lit(pilot) != holds
        assert not await is_lit(pilot, 2000)


async def test_a_touch_lights_it_for_a_while_and_does_nothing_else():
    pilot, stopped, fan = player()
    async with pilot:
        stopped.put(True)
        await pilot.wait(1)
        await pilot.press()
        assert await is_lit(pilot, 28) and not fan.value
        assert not await is_lit(pilot, 3)


async def test_it_waits_for_somebody_who_is_using_the_panel():
    pilot, stopped, _ = player()
    async with pilot:
        await pilot.press()
        stopped.put(True)
        assert await is_lit(pilot, 28)
        assert not await is_lit(pilot, 3)


async def test_an_alert_waits_in_the_dark_but_an_alarm_does_not():
    pilot, stopped, _ = player()
    async with pilot:
        stopped.put(True)
        pilot.app.alert("Post")
        assert await is_lit(pilot, 28)
        assert not await is_lit(pilot, 3)
        await pilot.press()
        pilot.expect_text("Post")
        pilot.app.alert("Fire", priority=1, alarm=True)
        await pilot.wait(300)
        pilot.expect_text("Fire")


async def test_it_may_be_a_function_and_be_assigned():
    night, app = [], App(Label("Hi"))
    async with Pilot(app) as pilot:
        app.dark_when = lambda: night
        assert await is_lit(pilot)
        night.append(True)
        assert not await is_lit(pilot, 0.6)
        app.dark_when = False
        assert await is_lit(pilot)

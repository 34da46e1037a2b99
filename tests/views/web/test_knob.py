"""The page's knob, in Chromium. Each test owns the page's clock, and so a press's length."""

import contextlib
import math

import pytest

from lcdui import Back, Hold, Key, Press, Turn
from tests.views.web.serving import serving_display, until

pytestmark = pytest.mark.asyncio(loop_scope="module")


class Hand:
    def __init__(self, page, events):
        self.page, self.received = page, events

    async def at(self, degrees=0, share=0.0):
        """A point on the knob, clockwise from the top and out from the centre."""
        box = await self.page.get_by_role("button", name="Knob").bounding_box()
        radius, angle = box["width"] / 2, math.radians(degrees)
        x, y = box["x"] + radius, box["y"] + radius
        return x + share * radius * math.sin(angle), y - share * radius * math.cos(angle)

    async def events(self):
        """Everything since the last call. A marker shows that nothing more is on its way."""
        await self.page.keyboard.press("$")
        await until(lambda: Key("$") in self.received)
        *events, _ = self.received
        self.received.clear()
        return events


@contextlib.asynccontextmanager
async def hand_on_knob(visit, **options):
    events = []
    async with serving_display(post=events.append) as served:
        yield Hand(await visit(served.url, own_clock=True, **options), events)


async def test_keys_turn_press_hold_and_type(visit):
    async with hand_on_knob(visit) as hand:
        keyboard = hand.page.keyboard
        for key in ["ArrowRight", "ArrowLeft", "ArrowDown", "ArrowUp"]:
            await keyboard.press(key)
        turns = [Turn(1), Turn(-1), Turn(1, vertical=True), Turn(-1, vertical=True)]
        assert await hand.events() == turns
        for key in ["Escape", "7", "Backspace", "Control+c", "F2", "Enter"]:
            await keyboard.press(key)
        assert await hand.events() == [Back(), Key("7"), Key("backspace"), Press()]

        await hand.page.get_by_role("button", name="Knob").focus()
        for key in ["Enter", "Space"]:
            for milliseconds, event in [(590, Press()), (610, Hold())]:
                await keyboard.down(key)
                await hand.page.clock.run_for(milliseconds)
                await keyboard.down(key)  # The keyboard's repeat.
                await keyboard.up(key)
                assert await hand.events() == [event]

        await hand.page.get_by_role("button", name="Back").press("Enter")
        assert await hand.events() == [Back()]


async def test_a_mouse_clicks_holds_drags_and_scrolls(visit):
    async with hand_on_knob(visit) as hand:
        mouse, clock = hand.page.mouse, hand.page.clock
        await mouse.move(*await hand.at())
        for milliseconds, event in [(590, Press()), (610, Hold())]:
            await mouse.down()
            await mouse.move(*await hand.at(milliseconds, 0.03))  # No hand is still.
            await clock.run_for(milliseconds)
            await mouse.up()
            assert await hand.events() == [event]

        await mouse.move(*await hand.at(130, 0.8))
        await mouse.down()
        for degrees in range(140, 240, 10):
            await mouse.move(*await hand.at(degrees, 0.8))
        await clock.run_for(700)
        await mouse.up()
        assert await hand.events() == [Turn(1)] * 5

        x, y = await hand.at()
        await mouse.move(x, y)
        await mouse.down()
        await mouse.move(x, y - 70, steps=7)
        await mouse.up()
        assert await hand.events() == [Turn(-1)] * 3

        await mouse.move(x, y)
        for distance, steps in [(120, 1), (-53, -1), (360, 3)]:
            await mouse.wheel(0, distance)
            await until(lambda: hand.received)
            assert await hand.events() == [Turn(steps)]


async def test_a_finger_taps_holds_turns_and_has_buttons(visit):
    phone = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
    async with hand_on_knob(visit, **phone) as hand:
        page = hand.page
        session = await page.context.new_cdp_session(page)

        async def touch(kind, *points):
            points = [{"x": x, "y": y} for x, y in points]
            await session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

        await page.touchscreen.tap(*await hand.at())
        assert await hand.events() == [Press()]

        await touch("touchStart", await hand.at())
        await page.clock.run_for(610)
        await touch("touchEnd")
        assert await hand.events() == [Hold()]

        await touch("touchStart", await hand.at())
        await touch("touchCancel")
        await page.clock.run_for(610)
        assert await hand.events() == []

        await touch("touchStart", await hand.at(40, 0.8))
        for degrees in range(20, -60, -20):
            await touch("touchMove", await hand.at(degrees, 0.8))
        await touch("touchEnd")
        assert sum(turn.steps for turn in await hand.events()) == -4

        for name in ["Turn clockwise", "Turn anticlockwise", "Back", "Long press"]:
            await page.get_by_role("button", name=name).tap()
        assert await hand.events() == [Turn(1), Turn(-1), Back(), Hold()]

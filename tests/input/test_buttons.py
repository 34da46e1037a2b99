import anyio
import pytest

from lcdui import App
from lcdui.testing import Pilot
from lcdui.widgets import Menu, Number, Toggle

pytestmark = pytest.mark.asyncio
PINS = {"up": 5, "down": 6, "select": 13, "back": 19}
BUTTONS = "buttons," + ",".join(f"{name}={pin}" for name, pin in PINS.items())
SMALL = "pcf8574,size=16x2"


async def push(pilot, name, seconds=0.05, *, active_high=False):
    pin = pilot.panel.pin_factory.pin(PINS[name])
    close, release = (pin.drive_low, pin.drive_high)[:: -1 if active_high else 1]
    for step in (close, release, close):
        step()
        await anyio.sleep(0.0005)
    await anyio.sleep(seconds)
    release()
    await pilot.wait(0.05)


@pytest.mark.parametrize("active_high", [False, True])
async def test_down_moves_down_a_list_and_up_raises_a_value(active_high):
    app = App(Menu(Toggle("Fan"), Number("Sugar", 0, 5)))
    async with Pilot(app, SMALL, inputs=f"{BUTTONS},active_high={active_high}") as pilot:
        for name in ("down", "select", "up", "up", "select"):
            await push(pilot, name, active_high=active_high)
        pilot.expect(" Fan         off", "▶Sugar         2")


@pytest.mark.parametrize(("name", "seconds"), [("back", 0.05), ("select", 1)])
async def test_back_or_a_long_select_cancels(name, seconds):
    async with Pilot(App(Number("Sugar", 0, 5)), SMALL, inputs=BUTTONS) as pilot:
        await push(pilot, "select")
        await push(pilot, "up")
        await push(pilot, name, seconds)
        pilot.expect("▶Sugar         0")


async def test_a_held_button_repeats_until_it_is_released():
    async with Pilot(App(Number("N", 0, 99)), SMALL, inputs=BUTTONS) as pilot:
        await push(pilot, "select")
        await push(pilot, "up", 1.35)
        await pilot.wait(5)
        pilot.expect_text("[11]")


async def test_a_release_whose_edge_was_lost_still_ends_the_repeat():
    async with Pilot(App(Number("N", 0, 99)), SMALL, inputs=BUTTONS) as pilot:
        await push(pilot, "select")
        pin = pilot.panel.pin_factory.pin(PINS["up"])
        pin.drive_low()
        await pilot.wait(0.1)
        pin.edges = "falling"
        pin.drive_high()
        await pilot.wait(5)
        pilot.expect_text("[1]")


async def test_a_knob_and_buttons_work_together():
    app = App(Menu(Toggle("Fan"), Toggle("Pump")))
    async with Pilot(app, SMALL, inputs=[BUTTONS, "encoder,a=17,b=27"]) as pilot:
        await pilot.turn(1)
        await push(pilot, "select")
        pilot.expect(" Fan         off", "▶Pump         on")

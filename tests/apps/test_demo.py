import anyio
import pytest
from gpiozero import Device
from gpiozero.pins.mock import MockFactory

from lcdui import launch_options
from lcdui._emulator.hands import Knob
from lcdui.apps.demo import make_app
from lcdui.hardware import parse_input
from lcdui.testing import Emulator, Pilot

pytestmark = pytest.mark.asyncio
KNOB = "encoder,a=17,b=27,button=22"


async def test_a_drink_is_brewed_as_it_was_set():
    async with Pilot(make_app(), inputs=KNOB, raise_errors=True) as pilot:
        await pilot.choose("Settings", "Sugar")
        await pilot.turn(2)
        await pilot.press()
        await pilot.choose("Back", "Espresso")
        await pilot.wait(2)
        pilot.expect_text("Medium roast 3 sugar")
        await pilot.wait(2.5)
        pilot.expect_text("Enjoy!")


async def test_a_limit_a_second_knob_and_a_second_language():
    async with Pilot(make_app(), raise_errors=True) as pilot:
        await pilot.turn(2, input="sugar")
        await pilot.choose("Settings", "Roast")
        await pilot.turn(1)
        await pilot.press()
        await pilot.select("Water")
        pilot.expect_text("90.0°C")
        await pilot.choose("Language")
        await pilot.turn(1)
        await pilot.press()
        pilot.expect_text("Sprache")
        await pilot.select("Zucker")
        pilot.expect_text("Zucker 3")


@pytest.mark.parametrize("size", ["8x2", "16x1", "16x2", "20x4", "40x4"])
async def test_every_screen_opens_and_can_be_left(size):
    async def visit(*labels, seconds=2):
        for label in labels:
            await pilot.select(label)
            item = pilot.app.screen.focus.selected
            await pilot.press()
            await pilot.wait(seconds)
            assert pilot.text.strip(), label
            await pilot.hold()
            await pilot.wait(3)
            assert pilot.app.screen.focus.selected is item, label

    async with Pilot(make_app(), f"pcf8574,size={size}", raise_errors=True) as pilot:
        await visit("Cappuccino", "About")
        await visit("Dashboard", seconds=22)
        await pilot.choose("Settings", "Milk")
        await visit("Foam", "Roast", "Water", "Extras", "Your name", "Warm up at")
        await pilot.choose("Back", "Dialogs")
        await visit("Alert", "Choose", "Enter a value", "Confirm, then wait")
        await pilot.choose("Back", "Staff (PIN 1111)")
        await pilot.keys(*"1111")
        await visit("Log book", "Serviced", "Server")
        assert pilot.panel.violations == []


async def test_on_hardware_it_goes_through_smbus2_and_gpiozero(monkeypatch):
    async def shows(text):
        while not any(text in row for row in panel.rows):
            await anyio.sleep(0.01)

    panel, app = Emulator("pcf8574,size=20x4"), make_app()
    monkeypatch.setattr("smbus2.SMBus", lambda _: panel.smbus())
    monkeypatch.setattr("lcdui._wiring.board.Board.sleep", lambda _, seconds: panel.sleep(seconds))
    monkeypatch.setattr(Device, "pin_factory", MockFactory())
    with launch_options(display="pcf8574,size=20x4", inputs=KNOB), anyio.fail_after(30):
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(app.serve)
            await shows("▶Espresso")
            await Knob(parse_input(KNOB), Device.pin_factory).click(1)
            await shows("▶Cappuccino")
            app.exit()
    assert panel.violations == []

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from lcdui import load_app
from lcdui.testing import Pilot
from tests.app.heaters import default_signals

EXAMPLES = Path(__file__).parents[1] / "examples"
KNOB = "encoder,a=17,b=27,button=22"


async def hello(pilot):
    pilot.expect_text("Hello, world!")
    pilot.expect_text("day ")


async def coffee(pilot):
    await pilot.choose("Espresso")
    await pilot.wait(2.5)
    pilot.expect_text("Brewing")
    assert "█" * 7 in pilot.rows[1]


async def thermostat(pilot):
    await pilot.press()
    pilot.expect_text("20.5°C")
    await pilot.select("Boiler")
    pilot.expect_text("🔥 on")
    await pilot.choose("Mode")
    await pilot.turn(2)
    await pilot.press()
    await pilot.choose("Language")
    await pilot.turn(1)
    await pilot.press()
    await pilot.select("Kessel")
    await pilot.wait(3)
    pilot.expect_text("aus")
    await pilot.wait(3300)
    pilot.expect_text("Frostgefahr")


async def custom_widget(pilot):
    await pilot.turn(3)
    pilot.expect_text("100.3 MHz")
    pilot.expect_text("·▲·")


async def radio(pilot):
    await pilot.press()
    await pilot.choose("Stations")
    await pilot.wait(1.5)
    await pilot.choose("Talk")
    pilot.expect_text("♪ Talk")
    pilot.expect_text("The science")
    await pilot.turn(3, input="volume")
    pilot.expect_text("11")
    await pilot.wait(3)
    pilot.expect_text("♪ Talk")


async def printer(pilot):
    await pilot.press()
    await pilot.choose("X")
    await pilot.turn(20, speed=40)
    await pilot.press()
    await pilot.wait(2)
    pilot.expect_text("2.0 mm")
    for _ in range(2):  # The same file can be printed again.
        await pilot.choose("Print", "clip2.gcode")
        await pilot.wait(30)
        pilot.expect_text("210/210°")
        await pilot.press(input="stop")
        await pilot.wait_for("Print stopped", within=1)
        await pilot.press()
        pilot.expect_text("/0°")
        await pilot.press()


async def vending(pilot):
    for _ in range(2):
        await pilot.choose("Water", "Buy")
        await pilot.wait(5)
    pilot.expect_text("(Water)")
    await pilot.choose("Staff")
    await pilot.keys(*"1234")
    await pilot.choose("Water")
    await pilot.turn(9)
    pilot.expect_text("[9]")


async def cooker(pilot):
    bath = sys.modules["__lcdui_app__"].bath
    await pilot.choose("Cook")
    await pilot.wait(5)
    assert bath.is_heating
    await pilot.hold()
    await pilot.wait(1)
    assert not bath.is_heating
    await pilot.wait(3)
    pilot.app.sleep_after = 60
    pilot.app.settings["minutes"] = 5
    await pilot.choose("Cook")
    await pilot.wait(120)
    pilot.expect_text("Cooking")
    assert pilot.panel.backlight
    await pilot.wait(200)
    pilot.expect_text("Ready")
    assert not bath.is_heating


APPS = [hello, coffee, cooker, thermostat, custom_widget, radio, printer, vending]
SCRIPTS = {"plain_text": ["61.5°C"], "inside_asyncio": [" of 12", "Backup done"]}
AGAINST_A_SERVER = ["player"]  # In test_player.py.


@pytest.mark.asyncio
@pytest.mark.parametrize("size", ["16x2", "20x4"])
@pytest.mark.parametrize("use", APPS)
async def test_an_app_does_what_it_says(use, size):
    app = load_app(EXAMPLES / f"{use.__name__}.py")
    async with Pilot(app, f"pcf8574,size={size}", inputs=KNOB, raise_errors=True) as pilot:
        await use(pilot)


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_script_runs_to_its_end(name):
    result = subprocess.run(
        [sys.executable, EXAMPLES / f"{name}.py"],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"PYTHONUTF8": "1"},
        timeout=60,
    )
    assert (result.returncode, result.stderr) == (0, "")
    assert all(text in result.stdout for text in SCRIPTS[name])


def test_no_example_is_left_out():
    tested = {*SCRIPTS, *AGAINST_A_SERVER, *(use.__name__ for use in APPS)}
    assert {path.stem for path in EXAMPLES.glob("*.py")} == tested


def test_ctrl_c_ends_the_asyncio_example_quietly():
    with subprocess.Popen(
        [sys.executable, EXAMPLES / "inside_asyncio.py"],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=default_signals,
    ) as process:
        assert process.stdout.readline()
        process.send_signal(signal.SIGINT)
        shown, errors = process.communicate(timeout=60)
    assert (process.returncode, errors) == (0, b"")
    assert b"Backup done" not in shown

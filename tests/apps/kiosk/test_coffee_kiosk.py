import signal
from pathlib import Path

import pytest

from lcdui.apps.kiosk import check_menu, load_menu
from lcdui.testing import Pilot
from tests.apps.kiosk.processes import python

MENU = Path(__file__).parents[3] / "examples/kiosk/menu.toml"
ENCODER = "encoder,a=17,b=27,button=22"
CUSTOMER = f"""
import asyncio, sys
from lcdui.apps.kiosk import load_menu
from lcdui.testing import Pilot

async def main():
    app = load_menu(sys.argv[1])
    async with Pilot(app, inputs={ENCODER!r}, state=sys.argv[2], patience=60) as pilot:
        await pilot.press()
        await pilot.choose("Settings", "Sugar")
        await pilot.turn(2)
        await pilot.press()
        await pilot.choose("Back", "Espresso")
        await pilot.wait(1)
        pilot.expect_text("Enjoy your regular espresso!")
        print("served")
        sys.stdin.read()

asyncio.run(main())
"""


@pytest.mark.asyncio
async def test_it_takes_an_order_and_has_its_settings_after_kill_9(tmp_path):
    state, files = tmp_path / "kept.json", sorted(MENU.parent.iterdir())
    with python("-c", CUSTOMER, MENU, state) as kiosk:
        kiosk.expect("served")
        kiosk.process.kill()
        assert kiosk.finish() == -signal.SIGKILL
    orders = tmp_path / "state/lcdui/coffee-orders.txt"
    assert orders.read_text() == "regular espresso, sugar 3\n"
    async with Pilot(load_menu(MENU), inputs=ENCODER, state=state) as pilot:
        await pilot.wait(0.1)
        pilot.expect_text("Cups served 1")
        await pilot.press()
        await pilot.choose("Settings")
        pilot.expect_text("Sugar 3")
    assert sorted(MENU.parent.iterdir()) == files


@pytest.mark.parametrize("size", ["16x2", "20x4"])
def test_it_fits_the_usual_panels(monkeypatch, size):
    monkeypatch.setenv("LCDUI_DISPLAY", f"pcf8574,size={size}")
    assert check_menu(MENU) == ([], [])

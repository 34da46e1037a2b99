"""A light that is saved in EEPROM is rationed. An LCD2USB's is such a light."""

import anyio
import pytest

from lcdui import App, open_display
from lcdui.testing import Emulator, Pilot, virtual_clock
from lcdui.widgets import Column, Spinner, Ticker

pytestmark = pytest.mark.asyncio
HOUR = 3600


async def goes_dark(display, panel):
    """One blink."""
    display.backlight = 0
    await display.flush()
    was_dark = panel.backlight == 0
    display.backlight = 1
    await display.flush()
    assert panel.backlight == 1
    return was_dark


async def test_twenty_blinks_are_followed_and_then_one_each_half_hour():
    panel = Emulator("lcd2usb,keys=off,refresh=off")
    with virtual_clock():
        async with open_display(panel) as display:
            await anyio.sleep(100 * HOUR)  # No more than twenty are saved up.
            assert [await goes_dark(display, panel) for _ in range(30)] == 20 * [1] + 10 * [0]
            before = panel._model.eeprom_writes
            for _ in range(24 * 6):
                await anyio.sleep(HOUR / 6)
                await goes_dark(display, panel)
    assert (before, panel._model.eeprom_writes - before) == (40, 96)


async def test_a_light_that_was_refused_goes_out_once_it_may():
    panel = Emulator("lcd2usb,keys=off,refresh=60")
    with virtual_clock():
        async with open_display(panel) as display:
            while await goes_dark(display, panel):
                pass
            display.backlight = 0
            await anyio.sleep(HOUR / 2 - 120)
            assert panel.backlight == 1
            await anyio.sleep(240)
            assert panel.backlight == 0


async def test_a_program_that_is_slow_to_show_its_first_text_writes_nothing():
    panel = Emulator("lcd2usb")
    with virtual_clock():
        async with open_display(panel) as display:
            await anyio.sleep(6)
            await display.show("Hello")
        assert panel._model.eeprom_writes == 0
        async with open_display(panel) as display:
            display.backlight = 0
            await display.show("")
    assert (panel._model.eeprom_writes, panel.backlight) == (1, 0)


async def test_a_loose_cable_does_not_renew_the_ration():
    panel = Emulator("lcd2usb")
    with virtual_clock():
        async with open_display(panel) as display:
            for _ in range(5):
                for _ in range(15):
                    await goes_dark(display, panel)
                panel.unplug()
                await anyio.sleep(1)
                panel.plug_in()
                await anyio.sleep(1)
    assert panel._model.eeprom_writes == 40


async def test_a_service_that_keeps_restarting_has_one_ration(tmp_path, monkeypatch):
    monkeypatch.setenv("RUNTIME_DIRECTORY", str(tmp_path))
    panel = Emulator("lcd2usb")
    with virtual_clock():
        for _ in range(10):
            async with open_display(panel) as display:
                for _ in range(5):
                    await goes_dark(display, panel)
    assert panel._model.eeprom_writes == 40


async def test_only_going_dark_and_waking_ask_for_anything_to_be_saved():
    panel = Emulator("lcd2usb,refresh=0.5,keys=off,contrast=255")
    screen = Column(Ticker("Crème brûlée, piña colada, smørrebrød"), Spinner())
    async with Pilot(App(screen, dim_after=2, sleep_after=4), panel, raise_errors=True) as pilot:
        before = panel._model.requests_to_save
        assert panel._model.eeprom_writes == 0
        for level in (0.2, 0.9, 0.5):
            pilot.app.display.backlight = level
            await pilot.wait(1.5)
            assert panel.backlight == 1
            await pilot.wait(3)
            assert panel.backlight == 0
            await pilot.turn(1)
        assert panel._model.requests_to_save - before == panel._model.eeprom_writes == 6

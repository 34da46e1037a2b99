"""While the panel is away, and when it comes back."""

from itertools import pairwise

import anyio
import pytest

from lcdui._views.monitor import Monitor
from lcdui.testing import Emulator
from tests.wiring.rig import ON_I2C, each, opened, text

pytestmark = pytest.mark.asyncio


@each(ON_I2C)
async def test_one_log_line_down_and_one_up(spec, caplog):
    async with opened(spec) as (lcd, panel):
        panel.unplug()
        for number in range(20):
            await lcd.show(f"Away {number}")
            assert not lcd.connected
            await anyio.sleep(3)
        panel.plug_in()
        await anyio.sleep(3)
        assert (lcd.connected, text(panel)) == (True, "Away 19")
        await anyio.sleep(10)
    down, up = (record.message for record in caplog.records)
    assert "lost the panel" in down
    assert up == f"{panel.spec.kind}: the panel is connected"


async def test_retries_back_off_however_often_the_program_shows():
    async with opened("pcf8574") as (lcd, panel):
        tries, open_i2c = [], panel._board.open_i2c
        panel._board.open_i2c = lambda bus: tries.append(anyio.current_time()) or open_i2c(bus)
        panel.unplug()
        for number in range(200):
            await lcd.show(str(number))
            await anyio.sleep(0.05)
    gaps = [later - earlier for earlier, later in pairwise(tries)]
    assert gaps[:7] == pytest.approx([0.1, 0.2, 0.4, 0.8, 1.6, 2, 2], abs=0.005)


async def test_show_waits_for_the_glass_once_the_panel_answers_again():
    async with opened("pcf8574") as (lcd, panel):
        panel.unplug()
        await lcd.show("Away")
        panel.plug_in()
        await anyio.sleep_until(lcd._driver._backoff.retry_at - 0.001)
        lcd._driver._backoff.retry_at = 0  # The retry and the frame fall in the same turn.
        await lcd.show("Back")
        assert (lcd.connected, text(panel)) == (True, "Back")


@pytest.mark.parametrize("spec", ["pcf8574,address=0x3f", "mcp23017", "st7032", "us2066"])
async def test_wait_lets_a_program_start_before_its_panel(spec, caplog):
    panel = Emulator(f"{spec},wait")
    panel.unplug()
    async with opened(panel) as (lcd, _):
        lcd.color = (255, 255, 255)
        await lcd.show("Early")
        await anyio.sleep(60)
        assert not lcd.connected
        panel.plug_in()
        await anyio.sleep(3)
        assert (lcd.connected, text(panel), panel.violations) == (True, "Early", [])
    waiting, up = (record.message for record in caplog.records)
    assert "waiting for the panel: no " in waiting
    assert "connected" in up


async def test_a_backlight_changed_back_after_a_failed_change_is_right():
    async with opened("pcf8574") as (lcd, panel):
        await lcd.show("Lit")
        panel.unplug()
        lcd.backlight = False
        await lcd.flush()
        lcd.backlight = True
        panel.plug_in()
        await anyio.sleep(3)
        assert (text(panel), panel.backlight) == ("Lit", 1)


async def test_a_mirror_follows_the_frames_while_the_panel_is_away():
    async with opened("pcf8574") as (lcd, panel):
        panel.unplug()
        for words in ("Lost", "Still lost"):
            await lcd.show(words)
            assert Monitor(lcd._driver, None, None).glass().rows[0].rstrip() == words


async def test_a_glitch_does_not_blank_the_screen():
    async with opened("pcf8574") as (lcd, panel):
        await lcd.show("Steady", "1")
        seen = set()
        panel.fail_after(0)
        with panel._board.listeners.add(lambda: seen.add(panel.rows[0].rstrip())):
            await lcd.show("Steady", "2")
        assert (seen, text(panel)) == ({"Steady"}, "Steady\n2")

"""Libraries that were written against real panels draw the right text on the emulator."""

from types import SimpleNamespace

import luma.core.device
import luma.core.interface.serial
import luma.lcd.device
import pytest
import RPLCD.common
import RPLCD.i2c

from lcdui.testing import Emulator
from tests.wiring.rig import FLAG_DOTS, text


@pytest.mark.parametrize(("expander", "address"), [("PCF8574", 0x27), ("MCP23008", 0x20)])
@pytest.mark.parametrize(("columns", "rows"), [(16, 2), (16, 4), (20, 4)])
def test_rplcd(monkeypatch, expander, address, columns, rows):
    panel = Emulator(f"{expander},size={columns}x{rows}")
    panel.sleep(0.05)
    monkeypatch.setattr(RPLCD.i2c, "SMBus", lambda port: panel.smbus())
    monkeypatch.setattr(RPLCD.common, "time", SimpleNamespace(sleep=panel.sleep))
    lcd = RPLCD.i2c.CharLCD(expander, address, cols=columns, rows=rows, charmap="A00")
    lcd.create_char(3, list(FLAG_DOTS))
    lines = [f"Row {row}: 21°ä" for row in range(rows)]
    lcd.write_string("\r\n".join(lines))
    assert (text(panel).split("\n"), panel.backlight) == (lines, 1)

    lcd.cursor_pos = (1, 0)
    lcd.write_string("\x03")
    lcd.cursor_mode = "line"
    lcd.backlight_enabled = False
    glass = panel.glass
    assert (glass.dots(0, 1), glass.cursor.cell, panel.backlight) == (FLAG_DOTS, columns + 1, 0)


def luma_shows(monkeypatch, panel, words, *, patience):
    panel.sleep(0.05)
    for module in (luma.core.device, luma.core.interface.serial, luma.lcd.device):
        monkeypatch.setattr(module, "sleep", lambda seconds: panel.sleep(seconds * patience))
    wiring = luma.core.interface.serial.pcf8574(bus=panel.smbus(), address=0x27)
    lcd = luma.lcd.device.hd44780(wiring, width=20, height=4, backlight=lambda on: None)
    lcd.persist = True
    lcd.text = words


def test_luma(monkeypatch):
    panel = Emulator("pcf8574,size=20x4")
    luma_shows(monkeypatch, panel, "One\nTwo\nThree\nFour", patience=2)
    assert text(panel) == "One\nTwo\nThree\nFour"


def test_lumas_wait_after_clear_is_too_short_for_the_slowest_oscillator(monkeypatch):
    panel = Emulator("pcf8574,size=20x4")
    luma_shows(monkeypatch, panel, "One", patience=1)
    assert any("busy" in each for each in panel.violations)

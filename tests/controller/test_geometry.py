"""Where text lands in DDRAM, by the datasheets' addresses and not by lcdui's tables."""

import pytest

from lcdui import Glyph
from tests.wiring.rig import FLAG, FLAG_DOTS, PINS, opened, record, spelt

pytestmark = pytest.mark.asyncio


@pytest.mark.parametrize(
    ("spec", "starts"),
    [
        ("pcf8574,size=8x1", [0x00]),
        ("pcf8574,size=16x1", [0x00, 0x40]),
        ("pcf8574,size=16x1,linear", [0x00]),
        ("pcf8574,size=40x1", [0x00]),
        *((f"pcf8574,size={columns}x2", [0x00, 0x40]) for columns in (8, 16, 20, 24, 40)),
        ("pcf8574,size=16x4", [0x00, 0x40, 0x10, 0x50]),
        ("pcf8574,module=MC41605A6W-FPTLA", [0x00, 0x40, 0x10, 0x50]),
        ("pcf8574,size=20x4", [0x00, 0x40, 0x14, 0x54]),
        ("rw1063,size=20x4", [0x00, 0x40, 0x14, 0x54]),
        ("pcf8574,size=16x4,offsets=0:0x40:0x14:0x54", [0x00, 0x40, 0x14, 0x54]),
        ("us2066,size=20x2", [0x00, 0x40]),
        ("us2066,size=20x4", [0x00, 0x20, 0x40, 0x60]),
        (f"ws0010,{PINS},size=40x2", [0x00, 0x40]),
        # 0x80 and above stand for the second controller.
        ("pcf8574,size=40x4", [0x00, 0x40, 0x80, 0xC0]),
        ("mcp23008,size=40x4,e2=0", [0x00, 0x40, 0x80, 0xC0]),
        (f"gpio,{PINS},size=40x4,e2=4", [0x00, 0x40, 0x80, 0xC0]),
    ],
)
async def test_every_cell_has_its_address(spec, starts):
    async with opened(spec) as (lcd, panel):
        cells = "".join(chr(ord("A") + n * 7 % 23) for n in range(lcd.columns * lcd.rows))
        rows = [cells[at : at + lcd.columns] for at in range(0, len(cells), lcd.columns)]
        await lcd.show(*rows)
    ddram = b"".join(chip.ddram for chip in panel._controllers).decode()
    length = len(cells) // len(starts)
    assert "".join(ddram[start : start + length] for start in starts) == cells
    assert (panel.rows, panel.violations) == (rows, [])


async def test_a_40x4_has_glyphs_in_both_controllers_and_a_cursor_in_one():
    async with opened("pcf8574,size=40x4") as (lcd, panel):
        for row, underlined in ((0, [True, False]), (3, [False, True]), (1, [True, False])):
            lcd.cursor = (5, row)
            await lcd.show(FLAG, "", "", FLAG)
            assert [chip.underline for chip in panel._controllers] == underlined
            assert panel.glass.cursor.cell == row * 40 + 5
        assert [chip.cgram[:8] for chip in panel._controllers] == [FLAG_DOTS] * 2


async def test_a_glyph_is_followed_by_a_ddram_address():
    async with opened("rw1063") as (lcd, panel):
        trace = record(panel)
        await lcd.show(FLAG)
    assert spelt(trace) == "40 d:10 d:1C d:1F d:1C d:10 d:10 d:10 d:00 80 d:00"


async def test_the_tall_font_has_four_glyphs_of_16_bytes_at_the_even_codes():
    glyphs = [Glyph([n] * 11, fallback=str(n)) for n in range(1, 6)]
    async with opened("pcf8574,size=8x1,font=5x11") as (lcd, panel):
        await lcd.show("".join(map(str, glyphs)))
    chip = panel._controllers[0]
    assert chip.ddram[:5] == b"\x00\x02\x04\x065"
    assert [chip.cgram[at : at + 11] for at in (0, 16, 32, 48)] == [g.bitmap for g in glyphs[:4]]
    assert panel.glass.dots(3, 0) == bytes([4] * 11)
    assert panel.rows == ["12345   "]

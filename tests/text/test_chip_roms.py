"""Each chip and part number gets its own ROM. The codes here are those of the datasheets."""

import pytest

from lcdui import SpecError
from lcdui._text import blocks
from lcdui.hardware import parse_display
from tests.wiring.rig import PINS, opened, text

HEBREW_PARTS = ["pcf8574,module=BC2002AGPLHB", "MC21605A6WH-FPTLWI"]
WS0010S = [f"ws0010,{PINS}", "pcf8574,controller=ws0010", f"ws0010,{PINS},rom=hebrew"]
SPECS = ["st7032", "us2066", "us2066,rom=us2066-b", "us2066,rom=us2066-c", *WS0010S, *HEBREW_PARTS]


@pytest.mark.asyncio
@pytest.mark.parametrize("spec", SPECS)
async def test_blocks_bars_umlauts_and_hebrew_look_right(spec):
    async with opened(spec) as (lcd, panel):
        for line in ("█▊▋▍▏ äöüµ", "20°C $@[_]"):
            await lcd.show(line)
            assert text(panel) == line
        await lcd.show("שלום 12")
        assert text(panel) == "12 םולש"
        await lcd.show("█▊▋▍▏")
        assert [panel.glass.dots(col, 0) for col in range(5)] == [*map(blocks.BITMAPS.get, "█▊▋▍▏")]


@pytest.mark.asyncio
@pytest.mark.parametrize(
    ("spec", "line", "codes"),
    [
        ("st7032", "äöü°", "84 94 81 F2"),
        ("us2066", "äöüµ█▍$@", "7B 7C 7E 8F 1F D9 A2 A0"),
        ("us2066,rom=us2066-b", "äöüЖ", "E4 F6 FC 86"),
        ("us2066,rom=us2066-c", "äöü≥", "84 94 81 F9"),
        *((spec, "אנת █ä", "E1 FF 20 8A 80 10") for spec in WS0010S),
        *((spec, "אנת █ä", "E1 FF 20 BA B0 A0") for spec in HEBREW_PARTS),
    ],
)
async def test_the_codes_that_are_sent(spec, line, codes):
    async with opened(spec) as (lcd, panel):
        await lcd.show(line)
    assert bytes(panel.glass.codes[: len(line)]) == bytes.fromhex(codes)


@pytest.mark.parametrize(
    ("spec", "table"),
    [
        ("us2066", 0),
        ("us2066,rom=basic", 0),
        ("us2066,rom=US2066-B", 1),
        ("us2066,rom=us2066-c", 2),
        (f"ws0010,{PINS},rom=a00", 0),
        (f"ws0010,{PINS},module=BC1602AYPLCB", 2),
    ],
)
def test_an_oled_is_told_which_font(spec, table):
    assert parse_display(spec)._panel().font_table == table


def test_a_ws0010_refuses_the_font_of_another_chip():
    with pytest.raises(SpecError, match="has no st7032 font; remove rom="):
        parse_display("pcf8574,controller=ws0010,rom=st7032")

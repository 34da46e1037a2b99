"""Start-up as the datasheets print it."""

from itertools import pairwise

import pytest

from lcdui.testing import Emulator
from tests.wiring.rig import LOW_PINS, PINS, opened, record, spelt

pytestmark = pytest.mark.asyncio

US2066 = (
    "28 08 2A 78 2A 71 d:{regulator} 79 D5 70 78 {rows} 06 "
    "79 DA {segments} DC 00 81 7F D9 F1 DB 40 78 28 08 2A 72 d:00 28 08 01 02 06 0C"
)


async def start_up(spec):
    trace = record(panel := Emulator(spec))
    async with opened(panel):
        return trace


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        # A lone nibble reaches a chip in 8-bit mode with DB3..DB0 pulled up.
        ("pcf8574", "3F 3F 3F 2F 28 08 01 02 06 0C"),
        ("pcf8574,size=8x1", "3F 3F 3F 2F 20 08 01 02 06 0C"),
        ("pcf8574,size=16x1", "3F 3F 3F 2F 28 08 01 02 06 0C"),
        ("pcf8574,size=16x1,linear", "3F 3F 3F 2F 20 08 01 02 06 0C"),
        ("pcf8574,size=16x1,font=5x11", "3F 3F 3F 2F 24 08 01 02 06 0C"),
        (f"gpio,{PINS},{LOW_PINS}", "38 38 38 38 08 01 02 06 0C"),
        ("rw1063", "38 08 01 02 06 0C"),
        ("rw1063-spi,rs=25", "38 08 01 02 06 0C"),
        ("aip31068", "38 08 01 02 06 0C"),
        ("st7032", "38 08 39 14 78 56 6C 38 01 02 06 0C"),
        ("st7032,contrast=63", "38 08 39 14 7F 57 6C 38 01 02 06 0C"),
        ("st7032,volts=5", "38 08 39 14 74 52 69 38 01 02 06 0C"),
        ("us2066,size=20x4", US2066.format(regulator="00", rows="09", segments="10")),
        (
            "us2066,volts=5,segments=sequential",
            US2066.format(regulator="5C", rows="08", segments="00"),
        ),
        (f"ws0010,{PINS}", "0F 0F 0F 0F 0F 2F 28 08 17 01 02 06 0C"),
        (f"ws0010,{PINS},rom=cyrillic", "0F 0F 0F 0F 0F 2F 2A 08 17 01 02 06 0C"),
        (f"ws0010,{PINS},{LOW_PINS},rom=european", "3B 3B 3B 3B 08 17 01 02 06 0C"),
    ],
)
async def test_sequence(spec, expected):
    assert spelt(await start_up(spec)) == expected


@pytest.mark.parametrize("spec", ["pcf8574", "mcp23008,clock=400000", f"gpio,{PINS}"])
async def test_hitachis_waits_which_no_busy_flag_shows(spec):
    first, second, third, *_ = (each.time for each in await start_up(spec))
    assert first >= 0.040
    assert second - first >= 0.0041
    assert third - second >= 0.0001


@pytest.mark.parametrize(
    ("spec", "code", "least"),
    [
        ("pcf8574", 0x01, 0.003),
        ("rw1063,clock=400000", 0x01, 0.010),
        ("rw1063,clock=400000", 0x38, 0.0001),
        ("st7032", 0x6C, 0.2),
        (f"ws0010,{PINS}", 0x01, 0.0062),
    ],
)
async def test_waits_after_an_instruction(spec, code, least):
    gaps = [b.time - a.time for a, b in pairwise(await start_up(spec)) if a.byte == code]
    assert gaps[0] >= least


@pytest.mark.parametrize(("spec", "least"), [("st7032", 0.1), (f"ws0010,{PINS}", 0.5)])
async def test_waits_after_power(spec, least):
    assert (await start_up(spec))[0].time >= least

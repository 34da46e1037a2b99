"""Modules by part number, against their sheets."""

import pytest

from lcdui import App, SpecError
from lcdui._text.rom import load_rom
from lcdui.hardware import parse_display
from lcdui.testing import Pilot
from lcdui.widgets import Ticker


@pytest.mark.parametrize(
    ("text", "kind", "size", "chip", "rom", "response"),
    [
        ("mc22005a6w-fptlwi-v2", "rw1063", (20, 2), "rw1063", "a00", 0.15),
        ("pcf8574,module=MC21605G12W-VNMLR", "pcf8574", (16, 2), "hd44780", "a00", 0.3),
        ("pcf8574,module=MC41605A6W-FPTLA", "pcf8574", (16, 4), "splc780", "a00", 0.15),
        ("mcp23008,module=BC2002A", "mcp23008", (20, 2), "ks0066", "a00", 0.15),
        ("pcf8574,module=generic-8x2", "pcf8574", (8, 2), "hd44780", "a00", 0.11),
        # By the numbering systems alone.
        ("MC42005A6WR-BNMLWI-V2", "rw1063", (20, 4), "rw1063", "cyrillic", 0.2),
        ("MC21605C6WK-SPTLYS,rs=25", "rw1063-spi", (16, 2), "rw1063", "european", 0.2),
        ("pcf8574,module=MC44005A6WD-VNMLRGB", "pcf8574", (40, 4), "hd44780", "a00", 0.3),
        ("pcf8574,module=BC2004AGPLEB", "pcf8574", (20, 4), "hd44780", "european", 0.2),
        ("pcf8574,module=BC2002A-BNHCH", "pcf8574", (20, 2), "ks0066", "cyrillic", 0.15),
        ("pcf8574,module=BC1602AYPLHB,rom=basic", "pcf8574", (16, 2), "hd44780", "basic", 0.2),
        ("pcf8574,module=BC2002A,rom=a02,response=1", "pcf8574", (20, 2), "ks0066", "a02", 1),
    ],
)
def test_part_numbers(text, kind, size, chip, rom, response):
    spec = parse_display(text)
    panel = spec._panel()
    assert (spec.kind, spec.size, panel.chip.name, panel.response) == (kind, size, chip, response)
    assert panel.rom is load_rom(rom)
    assert parse_display(str(spec)) == spec


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("MC41605A6W-FPTLA", "name its wiring too: pcf8574,module=MC41605A6W-FPTLA"),
        ("pcf8574,module=MC22005A6W-FPTLWI-V2", "did you mean rw1063,module="),
        ("MC21605A6WW-FPTLWI", "Greek font, for which there is no table; add rom=FILE"),
        ("MC240064A6W-FPTLW", "'240064' is not rows, columns and height"),
        ("MC21605A7Q-FPTLW", "'A7Q' is not series, view"),
        ("MC21605A6W", "the part after the dash"),
        ("MC21605A6W-ZZZ", "'ZZZ' is not glass"),
        ("MC21605A6WC-FPTLW", "graphic displays"),
        ("MC21605A6W-FPTLWT", "graphic controller"),
        ("MCCOG21605B6W-FPTLWI", "does not say which controller"),
        ("BG12232A", "not 'C', a character module"),
        ("BC2004AQQ", "'QQ' is not glass"),
        ("pcf8574,module=generic8x2", "did you mean 'GENERIC-8X2'?"),
    ],
)
def test_what_cannot_be_decoded_is_named(text, words):
    with pytest.raises(SpecError) as caught:
        parse_display(text)
    assert words in str(caught.value)


@pytest.mark.asyncio
@pytest.mark.parametrize(("module", "pace"), [("MC21605G12W-VNMLR", 0.45), ("BC2002A", 0.225)])
async def test_a_ticker_steps_no_faster_than_the_crystal_turns(module, pace):
    app = App(Ticker(" ".join(map(str, range(60)))))
    async with Pilot(app, display=f"pcf8574,module={module}") as pilot:
        await pilot.wait(3)
        seen = set()
        for _ in range(90):
            await pilot.wait(0.1)
            seen.add(pilot.rows[0])
    assert len(seen) == pytest.approx(9 / pace, abs=1)

"""How the glass reads custom glyphs depends on what the program showed, and on nothing else."""

import gc

import pytest

from lcdui import Glyph
from lcdui._text.bitmaps import bitmap
from lcdui._text.charset import charset_for
from lcdui.testing import Emulator
from tests.wiring.rig import FLAG, opened, text

pytestmark = pytest.mark.asyncio


async def reading(*frames):
    async with opened("pcf8574") as (lcd, panel):
        for frame in frames:
            await lcd.show(frame)
    return panel


@pytest.mark.parametrize("twins", ["ГΓ", "ΓГ", "ÐĐ", "ЇÏ"])
async def test_twins_read_as_the_one_that_was_meant(twins):
    first, second = [await reading(char) for char in twins]
    assert text(first) + text(second) == twins
    assert text(await reading(*twins)) == twins[1]
    assert text(await reading(twins)) == twins[0] * 2


async def test_a_users_glyph_does_not_rename_the_fonts_nor_another_users():
    glyphs = [Glyph(bitmap("♥"), fallback) for fallback in "xy"]
    panels = [await reading(each) for each in (*glyphs, "♥")]
    assert [text(panel) for panel in panels] == ["x", "y", "♥"]


async def test_reading_outlasts_the_caches():
    panel = await reading("Žluť €▍")
    charset_for.cache_clear()
    bitmap.cache_clear()
    gc.collect()
    assert text(panel) == "Žluť €▍"


async def test_names_stay_bounded_and_those_on_the_glass_are_kept():
    frames = (f"{FLAG}{Glyph([n % 32, n // 32, *[1] * 6], 'n')}" for n in range(300))
    panel = await reading(*frames)
    assert text(panel) == "Fn"
    assert len(panel._board.names) < 270


async def test_dots_that_no_frame_named_are_read_from_the_font():
    chip = (panel := Emulator("pcf8574"))._controllers[0]
    chip.on, chip.ddram[:3] = True, b"\x00\x01\x02"
    chip.cgram[:24] = bitmap("ž") + b"\x18" * 8 + b"\x03\x11" * 4
    assert text(panel) == "ž▍▒"


async def test_each_half_of_a_40x4_shows_its_own_cgram():
    async with opened("pcf8574,size=40x4") as (lcd, panel):
        await lcd.show(*[FLAG] * 4)
        panel._controllers[1].cgram[0] ^= 1
        assert text(panel) == "F\nF\n▒\n▒"

"""More glyphs than slots, as a person sees it."""

import anyio
import pytest

from tests.wiring.rig import FLAG, opened, text

pytestmark = pytest.mark.asyncio

ACCENTED, PLAIN = "àáâèéêìíîòóô", "aaaeeeiiiooo"


def accents(row):
    assert all(seen in pair for seen, *pair in zip(row, ACCENTED, PLAIN, strict=False))
    return sum(not char.isascii() for char in row)


async def test_bars_cursors_and_pictures_keep_their_slots_and_letters_lose_accents():
    async with opened("pcf8574") as (lcd, panel):
        await lcd.show(ACCENTED)
        assert accents(panel.rows[0]) == 8
        await lcd.show(ACCENTED, f"▶██▍ {FLAG}")
        assert (accents(panel.rows[0]), panel.rows[1].rstrip()) == (5, "▶██▍ F")
        assert panel.glass.dots(5, 1) == FLAG.bitmap


async def test_accents_do_not_flicker_beside_a_growing_bar():
    async with opened("pcf8574") as (lcd, panel):
        seen = set()
        for step in range(1, 80):
            await lcd.show(ACCENTED, "█" * (step // 5) + " ▏▍▋▊"[step % 5])
            seen.add(panel.rows[0])
            await anyio.sleep(0.2)
    assert len(seen) == 1
    assert accents(seen.pop()) == 7


async def test_accents_come_back_when_there_is_room():
    async with opened("pcf8574") as (lcd, panel):
        await lcd.show(ACCENTED, "▏▍▋▊▲▼◀▶")
        assert text(panel) == f"{PLAIN}\n▏▍▋▊▲▼◀▶"
        await lcd.show("Crème brûlée")
        assert text(panel) == "Crème brûlée"

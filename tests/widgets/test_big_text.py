import pytest

from lcdui.widgets import (
    BigText,
)
from tests.widgets.panels import Box, showing

pytestmark = pytest.mark.asyncio


@pytest.mark.parametrize("rom", ["a00", "a02"])
async def test_two_rows(rom):
    async with showing(BigText("-1.5°C", align="left"), rom=rom) as pilot:
        pilot.expect("▂▂ ▔█  █〓〓°", "   ▂█▂.▂▂█ C")


@pytest.mark.parametrize("rom", ["a00", "a02"])
async def test_four_rows(rom):
    async with showing(BigText("20:48"), "20x4", rom) as pilot:
        pilot.expect(
            "  ▀▀█ █▀█ █ █ █▀█",
            "  ▄▄█ █ █•█▄█ █▄█",
            "  █   █ █•  █ █ █",
            "  █▄▄ █▄█   █ █▄█",
        )


@pytest.mark.parametrize("height", [2, 3, 4])
async def test_each_digit_differs_and_fits_three_cells(height):
    big, shapes = BigText(), set()
    async with showing(Box(big, 0, 0, 3, height), "20x4") as pilot:
        for big.text in range(10):
            await pilot.settle()
            assert sum(bool(row.strip()) for row in pilot.rows) == height // 2 * 2
            shapes.add(pilot.text)
    assert len(shapes) == 10


async def test_a_colon_fits_one_cell():
    async with showing(Box(BigText(":"), 0, 0, 1), "20x4") as pilot:
        pilot.expect("", "•", "•", "")


@pytest.mark.parametrize(("text", "size"), [("12345", "16x2"), ("12", "16x1"), ("n/a", "16x2")])
async def test_what_cannot_be_big_is_plain(text, size):
    async with showing(BigText(text, align="left"), size) as pilot:
        pilot.expect(text)


async def test_words_keep_their_own_punctuation():
    async with showing(BigText("7 p.m.", align="left")) as pilot:
        pilot.expect("▔▔█", "  █ p.m.")

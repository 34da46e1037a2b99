import gc
import math
from decimal import Decimal

import pytest

from lcdui.widgets import (
    Bars,
    Carousel,
    Label,
    Sparkline,
)
from tests.widgets.panels import dots_up, showing

pytestmark = pytest.mark.asyncio


@pytest.mark.parametrize("rom", ["a00", "a02"])
async def test_every_row_of_dots_is_a_step(rom):
    bars = Bars(min=10, max=42)
    async with showing(bars, "20x4", rom) as pilot:
        for first in (0, 13):
            bars.values = range(10 + first, 30 + first)
            await pilot.settle()
            assert dots_up(pilot) == list(range(first, first + 20))


async def test_a_few_bars_share_the_width():
    async with showing(Bars(lambda: [0.25, 1, 0.5]), "8x2") as pilot:
        pilot.expect("   ██", "▄▄ ██ ██")


async def test_any_reading_is_harmless():
    values = [math.nan, None, -1, 2, math.inf, -math.inf, Decimal("0.5"), 10**400, 1, 1]
    async with showing(Bars(values), "8x2") as pilot:
        assert dots_up(pilot) == [0, 0, 0, 16, 16, 0, 8, 16]


@pytest.mark.parametrize(
    ("line", "heights"),
    [
        (Sparkline([20, 25, None, 35]), [0, 0, 0, 0, 1, 6, 0, 16]),
        (Sparkline([1000, *range(7), 15]), [1, 2, 3, 4, 5, 6, 7, 16]),
        (Sparkline([5, 10, 99], min=0, max=15), [0, 0, 0, 0, 0, 6, 11, 16]),
        (Sparkline([5, 15], min=0), [0, 0, 0, 0, 0, 0, 6, 16]),
        (Sparkline([3, 3, math.inf, -math.inf]), [0, 0, 0, 0, 1, 1, 16, 1]),
        (Sparkline([math.nan]), [0] * 8),
    ],
)
async def test_a_sparkline_scales_to_what_is_in_view(line, heights):
    async with showing(line, "8x2") as pilot:
        assert dots_up(pilot) == heights


async def test_its_history_is_bounded():
    line = Sparkline()
    for value in range(1000):
        line.append(value)
    assert line.values == tuple(range(920, 1000))


async def test_it_samples_out_of_sight_and_a_failure_leaves_a_gap():
    samples = iter([1, 2, "broken", *range(4, 20)])
    pages = Carousel(Label(), Sparkline(lambda: next(samples), min=0, max=15), every=None)
    async with showing(pages, "8x2") as pilot:
        await pilot.wait(7.5)
        await pilot.press()  # It takes the error away.
        pages.index = 1
        await pilot.settle()
        assert dots_up(pilot) == [2, 3, 0, 5, 6, 7, 8, 9]


@pytest.mark.parametrize("how", ["closed", "dropped"])
async def test_sampling_ends_with_the_widget(how):
    calls = []
    async with showing(Label()) as pilot:
        screen = pilot.app.push(Sparkline(lambda: calls.append(1)))
        await pilot.wait(2.5)
        assert len(calls) == 3
        if how == "closed":
            screen.close()
        else:
            screen.widget = Label()
            pilot.app.toast("Gone")
        await pilot.settle()
        gc.collect()
        await pilot.wait(9)
        assert len(calls) <= 4


@pytest.mark.parametrize("kind", [Bars, Sparkline])
async def test_mistakes_are_named(kind):
    with pytest.raises(ValueError, match="min must be below max"):
        kind(min=1, max=1)
    with pytest.raises(ValueError, match="max is a finite number"):
        kind(max=math.nan)
    with pytest.raises(TypeError, match="list of numbers"):
        kind(0.5)
    with pytest.raises(TypeError, match="a reading is a number"):
        kind(["5"])

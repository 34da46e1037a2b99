import math
from decimal import Decimal

import pytest

from lcdui.widgets import (
    Column,
    Label,
    ProgressBar,
    Row,
)
from tests.widgets.panels import dots_across, showing

pytestmark = pytest.mark.asyncio


@pytest.mark.parametrize("rom", ["a00", "a02"])
@pytest.mark.parametrize(("frame", "steps", "sides"), [(False, 40, 0), (True, 36, 2)])
async def test_every_column_of_dots_is_a_step(rom, frame, steps, sides):
    bar = ProgressBar(frame=frame)
    async with showing(Column(bar), "8x2", rom) as pilot:
        for step in range(steps + 1):
            bar.value = step / steps
            await pilot.settle()
            assert dots_across(pilot) == step + sides


@pytest.mark.parametrize(
    ("value", "row"),
    [
        (-3, "              0%"),
        (-math.inf, "              0%"),
        (math.nan, "               ?"),
        (Decimal("0.5"), "█████▋       50%"),
        (0.999, "███████████  99%"),
        (7, "███████████ 100%"),
        (10**400, "███████████ 100%"),
    ],
    ids=lambda value: str(value)[:8],
)
async def test_any_number_is_harmless(value, row):
    async with showing(Column(ProgressBar(value, percent=True))) as pilot:
        pilot.expect(row)


async def test_text_is_refused_and_the_value_kept():
    bar = ProgressBar(0.5)
    with pytest.raises(TypeError, match="from 0 to 1"):
        bar.value = "50%"
    assert bar.value == 0.5


async def test_a_full_bar_never_runs_over_its_label_or_its_neighbour():
    long = ProgressBar(9, label="Water in the tank", percent=True)
    async with showing(
        Column(long, Row(ProgressBar(9, label="pH"), Label("ok", width=2)))
    ) as pilot:
        pilot.expect("Water … ███ 100%", "pH ███████████ok")


async def test_none_sweeps_from_end_to_end():
    async with showing(Column(ProgressBar(None, percent=True)), "8x2") as pilot:
        seen = set()
        for _ in range(60):
            seen.add(pilot.rows[0])
            await pilot.wait(0.1)
    assert seen == {f"{' ' * start}██".ljust(8) for start in range(7)}

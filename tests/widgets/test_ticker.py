import pytest

from lcdui.widgets import (
    Carousel,
    Label,
    Ticker,
)
from tests.widgets.panels import Box, showing

pytestmark = pytest.mark.asyncio


LETTERS = "abcdefghijk"


async def watch(pilot, steps):
    """One look in the middle of each second."""
    await pilot.wait(0.5)
    rows = []
    for _ in range(steps):
        rows.append(pilot.rows[0])
        await pilot.wait(1)
    return rows


async def test_text_that_fits_is_still_and_asks_for_no_frames():
    box = Box(Ticker("Exactly sixteen!"))
    async with showing(box) as pilot:
        before = box.frames
        await pilot.wait(1.9)
        pilot.expect("Exactly sixteen!")
        assert box.frames == before


async def test_a_loop_rests_and_then_runs_round():
    async with showing(Ticker(LETTERS, interval=1, pause=2), "8x2") as pilot:
        rows = await watch(pilot, 18)
    ring = f"{LETTERS}    " * 2
    assert rows == [ring[start : start + 8] for start in (0, *range(15), 0, 0)]


async def test_a_bounce_rests_at_both_ends():
    async with showing(Ticker(LETTERS, mode="bounce", interval=1, pause=2), "8x2") as pilot:
        assert "".join(row[0] for row in await watch(pilot, 11)) == "aabcddcbaab"


async def test_its_pace_does_not_drift():
    ticker = Ticker(LETTERS, interval=0.3, pause=0)
    async with showing(ticker, "8x2", sleep_after=None) as pilot:
        await pilot.wait(10_000 * 15 * 0.3 + 3.5 * 0.3)
        pilot.expect("defghijk")


async def test_a_figure_that_grows_does_not_make_it_leap():
    ticker = Ticker(f"{LETTERS} 9", interval=1, pause=0)
    async with showing(ticker, "8x2") as pilot:
        await pilot.wait(5 * 17 + 2.5)
        pilot.expect("cdefghij")
        ticker.text = f"{LETTERS} 10"
        await pilot.wait(1)
        pilot.expect("defghijk")


async def test_a_new_message_starts_from_its_beginning():
    ticker = Ticker(LETTERS, interval=1)
    async with showing(ticker, "8x2") as pilot:
        await pilot.wait(4)
        ticker.text = "Out of milk today"
        await pilot.settle()
        pilot.expect("Out of m")


async def test_it_starts_again_when_its_page_comes_back():
    async with showing(Carousel(Ticker(LETTERS, interval=1), Label("Other")), "8x2") as pilot:
        await pilot.wait(10.5)
        pilot.expect("abcdefgh")


@pytest.mark.parametrize("bad", [{"mode": "scroll"}, {"pause": -1}, {"interval": 0}, {"every": 0}])
async def test_a_bad_option_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        Ticker("Tea", **bad)

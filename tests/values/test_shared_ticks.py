"""Polls fall in with the clock's seconds, so that a status page costs one frame a second."""

import asyncio
from datetime import datetime
from itertools import pairwise

import pytest

from lcdui import App, Feed
from lcdui.testing import Pilot, virtual_clock
from lcdui.widgets import Clock, Column, Label
from tests.values.test_feed_costs import Frames

pytestmark = pytest.mark.asyncio


def counter(every):
    calls = []

    async def count():
        calls.append(asyncio.get_running_loop().time())
        return len(calls)

    return Feed(count, every=every), lambda: [b - a for a, b in pairwise(calls)]


@pytest.mark.parametrize("past", [0.02, 0.3, 0.5, 0.9])
async def test_on_a_real_clock_polls_and_the_time_share_a_frame(past, monkeypatch):
    (quick, gaps), (slow, _) = counter(1), counter(2)
    app = App(Column(Clock("%H:%M:%S", height=1), label := Frames(quick), Label(slow)))
    loop, start = asyncio.get_running_loop(), datetime(2030, 1, 1, microsecond=int(past * 1e6))
    with virtual_clock(now=start), monkeypatch.context() as patch:
        patch.setattr("time.time", loop.lcdui_wall_time)  # It passes for the real one.
        patch.delattr(loop, "lcdui_wall_time")
        async with Pilot(app, "matrix-orbital,refresh=0") as pilot:
            await asyncio.sleep(25.5 - past)
            before = label._count
            await asyncio.sleep(10)
            assert (label._count - before, pilot.rows[0].strip()) == (10, "00:00:35")
    assert gaps() == pytest.approx([1] * len(gaps()), abs=0.0501)


async def test_on_a_virtual_clock_polls_keep_their_exact_times():
    feed, gaps = counter(1)
    async with Pilot(App(Label(feed))) as pilot:
        await pilot.wait(5.5)
    assert gaps() == pytest.approx([1] * 5)

"""What generators, floods and calls that hang cost in frames, threads and restarts."""

import asyncio
import queue
import threading
from functools import partial
from itertools import pairwise

import anyio
import pytest

from lcdui import Feed
from lcdui.widgets import (
    Action,
    Column,
    Label,
    Menu,
    Reading,
)
from tests.widgets.menu.helpers import pilot_for

pytestmark = pytest.mark.asyncio


class Frames(Label):
    _count = 0

    def render(self, canvas):
        self._count += 1
        super().render(canvas)


@pytest.mark.parametrize("ending", [None, OSError("gone")])
@pytest.mark.parametrize("is_async", [False, True])
async def test_a_generator_is_started_again_with_growing_pauses(is_async, ending, caplog):
    starts, loop = [], asyncio.get_running_loop()

    def plain():
        starts.append(loop.time())
        yield len(starts)
        if ending:
            raise ending

    async def pushed():
        for value in plain():
            yield value

    async with pilot_for(Label(Feed(pushed if is_async else plain))) as pilot:
        await pilot.wait(100)
        pilot.expect("?" if ending else "9")
    pauses = [round(later - earlier, 1) for earlier, later in pairwise(starts)]
    assert pauses == [0.5, 1, 2, 4, 8, 16, 30, 30]
    assert len(caplog.records) == bool(ending)


@pytest.mark.parametrize("wrap", [lambda f: f, lambda f: lambda: f()], ids=["itself", "lambda"])
async def test_a_pushed_value_shows_at_once_nothing_ticks_and_it_is_closed(wrap):
    titles, log = asyncio.Queue(), []

    async def changes():
        log.append("open")
        try:
            while True:
                yield {"title": await titles.get(), "busy": False}
        finally:
            await anyio.sleep(0.1)
            log.append("closed")

    player = Feed(wrap(changes))
    label = Frames(player["title"])
    skip = Action("Skip", print, disabled=lambda: player.value["busy"])
    titles.put_nowait("Intro")
    async with pilot_for(Column(label, skip)) as pilot:
        titles.put_nowait("Blue")
        await pilot.settle()
        pilot.expect("Blue", "▶Skip")
        frames = label._count
        await pilot.wait(60)
        assert label._count == frames
        pilot.app.push(Label("Away"))
        await pilot.wait(1)
        assert log == ["open", "closed"]


async def test_a_plain_generator_that_waits_keeps_one_thread_and_closes_at_its_next_value():
    values, log, closed = queue.Queue(), [], threading.Event()

    def changes():
        log.append("open")
        try:
            yield from iter(values.get, None)
        finally:
            closed.set()

    feed = Feed(changes)
    values.put("a")
    async with pilot_for(Label("Home"), patience=0.2) as pilot:
        for _ in range(4):
            page = pilot.app.push(Label(feed))
            await pilot.wait(20)
            assert (pilot.text.strip(), await feed.read()) == ("a", "a")
            page.close()
            await pilot.settle()
        values.put("b")
        assert closed.wait(5)
    assert log == ["open"]


async def test_a_flood_of_puts_costs_a_frame_and_wakes_the_loop_a_few_times():
    level, seen, loop = Feed(stale_after=10), [], asyncio.get_running_loop()
    label = Frames(level)
    async with pilot_for(label) as pilot:
        pilot.app.watch(level, seen.append)
        await pilot.settle()
        frames, waiting = label._count, len(loop._ready)
        flood = threading.Thread(target=lambda: [level.put(n) for n in range(10_000)])
        flood.start()
        flood.join()  # The loop stands still meanwhile.
        assert len(loop._ready) - waiting < 5
        await pilot.settle()
        assert (pilot.text.strip(), label._count - frames) == ("9999", 1)
    assert seen == list(range(9900, 10_000))


@pytest.mark.parametrize("how", ["same row", "new row", "new lambda", "partial"])
async def test_a_call_that_hangs_costs_one_thread_however_often_its_page_opens(how):
    release, calls = threading.Event(), []

    def probe(name="a"):
        calls.append(name)
        return release.wait()

    same = Reading("R", probe)
    make = {
        "same row": lambda: same,
        "new row": lambda: Reading("R", probe),
        "new lambda": lambda: Reading("R", lambda: probe()),
        "partial": lambda: Reading("R", partial(probe, "a")),
    }[how]
    try:
        async with pilot_for(Label("Home"), patience=0.05) as pilot:
            for _ in range(5):
                page = pilot.app.push(Menu(make()))
                await pilot.wait(11)
                assert pilot.rows[0].split() == ["▶R", "?"]
                page.close()
                await pilot.settle()
            pilot.app.push(Label(partial(probe, "b")))  # Another probe is not held up by it.
            await pilot.wait(1)
            assert calls == ["a", "b"]
    finally:
        release.set()

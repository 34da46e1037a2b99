"""Feeds: what is known, who keeps it running, and who is told."""

import asyncio
import threading
from functools import partial
from itertools import count

import anyio
import pytest

from lcdui import Feed, LcduiError, Widget
from lcdui.widgets import (
    Bars,
    BigText,
    Carousel,
    Choice,
    Column,
    DateEntry,
    Label,
    Menu,
    Number,
    ProgressBar,
    Reading,
    Sparkline,
    Text,
    Ticker,
    Toggle,
)
from tests.remote.rig import followed, remote_for
from tests.widgets.menu.helpers import pilot_for

pytestmark = pytest.mark.asyncio


class Boiler:
    def __init__(self):
        self.now, self.reads = {"celsius": 61.5, "most": 80, "target": 55}, 0

    async def read(self):
        self.reads += 1
        if isinstance(self.now, Exception):
            raise self.now
        return dict(self.now)


async def test_one_fetch_serves_every_row_and_remote_and_only_while_wanted():
    boiler = Boiler()
    feed = Feed(boiler.read, every=2)
    menu = Menu(
        Reading("Water", feed.map(lambda now: now["celsius"]), format="{:.1f}°C", key="water"),
        Number("Target", 40, feed["most"], source=feed["target"], key="target"),
    )
    async with remote_for(menu) as (pilot, remote):
        async with followed(remote):
            await pilot.wait(9)
            pilot.expect("▶Water    61.5°C", " Target       55")
            assert boiler.reads == 5
            pilot.app.sleep()
            await pilot.wait(10)
            assert boiler.reads == 10
        await pilot.wait(60)
        assert (boiler.reads, feed["most"].value) == (10, 80)


async def test_a_page_that_is_not_shown_is_not_fetched():
    boiler = Boiler()
    pages = Carousel(Label("First"), Column(Label(Feed(boiler.read)["most"])), every=None)
    async with pilot_for(pages) as pilot:
        await pilot.wait(5)
        assert boiler.reads == 0
        await pilot.turn(1)
        pilot.expect("80")


@pytest.mark.parametrize(
    ("make", "value", "shown"),
    [
        *[(kind, "Hello", "Hello") for kind in (Label, Ticker, Text, BigText)],
        (ProgressBar, 0.25, "████"),
        (Bars, [1], "█" * 16),
        (partial(Sparkline, min=0, max=1), 1, "█"),
        (lambda feed: Menu(Reading("R", feed)), 7, "R 7"),
        (lambda feed: Menu(Toggle("T", source=feed)), True, "T on"),
        (lambda feed: Menu(Number("N", 0, feed, 9)), 4, "N 4"),
        (lambda feed: Menu(Number("N", feed, 9)), 4, "N 4"),
        (lambda feed: Menu(DateEntry("D", "2031-01-01", max=feed)), "2030-05-06", "2030-05-06"),
        (lambda feed: Menu(Choice("C", feed)), ["Tea"], "C Tea"),
        (lambda feed: Menu(Toggle("T", disabled=feed)), False, "▶T"),
        (lambda feed: Menu(Toggle("T", hidden=feed)), True, "(empty)"),
    ],
)
async def test_a_feed_goes_wherever_a_function_does(make, value, shown):
    feed = Feed()
    async with pilot_for(make(feed)) as pilot:
        assert shown not in " ".join(pilot.text.split())
        await anyio.to_thread.run_sync(feed.put, value)
        await pilot.settle()
        assert shown in " ".join(pilot.text.split())
        assert not pilot.errors


async def test_it_is_unknown_before_its_first_value_and_once_that_is_stale():
    level, seen = Feed(stale_after=10), []
    assert (level.known, level.value, str(level.error)) == (False, None, "no value yet")
    level.put(0)
    async with pilot_for(Label(level)) as pilot:
        pilot.app.watch(level, seen.append)
        await pilot.wait(6)
        level.put(0)
        await pilot.wait(9)
        assert (pilot.text.strip(), level.known, level.error) == ("0", True, None)
        await pilot.wait(1.1)
        assert (pilot.text.strip(), level.value, str(level.error)) == ("?", None, "value too old")
        with pytest.raises(LcduiError, match="too old"):
            await level.read()
        level.put(3)
        await pilot.wait(11)
    assert seen == [0, None, 3, None]


@pytest.mark.parametrize("error", [OSError("no reply"), KeyError("bug")])
async def test_a_failure_is_told_once_however_many_use_it(error, caplog):
    boiler = Boiler()
    feed = Feed(boiler.read)
    async with pilot_for(Column(Label(feed["most"]), Label(feed["target"]))) as pilot:
        good = boiler.now
        for told in (1, 2):
            boiler.now = error
            await pilot.wait(30)
            pilot.expect("?", "?")
            assert (feed["most"].error, len(caplog.records)) == (error, told)
            boiler.now = good
            await pilot.wait(1)
            pilot.expect("80", "55")
    assert bool(caplog.records[0].exc_info) == isinstance(error, KeyError)


async def test_a_missing_field_fails_alone(caplog):
    feed = Feed(Boiler().read)
    async with pilot_for(Column(Label(feed["most"]), Label(feed["least"]))) as pilot:
        await pilot.wait(30)
        pilot.expect("80", "?")
    assert len(caplog.records) == 1


async def test_read_fetches_afresh_with_no_app_and_readers_share_a_call():
    boiler = Boiler()
    feed = Feed(boiler.read, every=60)
    assert await asyncio.gather(feed["most"].read(), feed["target"].read()) == [80, 55]
    assert boiler.reads == 1
    boiler.now = OSError("no reply")
    with pytest.raises(OSError, match="no reply"):
        await feed.read()
    assert await Feed(lambda: threading.current_thread()).read() is not threading.current_thread()


async def test_a_watcher_keeps_it_running_in_the_dark_and_hears_only_news():
    boiler, seen = Boiler(), []
    async with pilot_for(Label()) as pilot:
        stop = pilot.app.watch(Feed(boiler.read)["most"], seen.append)
        pilot.app.sleep()
        for boiler.now in ({"most": 1}, {"most": 1, "other": 2}, OSError(), {"most": 2}):
            await pilot.wait(3)
        stop()
        await pilot.settle()
        reads = boiler.reads
        await pilot.wait(9)
    assert (seen, boiler.reads) == ([1, None, 2], reads)


async def test_a_function_that_reads_a_feed_keeps_it_running_and_is_unknown_with_it(caplog):
    boiler = Boiler()
    feed = Feed(boiler.read)
    async with pilot_for(Label(lambda: feed.value["most"] + 1, every=60)) as pilot:
        pilot.expect("81")
        good, boiler.now = boiler.now, OSError("no reply")
        await pilot.wait(9)
        pilot.expect("?")
        boiler.now = good
        await pilot.wait(1.5)
        pilot.expect("81")
        pilot.app.sleep()
        await pilot.settle()
        reads = boiler.reads
        await pilot.wait(9)
    assert (boiler.reads, len(caplog.records)) == (reads, 1)


async def test_sources_that_read_each_other_neither_wait_for_ever_nor_run_unwanted():
    calls = count()
    a = Number("A", 0, 9, 1, source=lambda: next(calls) * 0 + b.value)
    b = Number("B", 0, 9, 2, source=lambda: a.value)
    async with pilot_for(Menu(a)) as pilot:
        await pilot.wait(3)
        pilot.expect("▶A             1")
        pilot.app.sleep()
        await pilot.settle()
        before = next(calls)
        await pilot.wait(9)
    assert next(calls) == before + 1


async def test_a_widget_of_ones_own_needs_only_to_read_it():
    boiler = Feed(Boiler().read)

    class Gauge(Widget):
        def render(self, canvas):
            canvas.text(f"{boiler['celsius'].value}")

    async with pilot_for(Gauge()) as pilot:
        pilot.expect("61.5")


async def test_clean_up_can_read_a_feed():
    boiler, seen = Boiler(), []
    feed = Feed(boiler.read)

    async def note():
        boiler.now["most"] = 1
        seen.append(await feed["most"].read())

    async with pilot_for(Label(feed["most"])) as pilot:
        pilot.app.on_stop(note)
        began = anyio.current_time()
        pilot.app.exit()
        while pilot.running:
            await anyio.sleep(0.1)
        assert (seen, anyio.current_time() - began < 1) == ([1], True)


def generator():
    yield 1


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda: Feed(5), "must be a function"),
        (lambda: Feed(every=1), "no `every`"),
        (lambda: Feed(generator, every=1), "no `every`"),
        (lambda: Feed(int, every=0), "above 0"),
        (lambda: Feed(stale_after="10"), "stale_after is a time"),
        (lambda: Feed().map(Boiler().read), "is async"),
        (lambda: Feed()["a"].put(1), "put the value in that one"),
        (lambda: bool(Feed()), "use its .value"),
        (lambda: list(Feed()), "use its .value"),
    ],
)
async def test_mistakes_are_named(mistake, words):
    with pytest.raises((TypeError, ValueError), match=words):
        mistake()


async def test_a_function_that_only_asks_whether_a_failing_feed_is_known_keeps_its_pace():
    boiler = Boiler()
    boiler.now, feed = OSError("no reply"), Feed(boiler.read, every=5)
    async with pilot_for(Label(lambda: "online" if feed.known else "offline")) as pilot:
        await pilot.wait(19)
        pilot.expect("offline")
    assert boiler.reads <= 5


async def test_a_watcher_that_changes_a_setting_does_not_chase_a_noisy_reading():
    reads = count()

    async def read():
        await anyio.sleep(0.01)
        return {"celsius": 61 + next(reads) / 1e6, "fault": False, "fan": True}

    boiler = Feed(read, every=5)
    fan = Toggle("Fan", source=boiler["fan"], disabled=boiler["fault"], on_change=int)
    async with pilot_for(Menu(fan)) as pilot:
        pilot.app.watch(boiler["celsius"], lambda celsius: fan.change(celsius > 60))
        await pilot.wait(19)
    assert next(reads) < 30


async def test_a_row_whose_format_fails_is_told_once_beside_a_healthy_one(caplog):
    feed = Feed(lambda: "n/a")
    async with pilot_for(Menu(Reading("A", feed), Reading("B", feed, format="{:.1f}"))) as pilot:
        await pilot.wait(20)
        pilot.expect("▶A           n/a", " B             ?")
    assert len(caplog.records) == 1


async def test_a_hang_is_logged_once_and_read_waits_it_out(caplog):
    async def slow():
        await anyio.sleep(15)
        return 7

    async with pilot_for(Label()):
        assert await Feed(slow).read() == 7
    assert caplog.text.count("has not answered") == 1


async def test_a_faulty_on_failure_does_not_end_the_polling():
    boiler = Boiler()
    good, boiler.now = boiler.now, OSError()
    async with pilot_for(Label(Feed(boiler.read, on_failure=lambda _: 1 / 0)["most"])) as pilot:
        boiler.now = good
        await pilot.wait(5)
        pilot.expect("80")


async def test_a_widgets_function_is_formatted_once_an_answer_and_may_set_its_own_pace():
    calls, formats = count(1), []

    async def read():
        reading.every = 2
        return next(calls)

    reading = Reading("R", read, format=lambda value: formats.append(value) or value)
    async with pilot_for(Menu(reading)) as pilot:
        await pilot.wait(5)
        reading.restart_while_shown()
        await pilot.settle()
        pilot.expect("▶R             4")
    assert formats == [1, 2, 3, 4]


async def test_a_sparkline_has_one_column_for_each_answer():
    answers = iter([1, None, 2, None, None, 2])
    line = Sparkline(lambda: next(answers))
    async with pilot_for(line) as pilot:
        await pilot.wait(5.5)
    assert str(line.values) == "(1.0, nan, 2.0, nan, nan, 2.0)"

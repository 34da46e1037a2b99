import threading
from itertools import count

import anyio
import pytest

from lcdui.widgets import (
    BigText,
    Column,
    Label,
    ProgressBar,
    Sparkline,
    Text,
    Ticker,
    Toggle,
)
from tests.widgets.panels import showing

pytestmark = pytest.mark.asyncio


async def test_a_function_is_called_at_its_interval_and_only_while_it_shows():
    calls = count()
    async with showing(Label(lambda: next(calls), every=2)) as pilot:
        await pilot.wait(9)
        pilot.expect("4")
        cover = pilot.app.push(Label("Away"))
        await pilot.wait(60)
        cover.close()
        await pilot.settle()
        pilot.expect("5")


async def test_a_value_replaces_a_function():
    label = Label(lambda: "live")
    async with showing(label) as pilot:
        label.text = "fixed"
        await pilot.wait(3)
        pilot.expect("fixed")


@pytest.mark.parametrize("kind", [Label, Ticker, Text, BigText])
async def test_a_failing_function_is_reported_once_and_may_recover(kind, caplog):
    reading = {"now": "ok"}
    async with showing(kind(lambda: reading["now"])) as pilot:
        reading.clear()
        await pilot.wait(8)
        assert pilot.text.strip() == "?"
        reading["now"] = "back"
        await pilot.wait(1)
        assert pilot.text.strip() == "back"
    assert len(caplog.records) == 1


async def test_an_overdue_reading_does_not_pass_for_a_current_one():
    delays = iter([0, 20, 100])

    async def read():
        await anyio.sleep(delay := next(delays))
        return delay

    async with showing(Label(read)) as pilot:
        await pilot.wait(9)
        pilot.expect("0")
        await pilot.wait(3)
        pilot.expect("?")
        await pilot.wait(10)
        pilot.expect("20")


async def test_a_hung_thread_blocks_neither_the_knob_nor_the_next_function():
    release, calls = threading.Event(), []
    label = Label(lambda: calls.append(1) or release.wait())
    pilot = showing(Column(label, Toggle("Milk")), patience=0.3)
    try:
        async with pilot:
            await pilot.press()
            await pilot.wait(11)
            assert (pilot.rows[0].strip(), pilot.rows[1][-2:].lower(), calls) == ("?", "on", [1])

            async def fresh():
                return "fresh"

            label.text = lambda: fresh()
            await pilot.wait(1)
            pilot.expect("fresh", ...)
    finally:
        release.set()


async def test_the_last_update_from_a_thread_is_what_shows():
    label, bar, line = Label(), ProgressBar(), Sparkline(min=0, max=300)

    def work():
        for number in range(301):
            label.text, bar.value = number, number / 300
            line.append(number)

    async with showing(Column(label, bar, line), "20x4") as pilot:
        await pilot.app.call(work)
        await pilot.settle()
        pilot.expect("300", "█" * 20, ..., "█" * 20)

from datetime import UTC, datetime, timedelta, timezone

import anyio
import pytest

from lcdui import Widget
from lcdui.testing import virtual_clock
from lcdui.widgets import (
    Clock,
)
from tests.widgets.panels import Box, showing

pytestmark = pytest.mark.asyncio


def set_time(*parts):
    with virtual_clock(now=datetime(2030, 3, 4, *parts, tzinfo=UTC)):  # It joins the pilot's.
        pass


async def start(pilot, clock):
    pilot.app.root = clock
    await pilot.settle()


async def test_it_changes_on_the_minute_and_sleeps_between():
    box = Box(Clock(tz=UTC))
    async with showing(Widget(), "8x2") as pilot:
        set_time(23, 59, 51)
        began = anyio.current_time()
        await start(pilot, box)
        await pilot.wait(began + 8.9 - anyio.current_time())
        pilot.expect(" 23:59")
        await pilot.wait(0.2)
        pilot.expect(" 00:00")
        assert box.frames <= 4


@pytest.mark.parametrize("format", ["%H:%M:%S", "%T"])
async def test_seconds_are_all_shown(format):
    async with showing(Widget(), "8x2") as pilot:
        set_time(9, 0, 0, 500_000)
        await start(pilot, Clock(format, tz=timezone(timedelta(hours=5, minutes=30))))
        for second in range(5):
            pilot.expect(f"14:30:0{second}")
            await pilot.wait(1)


@pytest.mark.parametrize(
    ("format", "size", "rows"),
    [
        ("%H:%M", "16x2", ["▔█  █▔█•█▂█ ▔▔█", "▂█▂ █▂█•  █   █"]),
        ("%H:%M:%S", "20x2", [" ▔█  █▔█•█▂█ ▔▔█", " ▂█▂ █▂█•  █   █ 05"]),
        ("%H:%M\n%d.%m.", "16x4", ["▔█  █▔█•█▂█ ▔▔█", "▂█▂ █▂█•  █   █", "", "     04.03."]),
        ("%H:%M\n%d.%m.", "16x2", ["     10:47", "     04.03."]),
        ("Day %d", "16x2", ["     Day 04"]),
        ("", "16x2", []),
    ],
)
async def test_it_is_big_where_there_is_room(format, size, rows):
    async with showing(Widget(), size) as pilot:
        set_time(10, 47, 5, 100_000)
        await start(pilot, Clock(format, tz=UTC))
        pilot.expect(*rows)


async def test_a_date_follows_a_clock_that_is_set_late():
    async with showing(Widget(), "8x2") as pilot:
        await start(pilot, Clock("%Y", tz=UTC, align="left"))
        set_time(12, 0)
        await pilot.wait(1.1)
        pilot.expect("2030")


async def test_a_zone_given_as_text_gets_advice():
    with pytest.raises(TypeError, match="ZoneInfo"):
        Clock(tz="Europe/Oslo")

"""The translated words of the time, date and address editors."""

import pytest

from lcdui import App
from lcdui._text.language import Language
from lcdui.testing import Pilot
from lcdui.widgets import IPEntry, Menu, TimeEntry
from tests.text.test_catalogues import LANGUAGES

pytestmark = pytest.mark.asyncio
NAMES = ["hour", "minute", "second", "day", "month", "year", "{number} of {count}"]


def panel(item, code, rom="a00", **options):
    return Pilot(App(Menu(item), language=code, **options), f"pcf8574,size=16x2,rom={rom}")


@pytest.mark.parametrize("code", LANGUAGES)
async def test_a_name_fits_beside_a_label_of_eight_cells(code):
    words = Language(code, None).all
    longest = max((words[name].format(number=2, count=4) for name in NAMES), key=len)
    assert len(longest) <= 7 + (code == "he")  # Hebrew has no shorter way to say "2 of 4".


@pytest.mark.parametrize(
    ("code", "start", "key", "hour"),
    [
        ("cs", "19:30", "d", 7),
        ("cs", "07:30", "o", 19),
        ("cs", "07:30", "p", 19),
        ("ru", "07:30", "п", 19),
        ("ru", "19:30", "a", 7),
        ("ja", "07:30", "p", 19),
        ("ja", "19:30", "ゴ", 19),  # Both words start with it.
        ("ja", "07:30", "ゴ", 7),
    ],
)
async def test_an_initial_types_the_half_of_the_day(code, start, key, hour):
    item = TimeEntry("T", start, hours=12)
    async with panel(item, code) as pilot:
        await pilot.press()
        await pilot.keys(*"730", key, "#")
        assert not item.editing
    assert item.value.hour == hour


async def test_a_translated_initial_wins_over_an_english_one():
    item = TimeEntry("T", "19:30", hours=12)
    async with panel(item, "lt", translations={"lt": {"AM": "pr", "PM": "vak"}}) as pilot:
        await pilot.press()
        await pilot.keys(*"730p#")
    assert item.value.hour == 7


@pytest.mark.parametrize("code", LANGUAGES)
async def test_a_radio_band_is_not_a_time_of_day(code):
    async with panel(Menu(title="AM"), code) as pilot:
        assert "AM" in pilot.rows[0]
    assert not {"AM", "PM"} & Language(code, None).all.keys()


@pytest.mark.parametrize(
    ("own", "half"),
    [
        ({}, "odp."),
        ({"PM": "vec"}, "vec"),
        ({"PM": "PM"}, "PM"),
        ({"{time} PM": "{time} vec"}, "vec"),
    ],
)
async def test_an_apps_own_half_of_the_day_wins(own, half):
    async with panel(TimeEntry("T", "19:30", hours=12), "cs", translations={"cs": own}) as pilot:
        assert pilot.rows[0].endswith(f" 7:30 {half}")
        await pilot.press()
        assert pilot.rows[1].strip() == f"[7]:30 {half}"


async def test_hebrew_keeps_the_hour_left_of_the_minute():
    async with panel(TimeEntry("T", "19:30", hours=12), "he", "hebrew") as pilot:
        half = 'אחה"צ'[::-1]
        for line in (f"[7]:30 {half}", f"7:[30] {half}", f"7:30 [{half}]"):
            await pilot.press()
            assert pilot.rows[1].strip() == line


async def test_hebrew_counts_the_parts_of_an_address_from_the_right():
    async with panel(IPEntry("IP"), "he", "hebrew") as pilot:
        await pilot.press()
        await pilot.press()
        assert pilot.rows[0].endswith("2 מתוך 4"[::-1])

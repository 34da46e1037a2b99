"""Twelve hours, moving dates, lists, first letters, and text by groups."""

import random
import string
from datetime import date, time

import pytest

from lcdui import App, Turn
from lcdui.testing import Pilot
from lcdui.testing._spelling import effort, shortest_way
from lcdui.widgets import (
    Choice,
    Choose,
    DateEntry,
    FilePicker,
    ListEntry,
    Menu,
    Number,
    PinEntry,
    TextEntry,
    TimeEntry,
    Toggle,
)
from tests.widgets.menu.helpers import ask, pilot_for, spell, store, stored

pytestmark = pytest.mark.asyncio


@pytest.mark.parametrize(
    ("keys", "shown", "kept"),
    [("1205a", "12:05 AM", "00:05"), ("1205p", "12:05 PM", "12:05"), ("7302", "7:30 PM", "19:30")],
)
async def test_twelve_hours_are_stored_as_twenty_four(keys, shown, kept, tmp_path):
    path = tmp_path / "s.json"
    async with pilot_for(Menu(TimeEntry("Wake", "13:00", hours=12, key="t")), state=path) as pilot:
        await pilot.press()
        pilot.expect("Wake        hour", "   [1]:00 PM")
        await pilot.keys(*keys, "#")
        pilot.expect(f"▶Wake{shown:>11}")
    assert stored(path) == {"t": kept}


async def test_a_bound_knob_steps_a_time_past_midnight():
    item = TimeEntry("Wake", "23:59")
    async with pilot_for(Menu(item, Toggle("A"))) as pilot:
        item.operate(Turn(2))
        await pilot.wait(30)
        pilot.expect("▶Wake      00:01", ...)


async def test_a_date_moves_with_its_limits():
    first = ["2030-01-01"]
    item = DateEntry("Day", "2030-01-05", min=lambda: first[0])
    async with pilot_for(Menu(item)) as pilot:
        first[0] = date(2030, 2, 1)
        await pilot.wait(0.6)
        pilot.expect("▶Day  2030-02-01")
        item.max = "2029-01-01"
        await pilot.press()
        await pilot.turn(1)
        pilot.expect_text("[2029]-01-01")


def step():
    return {"heat": Number("Heat", 40, 80, 65, unit="°C"), "rest": Number("Rest", 0, 90, 10)}


@pytest.mark.parametrize("size", ["16x2", "20x4"])
async def test_steps_are_added_changed_moved_and_deleted(size, tmp_path):
    told, path = [], store(tmp_path / "s.json", mash=[{"heat": 50}, {"heat": 70, "rest": 5}])
    item = ListEntry("Mash", step, key="mash", on_change=told.append)
    async with pilot_for(Menu(item), size, knob=True, state=path) as pilot:
        await pilot.press()
        pilot.expect_text("▶1. 50°C 10")
        await pilot.choose("Add", "Heat")
        await pilot.turn(1)
        await pilot.press()
        await pilot.choose("Move to")
        await pilot.turn(-2)
        await pilot.press()
        pilot.expect_text("▶1. 66°C 10")
        await pilot.choose("2", "Delete", "OK")
        assert pilot.rows[0].split() == ["▶Mash", "2"]
    assert told == [stored(path)["mash"]] == [[{"heat": 66, "rest": 10}, {"heat": 70, "rest": 5}]]


async def test_a_list_follows_its_value_is_validated_and_can_be_abandoned(tmp_path):
    def different(times):
        if len(set(times)) < len(times):
            raise ValueError("Set twice")

    path = tmp_path / "s.json"
    item = ListEntry("Alarms", lambda: TimeEntry("At", "7:00"), validate=different, key="at")
    async with pilot_for(Menu(item), state=path) as pilot:
        await pilot.press()
        item.value = ["7:00"]
        await pilot.settle()
        await pilot.choose("Add", "Back", "OK")
        pilot.expect_text("Set twice")
        await pilot.choose("2", "At")
        await pilot.keys(*"0815#")
        await pilot.choose("Back", "OK", "Alarms", "1", "Delete", "Cancel")
    assert item.value == [time(7), time(8, 15)]
    assert stored(path) == {"at": ["07:00", "08:15"]}


@pytest.mark.parametrize(
    ("make", "value", "words"),
    [
        (Toggle("T"), [], "put lambda"),
        (lambda: 3, [], "must return a setting"),
        (lambda one=Toggle("T"): one, [], "new settings"),  # noqa: B008
        (lambda: Toggle("T", key="t"), [], "no key"),
        (step, [{"hot": 1}], "not a dict of 'heat', 'rest'"),
        (step, [{"heat": 1}], "not from 40 to 80"),
    ],
)
async def test_mistakes_in_a_list_are_named(make, value, words):
    with pytest.raises((TypeError, ValueError), match=words):
        ListEntry("L", make, value)


async def test_options_by_first_letter():
    names = ["Alpha", "Beta", "Bravo"]
    async with pilot_for(Menu(Choice("Radio", names, by_letter=True))) as pilot:
        await pilot.choose("Radio", "B", "Bravo")
        pilot.expect("▶Radio     Bravo")
        answers = await ask(pilot, Choose("Which?", names, by_letter=True))
        await pilot.choose("B", "Beta")
    assert answers == ["Beta"]


async def test_files_are_in_order_untranslated_and_must_be_there(tmp_path):
    for name in ("song10", "song2", "sun"):
        (tmp_path / name).touch()
    told = []
    item = FilePicker("Song", tmp_path, "song2", by_letter=True, on_change=told.append)
    words = {"de": {"sun": "Sonne"}}
    async with pilot_for(Menu(item), "20x4", language="de", translations=words) as pilot:
        await pilot.choose("Song", "S")
        assert [row.split()[0] for row in pilot.rows[1:]] == ["▶song2", "song10", "sun"]
        (tmp_path / "song10").unlink()
        await pilot.choose("song10")
        pilot.expect_text(item.translated("Not available"))
        await pilot.choose("song2")
    assert told == [tmp_path / "song2"]


async def test_no_password_of_twelve_takes_more_than_130():
    characters = string.ascii_letters + string.digits + string.punctuation + " "
    editor, rng = TextEntry("Key", groups=True, masked=True)._editor(print, print), random.Random(1)
    texts = [each * 12 for each in characters]
    texts += ["".join(rng.choices(characters, k=12)) for _ in range(100)]
    assert max(effort(shortest_way([editor], text)) for text in texts) <= 130


@pytest.mark.parametrize("groups", [False, True])
async def test_only_what_was_just_entered_can_be_revealed(groups):
    async with pilot_for(Menu(TextEntry("Key", "old", masked=True, groups=groups))) as pilot:
        await pilot.press()
        await pilot.keys(*"xy")
        await pilot.turn(-3)
        await spell(pilot, "Show")
        pilot.expect("Key: ***xy_", ...)
        await spell(pilot, "Hide")
        pilot.expect("Key: *****_", ...)


@pytest.mark.parametrize(
    ("item", "text", "count"),
    [
        (lambda: TextEntry("It", "ax"), "ab", 9),
        (lambda: TextEntry("It", groups=True), "gT", 10),
        (lambda: TextEntry("It", groups=True, alphabet="0123456789ABCDEF"), "4C", 7),
        (lambda: PinEntry("It", length=2), "19", 8),
    ],
)
async def test_the_pilot_spells_by_the_shortest_way(item, text, count):
    async with pilot_for(Menu(item := item()), knob=True) as pilot:
        with pytest.raises(AssertionError, match="no editor"):
            await pilot.spell(text)
        await pilot.press()
        assert await pilot.spell(text) == count
        pilot.expect_text("▶It")
    assert item.value == text


async def test_the_pilot_opens_a_lock():
    async with pilot_for(Menu(Menu(Toggle("Pump"), title="Service", pin="21"))) as pilot:
        await pilot.press()
        assert await pilot.spell("21") == 5
        pilot.expect_text("▶Pump")


async def test_one_button_is_enough_to_spell():
    item = TextEntry("It", groups=True)
    async with Pilot(App(Menu(item)), "pcf8574,size=16x2", inputs=["buttons,select=5"]) as pilot:
        await pilot.choose("It")
        await pilot.spell("A1")
    assert item.value == "A1"

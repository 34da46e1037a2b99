"""Items come and go under the cursor."""

import asyncio

import anyio
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lcdui import Back, Hold, Key, Press, Turn
from lcdui.widgets import (
    Choice,
    Column,
    DateEntry,
    IPEntry,
    Item,
    Menu,
    MultiChoice,
    Number,
    PinEntry,
    Slider,
    TextEntry,
    TimeEntry,
    Toggle,
)
from tests.widgets.menu.helpers import SIZES, actions, pilot_for, store


def take_away(how, menu, item):
    if how == "remove":
        menu.items.remove(item)
    else:
        setattr(item, how, True)


@pytest.mark.asyncio
@pytest.mark.parametrize("how", ["remove", "hidden"])
@pytest.mark.parametrize(
    ("selected", "gone", "expected"),
    [("C", "C", "D"), ("C", "A", "C"), ("C", "E", "C"), ("E", "E", "D"), ("C", "ABC", "D")],
)
async def test_the_cursor_keeps_to_its_item_or_takes_a_neighbour(how, selected, gone, expected):
    items = dict(zip("ABCDE", actions(*"ABCDE"), strict=True))
    menu = Menu(*items.values())
    async with pilot_for(menu) as pilot:
        await pilot.select(selected)
        for label in gone:
            take_away(how, menu, items[label])
        await pilot.settle()
        pilot.expect_text(f"▶{expected}")


@pytest.mark.asyncio
@pytest.mark.parametrize("how", ["remove", "hidden"])
async def test_every_item_goes_from_a_thread_and_one_comes_back(how):
    ran = []
    menu = Menu(*actions(*"ABC", ran=ran))
    async with pilot_for(menu) as pilot:
        await pilot.turn(2)
        for item in menu.items:
            await anyio.to_thread.run_sync(take_away, how, menu, item)
        await pilot.settle()
        await pilot.turn(1)
        await pilot.press()
        pilot.expect("    (empty)")
        await anyio.to_thread.run_sync(menu.items.extend, actions("New", ran=ran))
        await pilot.settle()
        pilot.expect("▶New")
        await pilot.press()
    assert ran == ["New"]


@pytest.mark.asyncio
async def test_rows_added_above_do_not_move_the_picture():
    menu = Menu(*actions(*"ABCD"))
    async with pilot_for(menu) as pilot:
        await pilot.turn(2)
        before = pilot.rows
        menu.items[:0] = actions("X", "Y")
        await pilot.settle()
        assert pilot.rows == before


@pytest.mark.asyncio
async def test_new_items_in_place_of_all_keep_the_position():
    inner = Menu(*actions(*"ABC"), title="In")
    async with pilot_for(Menu(inner)) as pilot:
        await pilot.choose("In")
        await pilot.turn(1)
        inner.items = actions(*"XYZ")
        await pilot.settle()
        pilot.expect_text("▶Y")


@pytest.mark.asyncio
async def test_a_press_meant_for_a_vanished_item_runs_no_other():
    ran, gone = [], []
    stop, wipe = actions("Stop", "Wipe", ran=ran)
    stop.hidden = lambda: gone
    async with pilot_for(Menu(stop, wipe)) as pilot:
        gone.append(True)
        pilot.app.post(Press())
        await pilot.settle()
        pilot.expect("▶Wipe")
        gone.clear()
        await pilot.wait(0.6)
        pilot.expect(" Stop", "▶Wipe")
    assert not ran


@pytest.mark.asyncio
async def test_a_failing_condition_is_reported_once_and_is_safe(caplog):
    item = Toggle("Pump", hidden=lambda: 1 / 0, disabled=lambda: 1 / 0)
    async with pilot_for(Menu(item)) as pilot:
        await pilot.wait(8)
        pilot.expect("▷(Pump)      off")
    assert caplog.text.count("a callback failed") == 2


@pytest.mark.asyncio
@pytest.mark.parametrize("how", ["remove", "hidden", "disabled"])
@pytest.mark.parametrize("whole_submenu", [False, True])
@pytest.mark.parametrize("kind", [Number, Slider])
async def test_an_edit_is_dropped_when_its_item_goes(how, whole_submenu, kind):
    told = []
    item = kind("Level", 0, 9, 4, live=True, on_change=told.append)
    inner = Menu(item, Toggle("Near"), title="In")
    outer = Menu(inner, Toggle("Far"))
    async with pilot_for(outer) as pilot:
        await pilot.choose("In", "Level")
        await pilot.turn(1)
        target = (outer, inner) if whole_submenu else (inner, item)
        await anyio.to_thread.run_sync(take_away, how, *target)
        await pilot.wait(0.6)
        pilot.expect_text("Far" if whole_submenu else "Near")
        assert "[" not in pilot.text
    assert (item.value, item.editing, told) == (4, False, [5, 4])


@pytest.mark.asyncio
async def test_a_value_is_not_accepted_the_moment_after_it_was_disabled():
    busy = []
    name = TextEntry("Name", disabled=lambda: busy)
    async with pilot_for(Menu(name)) as pilot:
        await pilot.press()
        await pilot.keys("a")
        busy.append(True)
        await pilot.keys("#")
        await pilot.wait(3)
        pilot.expect("▷(Name)        -")


@pytest.mark.asyncio
async def test_an_editor_closes_as_soon_as_its_item_is_hidden():
    name = TextEntry("Name")
    async with pilot_for(Menu(name, Toggle("Milk"))) as pilot:
        await pilot.press()
        name.hidden = True
        await pilot.settle()
        pilot.expect("▶Milk        off")


@pytest.mark.asyncio
async def test_hiding_a_lone_item_drops_its_edit_and_moves_the_focus():
    sugar = Number("Sugar", 0, 5)
    async with pilot_for(Column(sugar, Toggle("Milk"))) as pilot:
        await pilot.press()
        await pilot.turn(2)
        sugar.hidden = True
        await pilot.settle()
        sugar.hidden = False
        await pilot.settle()
        pilot.expect(" Sugar         0", "▶Milk        off")


@pytest.mark.asyncio
async def test_an_item_added_out_of_view_gets_its_stored_value(tmp_path):
    menu, late = Menu(*actions(*"ABCDEFG")), Toggle("Late", key="late")
    async with pilot_for(menu, state=store(tmp_path / "s.json", late=True)) as pilot:
        menu.items.append(late)
        await pilot.settle()
        assert late.value is True


EVENTS = [Press(), Press(), Press(), Hold(), Back(), Turn(1), Turn(-1), Turn(3), Turn(-9, 40)]
EVENTS += [Key(name) for name in (*"0159#*.-x", "backspace", "f1")]
CHANGES = ["remove", "insert", "hide", "show", "disable", "reverse", "clear", "idle", "alert"]
STEPS = (
    st.sampled_from(EVENTS)
    | st.sampled_from(EVENTS[:7])
    | st.tuples(st.sampled_from(CHANGES), st.integers(0, 99))
)


def every_kind():
    return [
        Number("N", -1, 1, 0, step=0.1),
        Slider("S", 0, 500, live=True),
        TextEntry("T", max_length=3),
        DateEntry("D", "2024-02-29"),
        TimeEntry("H"),
        IPEntry("I"),
        PinEntry("P", length=2),
        MultiChoice("M", [1, 2]),
        Choice("C", [1, 2]),
        Toggle("O"),
    ]


@settings(max_examples=60)
@given(st.sampled_from(SIZES), st.integers(0, 11), st.lists(STEPS, min_size=15, max_size=40))
def test_random_input_and_changes_leave_a_working_menu(size, start, steps):
    async def run():
        inner = Menu(*every_kind(), title="In")
        locked = Menu(title="Lock", pin="0", load=every_kind)
        menu = Menu(inner, locked, *every_kind())
        async with pilot_for(menu, size, home_after=5) as pilot:
            for step in [Turn(start), *steps]:
                if isinstance(step, tuple):
                    await change(pilot, (menu, inner)[step[1] % 2], *step)
                else:
                    pilot.app.post(step)
                await pilot.settle()
                assert "Error" not in pilot.text
                assert pilot.text.count("▶") + pilot.text.count("▷") <= 1
                if pilot.app.screen.widget is menu and isinstance(menu.selected, Item):
                    assert menu.selected.hidden is False
            menu.items = [Toggle("End")]
            await pilot.wait(6)
            await pilot.press()
            pilot.expect_text("▶End")
            assert menu.items[0].value
        assert not pilot.errors

    asyncio.run(run())


async def change(pilot, menu, what, number):
    items = menu.items
    item = items[number // 2 % len(items)] if items else None
    if what == "insert":
        items.insert(number % 5, Toggle("New"))
    elif what in ("reverse", "clear"):
        getattr(items, what)()
    elif what == "idle":
        await pilot.wait(6)
    elif what == "alert":
        pilot.app.alert("Hot", seconds=1)
    elif item and what == "remove":
        items.remove(item)
    elif item:
        item.hidden, item.disabled = what == "hide", what == "disable"

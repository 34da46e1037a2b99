"""A program moves the cursor, and loads a menu again."""

import anyio
import pytest

from lcdui import LcduiError
from lcdui.widgets import Action, Choose, Heading, Item, Menu, Number, Reading
from tests.widgets.menu.helpers import actions, ask, pilot_for

pytestmark = pytest.mark.asyncio


async def select(pilot, menu, item):
    await pilot.app.call(setattr, menu, "selected", item)  # In a thread.
    await pilot.settle()


async def reload(pilot, menu):
    await pilot.app.call(menu.reload)
    await pilot.settle()


async def test_the_cursor_is_placed_before_the_run_and_during_it():
    ran = []
    menu = Menu(*(rows := actions(*"ABCDE", ran=ran)))
    menu.selected = rows[3]
    assert menu.selected is rows[3]
    async with pilot_for(menu) as pilot:
        pilot.expect(" C             ▲", "▶D             ▼")
        await select(pilot, menu, rows[2])
        pilot.expect("▶C             ▲", " D             ▼")
        await pilot.press()
        await pilot.turn(-1)
        assert (ran, menu.selected) == (["C"], rows[1])


async def test_what_cannot_be_selected_says_why():
    heading, hidden, inner = Heading("Top"), Item("Secret", hidden=True), Item("Inner")
    menu = Menu(heading, hidden, Menu(inner), title="Main")
    for item, reason in (
        (heading, "passes over 'Top'"),
        (hidden, "'Secret' is hidden"),
        (inner, "'Inner' is not an item of 'Main'"),
    ):
        with pytest.raises(ValueError, match=reason):
            menu.selected = item
    with pytest.raises(TypeError, match="must be a widget, not int"):
        menu.selected = 1


async def test_a_row_that_a_condition_hides_gives_its_neighbour():
    menu = Menu(Item("A"), hidden := Item("B", hidden=lambda: True), Item("C"))
    async with pilot_for(menu) as pilot:
        await select(pilot, menu, hidden)
        pilot.expect(" A", "▶C")


async def test_it_ends_an_edit_elsewhere_and_closes_a_submenu():
    told = []
    level = Number("Level", 0, 9, live=True, on_change=told.append)
    menu = Menu(Menu(level, other := Item("Other"), title="More"), last := Item("Last"))
    async with pilot_for(menu) as pilot:
        await pilot.choose("More", "Level")
        await pilot.turn(1)
        await select(pilot, menu, menu.selected)
        pilot.expect_text("[1]")
        await select(pilot, menu, other)
        pilot.expect_text("▶Other")
        await pilot.choose("Level")
        await pilot.turn(1)
        await select(pilot, menu, last)
        pilot.expect(" More          →", "▶Last")
        assert told == [1, 0, 1, 0]


async def test_a_locked_submenu_stays_shut_and_then_opens_there_once():
    inner = Menu(Item("A"), second := Item("B"), title="Service", pin="1")
    async with pilot_for(Menu(inner)) as pilot:
        await select(pilot, inner, second)
        pilot.expect_text("▶Service")
        for row in ("▶B", "▶A"):
            await pilot.press()
            pilot.expect_text("PIN")
            await pilot.keys("1")
            pilot.expect_text(row)
            await pilot.hold()


async def test_load_may_select_what_it_is_about_to_return():
    def load():
        rows = actions(*"ABC")
        menu.selected = rows[2]
        return rows

    async with pilot_for(menu := Menu(load=load)) as pilot:
        pilot.expect_text("▶C")


async def test_a_menu_by_letter_opens_the_letter_and_keeps_it_over_a_reload():
    names = ["Ann", "Bea", "Bob"]
    async with pilot_for(menu := Menu(load=lambda: map(Item, names), by_letter=True)) as pilot:
        await select(pilot, menu, menu.items[2])
        pilot.expect_text("▶Bob")
        names[:0] = "Abe", "Bab"
        await reload(pilot, menu)
        pilot.expect_text("▶Bob")
        assert menu.selected is menu.items[4]


@pytest.mark.parametrize(
    ("before", "after", "place"),
    [("ABC", "XYABC", 3), ("ABC", "CAB", 2), ("ABC", "AC", 1), ("AAC", "XAAC", 2)],
)
async def test_a_reload_keeps_the_cursor_on_its_entry_or_a_neighbour(before, after, place):
    lists = [after, before]
    menu = Menu(title="List", load=lambda: map(Item, lists.pop()))
    async with pilot_for(Menu(menu)) as pilot:
        await pilot.press()
        await pilot.turn(1)
        await reload(pilot, menu)
        pilot.expect_text(f"▶{after[place]}")
        assert menu.selected is menu.items[place]


async def test_a_key_tells_an_entry_whose_label_has_changed():
    lists = [{"x": "New", "a": "Tray 1", "b": "Tray 2 low"}, {"a": "Tray 1", "b": "Tray 2"}]
    menu = Menu(load=lambda: [Reading(text, "", key=key) for key, text in lists.pop().items()])
    async with pilot_for(menu) as pilot:
        await pilot.turn(1)
        await reload(pilot, menu)
        pilot.expect_text("▶Tray 2 low")


async def test_the_rows_stay_in_use_and_many_requests_make_one_more_load():
    scans = []

    async def scan():
        scans.append(1)
        await anyio.sleep(10)
        return [Item(f"Scan {len(scans)}")]

    menu = Menu(Action("Rescan", lambda: menu.reload()), load=scan)
    async with pilot_for(menu) as pilot:
        await pilot.wait(10)
        for _ in range(4):
            await pilot.press()
        pilot.expect("▶Rescan", " Scan 1")
        await pilot.wait(60)
        pilot.expect("▶Rescan", " Scan 3")


async def test_a_reload_that_fails_says_so_and_retry_finds_the_place_again():
    lists = ["XAB", None, "AB"]

    def load():
        if (labels := lists.pop()) is None:
            raise OSError("no stick")
        return map(Item, labels)

    async with pilot_for(menu := Menu(load=load)) as pilot:
        await pilot.turn(1)
        await reload(pilot, menu)
        pilot.expect_text("no stick")
        await pilot.choose("Retry")
        pilot.expect_text("▶B")


async def test_a_closed_or_locked_menu_is_not_loaded_and_one_without_load_says_so():
    inner = Menu(title="Service", pin="1", load=lambda: pytest.fail("it was loaded"))
    inner.reload()
    async with pilot_for(top := Menu(inner, title="Top")) as pilot:
        await reload(pilot, inner)
        await pilot.press()
        await reload(pilot, inner)
        pilot.expect_text("PIN")
    with pytest.raises(LcduiError, match="'Top' has no load"):
        top.reload()


async def test_choose_starts_on_its_default_each_time():
    dialog = Choose("Cup?", {"Small": 1, "Medium": 0, "Large": 3}, default=0)
    async with pilot_for(Menu()) as pilot:
        for _ in range(2):
            answers = await ask(pilot, dialog)
            pilot.expect_text("▶Medium")
            await pilot.press()
            assert answers == [0]
        answers = await ask(pilot, Choose("", ["Al", "Bea", "Bo"], default="Bo", by_letter=True))
        await pilot.press()
        await pilot.press()
        assert answers == ["Bo"]
    with pytest.raises(ValueError, match=r"default of 'Cup': 'Smal' is not an option.*'Small'"):
        Choose("Cup", ["Small"], default="Smal")


async def test_choose_with_no_default_starts_at_the_top_though_an_option_is_none():
    async with pilot_for(Menu()) as pilot:
        await ask(pilot, Choose("Milk?", {"Oat": "oat", "No milk": None}))
        pilot.expect_text("▶Oat")

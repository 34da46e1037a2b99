import pytest

from lcdui.widgets import (
    Action,
    Carousel,
    Column,
    Label,
    Menu,
    Number,
    Toggle,
)
from tests.widgets.panels import showing

pytestmark = pytest.mark.asyncio


def three(**options):
    return Carousel(Label("a"), Label("b"), Label("c"), **options)


async def test_pages_turn_by_time_and_go_round():
    async with showing(three(every=2)) as pilot:
        await pilot.wait(1)
        for letter in "abcab":
            pilot.expect(letter)
            await pilot.wait(2)


async def test_the_knob_goes_round_both_ways_and_none_never_turns():
    pages = three(every=None)
    async with showing(pages) as pilot:
        await pilot.turn(-1)
        await pilot.wait(100)
        pilot.expect("c")
        await pilot.turn(2)
        pilot.expect("b")
        assert pages.index == 1


async def test_it_rests_after_use():
    async with showing(three()) as pilot:
        await pilot.turn(1)
        await pilot.wait(29)
        pilot.expect("b")
        await pilot.wait(2)
        pilot.expect("c")


async def test_a_menu_on_a_page_has_the_knob_until_its_end():
    menu = Menu(Action("One", print), Action("Two", print))
    async with showing(Carousel(menu, Label("b"), every=2)) as pilot:
        await pilot.turn(1)
        await pilot.wait(9)
        pilot.expect(" One", "▶Two")
        await pilot.turn(1)
        pilot.expect("b")


async def test_it_never_turns_in_the_middle_of_an_edit():
    sugar = Number("Sugar", 0, 5, value=1)
    async with showing(Carousel(Menu(sugar), Label("b"))) as pilot:
        await pilot.press()
        await pilot.turn(9)
        for _ in range(9):
            await pilot.wait(5)
            pilot.expect_text("[5]")


async def test_a_press_opens_the_menu_and_idleness_goes_home():
    async with showing(three(every=None), menu=Menu(Toggle("Milk")), home_after=9) as pilot:
        await pilot.turn(1)
        await pilot.press()
        pilot.expect_text("Milk")
        await pilot.wait(10)
        pilot.expect("a")


async def test_it_passes_the_knob_on_to_a_neighbour():
    async with showing(Column(three(), Action("Go", print))) as pilot:
        await pilot.turn(3)
        pilot.expect("c", "▶Go")


async def test_without_the_knob_it_is_a_status_line():
    root = Column(three(knob=False), Menu(*(Action(name, print) for name in "xyz")))
    async with showing(root, "20x4") as pilot:
        await pilot.turn(1)
        await pilot.wait(5)
        pilot.expect("b", " x", "▶y", " z")


async def test_a_page_that_is_set_gets_its_whole_time():
    pages = three()
    async with showing(pages) as pilot:
        await pilot.wait(4)
        pages.index = -1
        await pilot.wait(4)
        pilot.expect("c")
        pages.children = pages.children[:1]
        await pilot.settle()
        pilot.expect("a")
    with pytest.raises(IndexError, match="no 3"):
        pages.index = 3

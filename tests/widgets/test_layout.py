import pytest

from lcdui import Widget
from lcdui.widgets import (
    Action,
    Column,
    Label,
    Menu,
    Number,
    Row,
)
from tests.widgets.panels import showing

pytestmark = pytest.mark.asyncio


class Fill(Widget):
    def __init__(self, letter, **size):
        super().__init__(**size)
        self.letter = letter

    def render(self, canvas):
        for row in range(-1, 9):
            canvas.text(self.letter * 50, col=-1, row=row)


@pytest.mark.parametrize(
    ("row", "shown"),
    [
        (Row(Fill("a"), Fill("b"), Fill("c")), "aaaaaabbbbbccccc"),
        (Row(Fill("a", flex=3), Fill("b")), "aaaaaaaaaaaabbbb"),
        (Row(Fill("a", width=3), Fill("b"), Fill("c", width=2), gap=1), "aaa bbbbbbbbb cc"),
        (Row(Fill("a", width=12), Fill("b"), Fill("c", width=12)), "aaaaaaaaaaaacccc"),
        (Row(Widget(), Fill("a", width=2)), "              aa"),
        (Row(Row(Fill("a", width=2), flex=1), Fill("b", width=2)), "aa            bb"),
        (Row(Fill("a", flex=0), Fill("b", flex=0)), ""),
        (Row(), ""),
    ],
)
async def test_fixed_sizes_come_first_and_the_rest_is_shared(row, shown):
    async with showing(row) as pilot:
        pilot.expect(shown, shown)


async def test_a_column_gives_a_label_its_lines():
    async with showing(Column(Label("a\nb"), Fill("c", width=3), Label("d")), "20x4") as pilot:
        pilot.expect("a", "b", "ccc", "d")


async def test_flex_acts_only_along_its_own_line():
    heading = Row(Label("a", flex=3), Label("b"))
    async with showing(Column(heading, Label("c", flex=1), Label("d")), "20x4") as pilot:
        pilot.expect("a              b", "c", "", "d")


async def test_a_menu_keeps_a_row_however_deep_it_is():
    root = Column(Label("One"), Label("Two"), Row(Menu(Action("Go", print))))
    async with showing(root) as pilot:
        pilot.expect("One", "▶Go")


async def test_a_hidden_item_takes_no_room_and_no_focus():
    state = {"hidden": True}
    first = Action("First", print, hidden=lambda: state["hidden"])
    second = Action("Second", print, hidden=True)
    async with showing(Column(Row(first), second, Action("Last", print))) as pilot:
        pilot.expect("▶Last")
        state["hidden"] = False
        await pilot.wait(1)
        await pilot.turn(-1)
        pilot.expect("▶First", " Last")
        first.hidden, second.hidden = True, False
        await pilot.settle()
        pilot.expect("▶Second", " Last")


async def test_hiding_an_item_drops_its_edit():
    sugar = Number("Sugar", 0, 5, value=1)
    async with showing(Column(sugar)) as pilot:
        await pilot.press()
        await pilot.turn(2)
        for sugar.hidden in (True, False):
            await pilot.settle()
        pilot.expect("▶Sugar         1")


async def test_mistakes_are_named():
    with pytest.raises(TypeError, match="put text in a Label"):
        Column("Tea")
    with pytest.raises(ValueError, match="gap"):
        Row(gap=-1)

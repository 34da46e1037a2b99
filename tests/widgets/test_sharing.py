import pytest

from lcdui import Widget
from lcdui.widgets import (
    Bars,
    BigText,
    Carousel,
    Clock,
    Column,
    Label,
    ProgressBar,
    Row,
    Sparkline,
    Spinner,
    Text,
    Ticker,
    icons,
)
from tests.widgets.panels import Box, dots_up, showing

pytestmark = pytest.mark.asyncio


EVERY_WIDGET = {
    "Label": lambda: Label("Crème brûlée, twice\nover"),
    "Ticker": lambda: Ticker("Fresh coffee all day long", pause=0),
    "bounce": lambda: Ticker("Fresh coffee all day long", mode="bounce", pause=0),
    "Text": lambda: Text("Fresh coffee all day long " * 9),
    "BigText": lambda: BigText("1:2%"),
    "Clock": lambda: Clock("%H:%M:%S\n%d"),
    "ProgressBar": lambda: ProgressBar(1, label="Tank", percent=True, frame=True),
    "sweep": lambda: ProgressBar(None, frame=True),
    "Bars": lambda: Bars([1, 0.3, 1]),
    "Sparkline": lambda: Sparkline(range(99)),
    "Spinner": lambda: Spinner("Joining"),
    "Carousel": lambda: Carousel(Label("One"), Column(Label("Two"), Carousel())),
    "lines": lambda: Column(Row(Label("a"), Label("b", width=9), gap=2), Label("c"), gap=1),
}


@pytest.mark.parametrize("name", EVERY_WIDGET)
async def test_a_widget_stays_inside_any_area(name, caplog):
    widget = EVERY_WIDGET[name]()
    async with showing(Widget(), "20x4") as pilot:
        for width in (0, 1, 2, 3, 5, 18):
            for height in (0, 1, 2, 3):
                pilot.app.root = Box(widget, 1, 1, width, height)
                await pilot.turn(1)
                for number, row in enumerate(pilot.rows):
                    inside = width if 1 <= number <= height else 0
                    assert not (row[0] + row[1 + inside :]).strip()
        assert pilot.text.strip()
    assert not caplog.records


@pytest.mark.parametrize("rom", ["a00", "a02"])
async def test_digits_a_bar_an_icon_and_an_accent_share_a_screen(rom):
    root = Column(Label(f"{icons.CUP} Café"), BigText("12:58"), ProgressBar(0.52))
    async with showing(root, "20x4", rom) as pilot:
        pilot.expect("☕ Café", "  ▔█  〓〓█•█〓〓 █〓█", "  ▂█▂ █▂▂•▂▂█ █▂█", "██████████▍")


@pytest.mark.parametrize("rom", ["a00", "a02"])
async def test_vertical_bars_leave_slots_for_icons_and_accents(rom):
    heading = f"{icons.CUP} Crème brûlée {icons.BELL}"
    async with showing(Column(Label(heading), Bars(range(20), max=24)), "20x4", rom) as pilot:
        assert pilot.rows[0].rstrip() == heading
        assert all(abs(dots - n) <= 1 for n, dots in enumerate(dots_up(pilot, [1, 2, 3])))


@pytest.mark.parametrize("rom", ["a00", "a02"])
async def test_every_icon_is_drawn_in_one_cell(rom):
    label = Label()
    async with showing(label, rom=rom) as pilot:
        for name in filter(str.isupper, dir(icons)):
            label.text = f"{getattr(icons, name)}!"
            await pilot.settle()
            assert pilot.rows[0].rstrip().replace("‖", "⏸") == label.text  # A02 has a look-alike.

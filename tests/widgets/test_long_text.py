"""A step neither converts nor copies text that cannot be seen."""

import tracemalloc

import pytest

from lcdui import App
from lcdui import widgets as w
from lcdui.testing import Pilot

LONG = "Größe " * 170_000
OPTIONS = [f"{letter}{LONG}" for letter in "ABCD"]


def menu(*items, **options):
    return w.Menu(*items, w.Item("B"), w.Item("C"), **options)


# Each is opened by so many presses.
SCREENS = {
    "label": (lambda: menu(w.Action(LONG, print)), 0),
    "title": (lambda: menu(title=LONG), 0),
    "heading": (lambda: menu(w.Heading(LONG)), 0),
    "letters": (lambda: w.Menu(*map(w.Item, OPTIONS), by_letter=True), 1),
    "choose": (lambda: w.Choose(LONG, OPTIONS), 0),
    "confirm": (lambda: w.Confirm(LONG, yes=LONG), 0),
    "question": (lambda: menu(w.Action(LONG, print, confirm=True)), 1),
    "choice": (lambda: menu(w.Choice("A", OPTIONS, key="a")), 1),
    "multichoice": (lambda: menu(w.MultiChoice(LONG, OPTIONS, OPTIONS[:1], key="a")), 1),
    "slider": (lambda: menu(w.Slider(LONG, 0, 9)), 1),
    "text entry": (lambda: menu(w.TextEntry(LONG)), 1),
    "time": (lambda: menu(w.TimeEntry(LONG)), 1),
    "reading": (lambda: menu(w.Reading("A", LONG)), 0),
    "text": (lambda: w.Text(LONG), 0),
    "ticker": (lambda: w.Column(w.Ticker(LONG), menu()), 0),
    "still": (lambda: w.Column(w.Label(LONG), w.BigText(LONG), menu()), 0),
    "busy": (lambda: w.Column(w.Spinner(LONG), w.ProgressBar(0.5, label=LONG), menu()), 0),
    "toast": (menu, 0),
}


@pytest.mark.asyncio
@pytest.mark.parametrize("name", SCREENS)
async def test_a_step_needs_far_less_memory_than_the_text(name):
    make, presses = SCREENS[name]
    async with Pilot(App(make()), "pcf8574,size=20x4") as pilot:
        for _ in range(presses):
            await pilot.press()
        await pilot.turn(1)
        tracemalloc.start()
        try:
            await pilot.turn(-1)
            if name == "toast":
                pilot.app.toast(LONG)
                await pilot.settle()
            _, peak = tracemalloc.get_traced_memory()
        finally:
            tracemalloc.stop()
        assert "Gr" in pilot.text
    assert peak < len(LONG) / 2

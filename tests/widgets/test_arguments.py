"""A mistake in a widget's arguments is refused where it is made, in the caller's own terms."""

import re
from functools import partial

import pytest

from lcdui import widgets as w
from tests.widgets.menu.helpers import pilot_for

REQUIRED = {
    "ListEntry": ("It", lambda: w.Toggle("On")),
    **dict.fromkeys(["Bars", "Sparkline"], ([1],)),
    **dict.fromkeys(["Carousel", "Clock", "Column", "Menu", "ProgressBar", "Row"], ()),
    **dict.fromkeys(["Choice", "MultiChoice"], ("It", ["a"])),
    **dict.fromkeys(["Number", "Slider"], ("It", 0, 5)),
    **dict.fromkeys(["Action", "Reading"], ("It", print)),
    "FilePicker": ("It", "."),
    "Setting": ("It", 0),
}
PASS_KEYWORDS_ON = sorted(
    set(w.__all__) - {"Choose", "Confirm", "Kind", "Prompt", "Widget", "icons"}
)


def nothing():
    pass


def one(drink):
    pass


async def read():
    pass


class Machine:
    def stop(self):
        pass

    def heat(self, celsius):
        pass


@pytest.mark.parametrize("name", PASS_KEYWORDS_ON)
def test_a_misspelt_keyword_names_the_widget_and_the_nearest_keyword(name):
    kind = getattr(w, name)
    right = "hidden" if issubclass(kind, w.Item) else "height"
    advice = f"^{name} has no keyword '{right[:-1]}'; did you mean '{right}'"
    with pytest.raises(TypeError, match=advice):
        kind(*REQUIRED.get(name, ("It",)), **{right[:-1]: 1})


@pytest.mark.parametrize(
    ("make", "advice"),
    [
        (lambda: w.Number("It", 0, 5, units="g"), "did you mean 'unit'?"),
        (lambda: w.Action("It", one), "gets no arguments, but one() needs drink"),
        (lambda: w.Action("It", Machine().heat), "heat() needs celsius"),
        (lambda: w.Toggle("It", on_change=nothing), "give nothing() an argument"),
        (lambda: w.Toggle("It", on_change=Machine().stop), "give stop() an argument"),
        (lambda: w.Toggle("It", on_change=Machine.heat), "gets only the new value"),
        (lambda: w.Toggle("It", hidden=one), "one() needs drink"),
        (lambda: w.Menu(load=one), "one() needs drink"),
        (lambda: w.Label(one), "one() needs drink"),
        (lambda: w.Sparkline(one), "one() needs drink"),
        (lambda: w.Label(read()), "read() was not awaited"),
        (lambda: w.Reading("It", read()), "read() was not awaited"),
        (lambda: w.Toggle("It", disabled=w.Toggle("Other")), "write lambda: item.value"),
        (lambda: w.Action("It", nothing, confirm=nothing), "True or a question"),
        (lambda: w.Action("It", nothing, busy=True), "busy of 'It' is text"),
        (lambda: w.Toggle("It", on=1), "on of 'It' is text"),
        (lambda: w.Number("It", 0, 5, unit=None), "the unit of 'It' is text"),
        (lambda: w.Number(0, 10, 5), "first argument is its label"),
        (lambda: w.Number("It", 20, 0, 100), "the order is min, max, value"),
        (lambda: w.Choice("It", 5), "a list or a mapping"),
        (lambda: w.Menu(title=5), "a menu's title is text"),
        (lambda: w.Spinner(nothing), "label is text"),
        (lambda: w.ProgressBar(label=nothing), "label is text"),
        (lambda: w.Confirm(nothing), "the question is text"),
    ],
)
def test_a_mistake_is_refused_at_once(make, advice):
    with pytest.raises((TypeError, ValueError), match=re.escape(advice)):
        make()


@pytest.mark.asyncio
async def test_every_kind_of_function_that_fits_is_called():
    calls = []

    class Log:
        def note(self, value="bound"):
            calls.append(value)

    menu = w.Menu(
        w.Action("Default", lambda word="default": calls.append(word)),
        w.Action("Partial", partial(calls.append, "partial")),
        w.Action("Bound", Log().note),
        w.Toggle("Starred", on_change=lambda *values: calls.append(values)),
        w.Toggle("Method", on_change=Log().note),
    )
    async with pilot_for(menu) as pilot:
        await pilot.choose("Default", "Partial", "Bound", "Starred", "Method")
    assert calls == ["default", "partial", "bound", (True,), True]

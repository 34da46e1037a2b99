"""No mistake in a user's widget ends the appliance."""

import pytest

from lcdui import App, Press, Widget
from lcdui.testing import Pilot
from lcdui.widgets import Column, Label, Toggle

pytestmark = pytest.mark.asyncio


def painting(paint, **members):
    return type("Faulty", (Widget,), {"render": paint, **members})()


def fail(*_):
    raise ValueError("no data")


class Unspeakable(Exception):
    def __str__(self):
        return self.missing


def fail_unspeakably(*_):
    raise Unspeakable


FAULTS = {
    "draws None": lambda: painting(lambda self, canvas: canvas.draw(None)),
    "watches text": lambda: painting(lambda self, canvas: canvas.watch("text")),
    "draws itself": lambda: painting(lambda self, canvas: canvas.draw(self)),
    "half a cell": lambda: painting(lambda self, canvas: canvas.cursor(canvas.width / 2)),
    "rows as cells": lambda: painting(lambda self, canvas: canvas.text([["a"], ["b"]])),
    "children": lambda: painting(Widget.render, children=property(fail)),
    "focusable": lambda: painting(Widget.render, focusable=property(fail)),
    "measure": lambda: Column(painting(Widget.render, measure=fail)),
    "while_shown": lambda: painting(Widget.render, while_shown=None),
    "unspeakable": lambda: painting(fail_unspeakably, on_attach=fail_unspeakably),
}


@pytest.mark.parametrize("fault", FAULTS)
async def test_a_faulty_screen_is_reported_and_idle_time_closes_it(fault):
    app = App(Toggle("Fan"), home_after=20)
    async with Pilot(app) as pilot:
        app.push(FAULTS[fault]())
        await pilot.settle()
        pilot.expect_text("Error")
        await pilot.wait(30)
        await pilot.press()
        pilot.expect("▶Fan              on")
        assert 0 < len(pilot.errors) < 5


async def test_a_screen_that_closes_itself_while_painting_goes_away():
    app = App(Label("Home"))
    async with Pilot(app) as pilot:
        app.push(painting(lambda self, canvas: (canvas.text("Done"), app.screen.close())))
        await pilot.wait(1)
        pilot.expect("Home")


async def test_posting_the_class_of_an_event_is_explained():
    with pytest.raises(TypeError, match=r"such as Press\(\)"):
        App(Label()).post(Press)

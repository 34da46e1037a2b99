from dataclasses import dataclass

import pytest

from lcdui import App, Feed, Widget
from lcdui.testing import Pilot
from lcdui.widgets import Carousel, Clock, Column, Label, Menu, ProgressBar, Row, Toggle

pytestmark = pytest.mark.asyncio


class Own(Widget):
    height = 1

    def render(self, canvas):
        canvas.text("own")


def words(pilot):
    return [row.strip() for row in pilot.rows if row.strip()]


@pytest.mark.parametrize("container", [Column, Menu, lambda *each: Row(*each, gap=1)])
@pytest.mark.parametrize(
    "make",
    [
        Own,
        lambda **hidden: Label("own", **hidden),
        lambda **hidden: Clock("own", height=1, **hidden),
        lambda **hidden: ProgressBar(label="own", **hidden),
        lambda **hidden: Column(Label("own"), **hidden),
    ],
)
async def test_a_widget_takes_no_room_while_it_is_hidden_or_may_be(container, make):
    hidden = Feed()
    async with Pilot(
        App(container(make(hidden=hidden), Label("next"))), raise_errors=True
    ) as pilot:
        for holds in (None, False, True):
            if holds is not None:
                hidden.put(holds)
            await pilot.wait(0.1)
            assert ("own" in pilot.rows[0]) == (holds is False)
            assert pilot.rows[0].lstrip("▶ ").startswith("next") == (holds is not False)


async def test_it_may_be_assigned_and_stops_the_widgets_feeds():
    calls = []
    label = Label(lambda: calls.append(1) or "live")
    async with Pilot(App(label)) as pilot:
        label.hidden = lambda: len(calls) < 100
        await pilot.wait(10)
        assert (words(pilot), calls) == ([], [1])
        calls *= 100
        await pilot.wait(0.6)
        assert words(pilot) == ["live"]


async def test_what_a_hidden_container_holds_gets_no_input():
    fan = Toggle("Fan")
    async with Pilot(App(Column(Column(fan, hidden=True), Label("next")))) as pilot:
        await pilot.press()
        assert not fan.value


async def test_a_carousel_passes_over_hidden_pages():
    pages = [Label("a", hidden=True), Label("b"), Label("c", hidden=True), Label("d")]
    async with Pilot(App(Carousel(*pages))) as pilot:
        seen = words(pilot)
        for _ in range(2):
            await pilot.wait(5)
            seen += words(pilot)
        for detents in (1, 1, -1):
            await pilot.turn(detents)
            seen += words(pilot)
        for page in (pages[3], pages[1]):
            page.hidden = True
            await pilot.wait(0.1)
            seen += words(pilot)
        pages[2].hidden = False
        await pilot.wait(0.1)
        assert seen + words(pilot) == list("bdbdbdbc")


async def test_a_class_with_its_own_use_for_the_name_keeps_it():
    class Password(Widget):
        def __init__(self):
            self.hidden = True

        def render(self, canvas):
            canvas.text("****" if self.hidden else "open")

    @dataclass(eq=False)
    class Secret(Widget):
        hidden: bool
        text: str

        def render(self, canvas):
            canvas.text(self.text)

    class Page(Column):
        def warn(self):
            self.children[0].hidden = False

    page = Page(Label("page"))
    page.hidden = True
    async with Pilot(App(Column(page, Password(), Secret(True, "secret")))) as pilot:
        assert words(pilot) == ["****", "secret"]


async def test_a_carousel_comes_back_to_a_page_whose_condition_was_only_late():
    idle = Feed()
    async with Pilot(App(Carousel(Label("job", hidden=idle), Label("clock"), every=None))) as pilot:
        assert words(pilot) == ["clock"]
        idle.put(False)
        await pilot.wait(0.1)
        assert words(pilot) == ["job"]


async def test_a_widget_is_no_condition():
    with pytest.raises(TypeError, match=r"lambda: item\.value"):
        Label("a", hidden=Toggle("Fan"))

import pytest

from lcdui import Canvas
from lcdui.widgets import (
    Label,
    Menu,
    Text,
    Toggle,
)
from tests.widgets.panels import showing

pytestmark = pytest.mark.asyncio


STORY = "Descale the boiler every three months, or sooner."


async def test_text_that_fits_has_the_whole_width_and_leaves_the_knob_alone():
    text = Text("Exactly sixteen! Go on", align="right")
    async with showing(text, menu=Menu(Toggle("Milk"))) as pilot:
        pilot.expect("Exactly sixteen!", "           Go on")
        assert not text.focused
        await pilot.turn(1)
        pilot.expect_text("Milk")


async def test_the_hints_tell_the_truth():
    async with showing(Text(STORY + "\n\n")) as pilot:
        pilot.expect("Descale the", "boiler every   ▼")
        await pilot.turn(1)
        pilot.expect("boiler every   ▲", "three months,  ▼")
        await pilot.turn(9)
        pilot.expect("three months,  ▲", "or sooner.")
        await pilot.turn(-1)
        pilot.expect("boiler every   ▲", "three months,  ▼")


async def test_one_row_has_one_hint():
    async with showing(Text("a\nb\nc"), "16x1") as pilot:
        for letter, hint in ("a▼", "b↕", "c▲"):
            pilot.expect(f"{letter:15}{hint}")
            await pilot.turn(1)


@pytest.mark.parametrize("leave", ["press", "hold"])
async def test_the_button_closes_a_pushed_text(leave):
    async with showing(Label("Home")) as pilot:
        pilot.app.push(Text(STORY))
        await pilot.turn(1)
        await getattr(pilot, leave)()
        pilot.expect("Home")


async def test_the_place_is_kept_as_it_grows_and_lost_to_new_text_or_idleness():
    text = Text("a\nb\nc")
    async with showing(text, "8x2", home_after=5) as pilot:
        await pilot.turn(1)
        text.text += "\nd"
        await pilot.settle()
        pilot.expect("b      ▲", "c      ▼")
        text.text = "x\ny\nz"
        await pilot.settle()
        pilot.expect("x", "y      ▼")
        await pilot.turn(1)
        await pilot.wait(6)
        pilot.expect("x", "y      ▼")


async def test_live_text_that_shrinks_stays_in_view():
    lines = ["a", "b", "c", "d"]
    async with showing(Text(lambda: "\n".join(lines))) as pilot:
        await pilot.turn(2)
        del lines[1:]
        await pilot.wait(1)
        pilot.expect("a")


@pytest.mark.parametrize("separator", ["\n", " ", ""])
async def test_a_long_text_is_wrapped_once_and_only_where_it_is_read(monkeypatch, separator):
    wrapped, wrap = [], Canvas.wrap

    def counting(canvas, text, width=None):
        wrapped.append(len(text))
        return wrap(canvas, text, width)

    monkeypatch.setattr(Canvas, "wrap", counting)
    async with showing(Text(separator.join(f"{n:015}" for n in range(100_000)))) as pilot:
        await pilot.turn(20)
        pilot.expect(f"{20:015}▲", f"{21:015}▼")
    assert sum(wrapped) < 5000


async def test_no_word_of_a_long_paragraph_is_lost():
    words = [f"{n:07}" for n in range(300)]
    async with showing(Text(" ".join(words)), "40x2") as pilot:
        seen = {}
        for _ in range(80):
            seen.update(dict.fromkeys(pilot.text.replace("▲", "").replace("▼", "").split()))
            await pilot.turn(1)
    assert list(seen) == words

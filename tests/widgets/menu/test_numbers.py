"""Number, Slider, Choice and Toggle: the settings that are turned or pressed."""

import pytest

from lcdui import Turn
from lcdui.widgets import Choice, Menu, Number, Slider, Toggle
from tests.widgets.menu.helpers import SIZES, pilot_for

pytestmark = pytest.mark.asyncio


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("kind", [Number, Slider])
async def test_decimal_steps_are_exact(size, kind):
    item = kind("Flow", 0, 1, step=0.1)
    async with pilot_for(Menu(item, Toggle("B")), size, knob=True) as pilot:
        await pilot.press()
        await pilot.turn(3)
        pilot.expect_text("[0.3]")
        assert item.value == 0
        await pilot.press()
        assert "0.3" in pilot.text and "[" not in pilot.text
    assert item.value == 0.3


@pytest.mark.parametrize("kind", [Number, Slider])
@pytest.mark.parametrize("ending", ["hold", "back", "star"])
async def test_cancelling_a_live_edit_tells_the_old_value(kind, ending):
    told = []
    item = kind("Level", 0, 9, 4, live=True, on_change=told.append)
    async with pilot_for(Menu(item)) as pilot:
        await pilot.press()
        await pilot.turn(2)
        await (pilot.keys("*") if ending == "star" else getattr(pilot, ending)())
        assert pilot.rows[0].startswith("▶Level") and pilot.rows[0].endswith(" 4")
    assert told == [5, 6, 4]


async def test_accepting_a_live_edit_tells_nothing_twice():
    told = []
    async with pilot_for(Menu(Slider("Level", 0, 9, live=True, on_change=told.append))) as pilot:
        await pilot.press()
        await pilot.turn(1)
        await pilot.press()
        await pilot.press()
        await pilot.keys(*"7#")
    assert told == [1, 7]


@pytest.mark.parametrize(("top", "least", "most"), [(100, 30, 30), (250, 150, 250)])
async def test_acceleration_starts_past_100_steps_and_spares_single_ones(top, least, most):
    item = Number("Grams", 0, top)
    async with pilot_for(Menu(item), knob=True) as pilot:
        await pilot.press()
        await pilot.turn(30, speed=40)
        await pilot.press()
        reached = item.value
        assert least <= reached <= most
        await pilot.press()
        await pilot.turn(-1)
        pilot.expect_text(f"[{reached - 1}]")


async def test_the_ends_hold_and_up_adds():
    async with pilot_for(Menu(Number("Odd", 0, 5, 3, step=2))) as pilot:
        await pilot.press()
        for turn, shown in [(Turn(1), 4), (Turn(9), 5), (Turn(1, vertical=True), 4), (Turn(-9), 0)]:
            pilot.app.post(turn)
            await pilot.settle()
            pilot.expect_text(f"[{shown}]")


@pytest.mark.parametrize(
    ("keys", "value"),
    [
        ("21.5", 21.5),
        ("215", 21.5),
        ("-3,5", -3.5),
        ("19*8", 18),
        ("7.3", 7.5),
        ("x1..", 1),
        ("", 20),
    ],
)
async def test_a_number_can_be_typed(keys, value):
    item = Number("Heat", -10, 30, 20, step=0.5)
    async with pilot_for(Menu(item)) as pilot:
        await pilot.press()
        await pilot.keys(*keys, "#")
        assert pilot.rows[0].endswith(f" {value:.1f}")
    assert item.value == value


@pytest.mark.parametrize("keys", ["6", "-", "."])
async def test_a_typed_number_that_does_not_fit_is_refused(keys):
    async with pilot_for(Menu(Number("Sugar", 0, 5, 1))) as pilot:
        await pilot.press()
        await pilot.keys(*keys, "#")
        pilot.expect(" Sugar       [1]", "---- 0 to 5 ----")


async def test_a_slider_has_a_small_bar_and_a_wide_one():
    async with pilot_for(Menu(Slider("Volume", 0, 100, 50, step=50, unit="%")), "20x2") as pilot:
        pilot.expect("▶Volume  ███···  50%")
        await pilot.press()
        await pilot.turn(1)
        pilot.expect(" Volume       [100%]", "[" + "█" * 18 + "]")


async def test_sliders_leave_slots_for_the_cursor_and_hints():
    sliders = [Slider("L", 0, 30, value) for value in (0, 1, 2, 3, 4, 5)]
    async with pilot_for(Menu(*sliders), "20x4") as pilot:
        await pilot.turn(4)
        assert [row[-1] for row in pilot.rows[::3]] == ["▲", "▼"]
        assert len({pilot.panel.glass.dots(10, row) for row in range(4)}) == 4
        assert pilot.rows[3][0] == "▶"


async def test_a_choice_shows_labels_and_gives_values():
    told = []
    item = Choice("Cup", {"Small": 120, "Large": 300}, on_change=told.append)
    async with pilot_for(Menu(item)) as pilot:
        await pilot.press()
        await pilot.turn(5)
        pilot.expect(" Cup     [Large]")
        await pilot.keys("#")
        pilot.expect("▶Cup       Large")
    assert told == [item.value] == [300]


async def test_a_step_among_many_options_compares_no_more_of_them():
    async def cost(count):
        comparisons = []

        class Option(int):
            def __eq__(self, other):
                return comparisons.append(1) or int(self) == int(other)

        options = [Option(n) for n in range(count)]
        async with pilot_for(Menu(Choice("N", options, options[-5]))) as pilot:
            comparisons.clear()
            await pilot.press()
            await pilot.turn(2)
            await pilot.press()
            pilot.expect_text(str(count - 3))
        return len(comparisons)

    assert await cost(100_000) == await cost(10)


async def test_a_toggle_flips_and_has_words_of_its_own():
    async with pilot_for(Menu(Toggle("Door", on="open", off="shut"))) as pilot:
        pilot.expect("▶Door       shut")
        await pilot.press()
        pilot.expect("▶Door       open")

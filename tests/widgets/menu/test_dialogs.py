import pytest

from lcdui.widgets import (
    Action,
    Choice,
    Choose,
    Confirm,
    Label,
    Menu,
    MultiChoice,
    Number,
    Prompt,
    Slider,
    TextEntry,
    Toggle,
)
from tests.widgets.menu.helpers import SIZES, ask, pilot_for, store, stored

pytestmark = pytest.mark.asyncio


@pytest.mark.parametrize("size", SIZES)
async def test_confirm_and_choose_answer_on_every_size(size):
    async with pilot_for(Label("Home"), size, knob=True) as pilot:
        answers = await ask(pilot, Confirm("Go?"))
        await pilot.turn(1)
        assert "Go?" in pilot.text and "▶Yes" in pilot.text
        await pilot.press()
        assert answers == [True]
        answers = await ask(pilot, Choose("Cup?", {"Small": 0, "Large": 1}))
        assert "Cup?" in pilot.text and "▶Small" in pilot.text
        await pilot.press()
        assert answers == [0]
        pilot.expect("Home")


async def test_a_confirm_left_on_yes_starts_on_no_again():
    dialog = Confirm("Wipe?")
    async with pilot_for(Label("Home")) as pilot:
        first = await ask(pilot, dialog)
        await pilot.turn(1)
        await pilot.hold()
        second = await ask(pilot, dialog)
        await pilot.keys("#")
    assert first + second == [False, False]


@pytest.mark.parametrize("size", ["16x2", "20x4"])
async def test_a_long_question_can_be_read_to_its_end(size):
    question = "This wipes every recipe and all the counters, and there is no way back. Proceed?"
    async with pilot_for(Label("Home"), size) as pilot:
        await ask(pilot, Confirm(question))
        for _ in range(80):
            if "Proceed?" not in pilot.text:
                await pilot.wait(0.5)
        assert "Proceed?" in pilot.text and "▶No" in pilot.text


async def test_choose_can_be_left_and_asked_again():
    dialog = Choose("Cup?", ["Small", "Large"])
    async with pilot_for(Label("Home"), home_after=5) as pilot:
        for ending in (lambda: pilot.choose("Cancel"), pilot.hold, lambda: pilot.wait(6)):
            answers = await ask(pilot, dialog)
            pilot.expect("----- Cup? -----", "▶Small         ▼")
            await pilot.turn(1)
            await ending()
            assert answers == [None]
        answers = await ask(pilot, dialog)
        await pilot.keys("#")
        assert answers == ["Small"]


@pytest.mark.parametrize("size", ["8x2", "16x1", "16x2", "20x4"])
@pytest.mark.parametrize(
    ("make", "presses", "value"),
    [
        (lambda: Number("It", 0, 9), 1, 1),
        (lambda: Slider("It", 0, 9), 1, 1),
        (lambda: Choice("It", ["a", "b"]), 1, "b"),
        (lambda: Toggle("It", hidden=True), 1, True),
        (lambda: TextEntry("It", max_length=1), 2, "b"),
        (lambda: MultiChoice("It", ["a"]), 1, []),
    ],
)
async def test_prompt_uses_the_items_editor(size, make, presses, value):
    item = make()
    dialog, before = Prompt(item), item.value
    async with pilot_for(Label("Home"), size) as pilot:
        answers = await ask(pilot, dialog)
        await pilot.turn(1)
        await pilot.hold()
        assert (answers, item.value) == ([None], before)
        answers = await ask(pilot, dialog)
        await pilot.turn(1)
        for _ in range(presses):
            await pilot.press()
        assert answers == [value] == [item.value]
        pilot.expect("Home")


async def test_prompt_starts_from_the_stored_value_and_stores_its_answer(tmp_path):
    path, told = store(tmp_path / "s.json", cups=4), []
    async with pilot_for(Label("Home"), state=path) as pilot:
        await ask(pilot, Prompt(Number("Cups", 1, 9, key="cups", on_change=told.append)))
        await pilot.turn(1)
        await pilot.press()
    assert (stored(path), told) == ({"cups": 5}, [5])


async def test_prompt_takes_over_an_item_that_is_being_edited():
    item = Number("Cups", 1, 9)
    async with pilot_for(Menu(item)) as pilot:
        await pilot.press()
        await pilot.turn(3)
        await ask(pilot, Prompt(item))
        await pilot.turn(1)
        await pilot.press()
        pilot.expect("▶Cups          2")


async def test_prompt_refuses_what_has_no_value():
    with pytest.raises(TypeError, match="takes a setting"):
        Prompt(Action("Brew", print))

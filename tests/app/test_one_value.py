"""A setting's value has one home, whoever reads or writes it."""

from datetime import time

import anyio
import pytest

from lcdui import App
from lcdui.testing import Pilot
from lcdui.widgets import (
    IPEntry,
    Label,
    Menu,
    MultiChoice,
    Number,
    Prompt,
    Slider,
    TextEntry,
    TimeEntry,
    Toggle,
)
from tests.widgets.menu.helpers import ask, pilot_for, store, stored

pytestmark = pytest.mark.asyncio


async def test_the_store_and_every_item_with_its_key_agree():
    first, second = Number("A", 0, 50, 10, key="volume"), Number("B", 0, 50, 20, key="volume")
    async with pilot_for(Menu(first, second)) as pilot:
        pilot.expect("▶A            10", " B            10")
        await anyio.to_thread.run_sync(pilot.app.settings.__setitem__, "volume", 30)
        await pilot.settle()
        pilot.expect("▶A            30", " B            30")
        await pilot.press()
        await pilot.turn(1)
        await pilot.press()
        pilot.expect("▶A            31", " B            31")
        del pilot.app.settings["volume"]
        await pilot.settle()
        pilot.expect("▶A            10", " B            10")


async def test_a_kept_item_is_loaded_and_saved_with_no_screen(tmp_path):
    path, heat = store(tmp_path / "s.json", heat=80), Number("Heat", 0, 99, key="heat")
    app = App(Label("Home"), state=path)
    app.keep(heat)
    assert heat.value == 80
    async with Pilot(app, state=path):
        heat.value = 70
    assert stored(path) == {"heat": 70}
    with pytest.raises(ValueError, match="give it a key"):
        app.keep(Toggle("Fan"))


async def test_a_task_finds_the_stored_value_of_an_item_that_nobody_kept(tmp_path):
    path, heat = store(tmp_path / "s.json", heat=80), Number("Heat", 0, 99, key="heat")

    def warmer():
        heat.value += 1

    async with pilot_for(Label("Home"), state=path) as pilot:
        pilot.app.start_task(warmer)
        await pilot.settle()
    assert stored(path) == {"heat": 81}


@pytest.mark.parametrize(
    ("make", "later", "shown", "presses"),
    [
        (lambda: Number("It", 0, 99, 10), 40, "[40]", 1),
        (lambda: Slider("It", 0, 99, 10, live=True), 40, "[40]", 1),
        (lambda: Toggle("It"), True, "▶on", 1),
        (lambda: TextEntry("It", "old"), "new", "new", 1),
        (lambda: TimeEntry("It", "07:30"), time(8, 45), "[08]:45", 3),
        (lambda: IPEntry("It", "10.0.0.1"), "10.0.0.2", "[10].0.0.2", 5),
        (lambda: MultiChoice("It", ["a", "b"]), ["b"], "b           [x]", 0),
    ],
)
async def test_an_editor_follows_the_value_until_it_is_turned(make, later, shown, presses):
    item = make()
    async with pilot_for(Label("Home")) as pilot:
        answers = await ask(pilot, Prompt(item))
        item.value = later
        await pilot.settle()
        pilot.expect_text(shown)
        for _ in range(presses):
            await pilot.press()
        await pilot.keys(*"#"[presses:])
    assert answers == [later] == [item.value]


async def test_once_turned_an_edit_is_the_persons():
    level = Number("Level", 0, 99, 10)
    async with pilot_for(Menu(level)) as pilot:
        await pilot.press()
        await pilot.turn(1)
        level.value = 40
        await pilot.settle()
        pilot.expect_text("[11]")
        await pilot.hold()
        pilot.expect("▶Level        40")


async def test_a_watcher_gets_each_new_value_until_it_is_stopped(caplog):
    seen, told = [], []
    fan = Number("Fan", 0, 9, key="fan", on_change=told.append)
    async with pilot_for(Menu(fan)) as pilot:
        settings = pilot.app.settings
        stop = settings.watch("fan", seen.append)
        settings.watch("fan", lambda value: 1 / (value - 2))
        for value in (1, 1, 2):
            settings["fan"] = value
        fan.value = 3
        await pilot.wait(4)
        await pilot.press()
        await pilot.turn(1)
        await pilot.press()
        stop()
        fan.value = 5
        await pilot.settle()
    assert (seen, told) == ([1, 2, 3, 4], [4])
    assert caplog.text.count("a callback failed") == 1


async def test_the_store_refuses_what_its_item_would():
    heat = Number("Heat", 0, 99, 90, key="heat")
    async with pilot_for(Menu(heat)) as pilot:
        heat.value = 40
        with pytest.raises(ValueError, match="'heat' is the key of 'Heat': 999 is not from 0 to"):
            pilot.app.settings["heat"] = 999
        assert (heat.value, pilot.app.settings["heat"]) == (40, 40)


async def test_an_item_that_is_made_again_brings_its_own_default():
    menu = Menu(Toggle("Wifi", False, key="wifi"))
    async with pilot_for(menu) as pilot:
        menu.items = [Toggle("Wifi", True, key="wifi")]
        await pilot.settle()
        pilot.expect("▶Wifi         on")

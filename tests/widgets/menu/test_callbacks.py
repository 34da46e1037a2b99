import threading

import anyio
import pytest

from lcdui import Press
from lcdui.widgets import Action, Menu, Number, TextEntry, Toggle
from tests.widgets.menu.helpers import pilot_for

pytestmark = pytest.mark.asyncio


def slow(log, seconds=5):
    async def work(*value):
        log.append(("start", *value))
        await anyio.sleep(seconds)
        log.append(("end", *value))

    return work


async def test_a_second_press_does_not_start_an_action_twice():
    log = []
    async with pilot_for(Menu(Action("Brew", slow(log)))) as pilot:
        pilot.app.post(Press())
        pilot.app.post(Press())
        await pilot.wait(1)
        await pilot.press()
        assert pilot.rows[0][-1] in "◴◷◶◵"
        await pilot.wait(5)
        pilot.expect("▶Brew")
        await pilot.press()
    assert log == [("start",), ("end",), ("start",)]


async def test_a_blocking_action_leaves_the_knob_alive_and_runs_once():
    release, calls = threading.Event(), []
    menu = Menu(Action("Brew", lambda: calls.append(1) or release.wait(30)), Toggle("Milk"))
    async with pilot_for(menu, patience=0.05) as pilot:
        await pilot.press()
        await pilot.press()
        await pilot.choose("Milk")
        pilot.expect(..., "▶Milk         on")
        release.set()
    assert calls == [1]


async def test_confirm_asks_first_and_starts_on_no():
    log = []
    async with pilot_for(Menu(Action("Wipe", slow(log), confirm=True)), knob=True) as pilot:
        await pilot.press()
        pilot.expect("     Wipe?", "  ▶No    Yes")
        await pilot.press()
        await pilot.press()
        await pilot.hold()
        assert not log
        await pilot.choose("Wipe", "Yes")
    assert log == [("start",)]


async def test_an_action_disabled_during_its_question_does_not_run():
    log = []
    action = Action("Wipe", slow(log), confirm="Really?")
    async with pilot_for(Menu(action)) as pilot:
        await pilot.press()
        action.disabled = True
        await pilot.choose("Yes")
        pilot.expect_text("Not available")
    assert not log


@pytest.mark.parametrize("size", ["8x2", "16x1", "20x4"])
async def test_a_busy_action_is_cancelled_by_a_long_press_only(size):
    log = []
    action = Action("Brew", slow(log, 60), busy="Brewing")
    async with pilot_for(Menu(action), size, home_after=5) as pilot:
        await pilot.press()
        await pilot.press()
        await pilot.wait(6)
        pilot.expect_text("Brewing")
        await pilot.hold()
        pilot.expect_text("Cancel")
        assert "Brewing" not in pilot.text and not action.running
    assert log == [("start",)]


async def test_a_busy_thread_does_not_claim_to_be_cancelled():
    release = threading.Event()
    action = Action("Brew", lambda: release.wait(30), busy="Brewing")
    async with pilot_for(Menu(action), "20x4", patience=0.05) as pilot:
        await pilot.press()
        await pilot.hold()
        assert "Brewing" in pilot.text and "cancel" not in pilot.text.lower()
        release.set()


async def test_on_change_calls_never_overlap_and_the_latest_comes_last():
    log = []
    async with pilot_for(Menu(Number("N", 0, 9, live=True, on_change=slow(log)))) as pilot:
        await pilot.press()
        await pilot.turn(4)
        await pilot.wait(10)
    assert log == [("start", 1), ("end", 1), ("start", 4), ("end", 4)]


async def test_on_change_sees_the_value_set_and_only_real_changes():
    seen = []
    item = TextEntry("Name", on_change=lambda value: seen.append((value, item.value)))
    async with pilot_for(Menu(item)) as pilot:
        for keys in ("a#", "#"):
            await pilot.press()
            await pilot.keys(*keys)
    assert seen == [("a", "a")]


@pytest.mark.parametrize("busy", [None, "Working"])
async def test_callbacks_that_raise_are_shown_and_can_run_again(busy, caplog):
    def fail(*_):
        raise RuntimeError("dry")

    menu = Menu(Action("Brew", fail, busy=busy), Toggle("Pump", on_change=fail))
    async with pilot_for(menu) as pilot:
        for label in ("Brew", "Brew", "Pump", "Pump"):
            await pilot.choose(label)
            pilot.expect_text("Error: dry")
            await pilot.wait(4)
        pilot.expect(" Brew", "▶Pump        off")
    assert caplog.text.count("a callback failed") == 4

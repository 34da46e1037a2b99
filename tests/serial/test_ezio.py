"""An EZIO need not answer its polls, but one that does is missed when it stops."""

import math

import anyio
import pytest

from lcdui import App
from lcdui.testing import Emulator, Pilot
from lcdui.widgets import Menu, Toggle
from tests.serial.rig import opened

pytestmark = pytest.mark.asyncio


def ezio(options="", *, is_mute=False):
    panel = Emulator(f"ezio,refresh=0{options}")  # So that no refresh hides a failure to heal.
    panel._model.is_mute = is_mute
    return panel


async def watch(look, seconds):
    """Everything that `look` gives meanwhile."""
    seen = []
    for _ in range(round(seconds / 0.02)):
        seen.append(look())
        await anyio.sleep(0.02)
    return seen


def shown(panel):
    return " ".join(" ".join(panel.rows).split())


@pytest.mark.parametrize(("options", "warnings"), [("", 1), (",pause=0", 1), (",keys=off", 0)])
async def test_a_mute_panel_shows_its_text_steadily(options, warnings, caplog):
    async with opened(panel := ezio(options, is_mute=True)) as display:
        await display.show("Café", "open")
        assert set(await watch(lambda: (shown(panel), display.connected), 10)) == {
            ("Café open", True)
        }
    assert len(caplog.messages) == caplog.text.count("at 2400 baud") == warnings


async def test_unanswered_polls_slow_the_text_by_about_a_tenth():
    async def seconds_for_frames(options):
        async with opened(ezio(options, is_mute=True)) as display:
            began = anyio.current_time()
            for letter in "ab" * 20:
                await display.show(letter * 16, letter * 16)
            return anyio.current_time() - began

    assert await seconds_for_frames("") < 1.12 * await seconds_for_frames(",keys=off")


async def test_keys_work_from_its_first_answer():
    panel, pump, fan = ezio(is_mute=True), Toggle("Pump"), Toggle("Fan")
    async with Pilot(App(Menu(pump, fan)), panel, raise_errors=True) as pilot:
        await pilot.wait(10)
        panel._model.is_mute = False
        await pilot.wait(1.1)
        for name in ("down", "enter"):
            for down in (True, False):
                panel._model.key(name, down)
                await anyio.sleep(0.3)
        await pilot.settle()
        assert (pump.value, fan.value) == (False, True)
        assert pilot.rows[1].split()[-1] == "on"


@pytest.mark.parametrize("loses_power", [False, True])
@pytest.mark.parametrize("seconds", [1.5, 2.1, 30])
async def test_a_lost_cable_is_noticed_and_healed(seconds, loses_power, caplog):
    async with opened(panel := ezio()) as display:
        await display.show("A longer first", "text")
        await anyio.sleep(1)
        panel._model.ready_at = math.inf  # The port stays, as on RS-232.
        assert False in await watch(lambda: display.connected, 1.1)
        assert "lost the panel (nothing answers" in caplog.text
        display.cursor = (3, 1)
        await display.show("Café")
        await anyio.sleep(seconds - 1.5)
        panel._model.ready_at = 0
        if loses_power:
            panel.cut_power()
        await anyio.sleep(2)
        assert (shown(panel), panel.glass.cursor) == ("Café", (19, True, False))


async def test_one_that_stops_answering_still_gets_its_text():
    async with opened(panel := ezio()) as display:
        await display.show("One")
        await anyio.sleep(1)
        panel._model.is_mute = True
        await anyio.sleep(2)
        assert set(await watch(lambda: shown(panel), 5)) == {"One"}
        await display.show("Two")
        assert shown(panel) == "Two"


async def test_a_stray_answer_does_not_blank_it():
    async with opened(panel := ezio(is_mute=True)) as display:
        await display.show("Steady")
        for _ in range(3):
            panel._model.answer(b"\xfd\xbf")
            assert set(await watch(lambda: shown(panel), 2.5)) == {"Steady"}


async def test_one_that_answers_from_the_start_is_written_once(caplog):
    async with opened(panel := ezio()) as display:
        await display.show("Once")
        panel._model._chip.ddram[0] = ord("#")
        await anyio.sleep(5)
        assert (shown(panel), caplog.messages) == ("#nce", [])


async def test_with_no_keys_it_is_never_polled():
    panel, answers = Emulator("ezio,keys=off"), []
    panel._model.opened = lambda: setattr(panel._model, "answer", answers.append)
    async with opened(panel) as display:
        await display.show("Quiet")
        await anyio.sleep(30)
    assert (shown(panel), answers) == ("Quiet", [])

"""A kind of one's own gets the knob, the file, the guards and the shell."""

from functools import partial

import anyio
import pytest

from lcdui import App, LcduiError, launch_options
from lcdui._concurrency import background_tasks
from lcdui.control import send
from lcdui.testing import Emulator
from lcdui.widgets import Menu
from tests.values.own_kind import PROGRAM, lamp_and_cover
from tests.widgets.menu.helpers import pilot_for, store, stored

pytestmark = pytest.mark.asyncio


async def test_it_is_spelt_checked_and_stored(tmp_path):
    assert len(PROGRAM.splitlines()) < 30
    (lamp, _), path = lamp_and_cover(), store(tmp_path / "s.json", lamp="0000FF")
    async with pilot_for(Menu(lamp), state=path) as pilot:
        await pilot.wait(1)
        pilot.expect("▶Lamp     0000FF")
        await pilot.press()
        await pilot.keys(*"**A0#")
        await pilot.wait(1)
        pilot.expect("▶Lamp     0000A0")
    assert (lamp.value, stored(path)) == ((0, 0, 160), {"lamp": "0000A0"})


async def test_a_shell_sets_it_and_hears_a_refusal_that_had_to_wait():
    def ask(command, **fields):
        return anyio.to_thread.run_sync(partial(next, send(command, key="lamp", **fields)))

    (lamp, cover), started = lamp_and_cover(), anyio.Event()
    app = App(Menu(lamp), display=Emulator(), control=True, name="test")
    with launch_options(on_start=lambda _: started.set()):
        async with background_tasks() as tasks:
            tasks.start_soon(app.serve)
            await started.wait()
            await ask("set", value="00ff00")
            assert (await ask("get"))["value"] == "00FF00"
            with pytest.raises(LcduiError, match="Give a colour"):
                await ask("set", value="green")
            cover.append("on")
            with pytest.raises(LcduiError, match="disabled now"):
                await ask("set", value="0000ff")
    assert lamp.value == (0, 255, 0)

"""`lcdui ctl --wait`, and requests that come when their sender has given up."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager

import anyio
import pytest

from lcdui import App, LcduiError, control
from lcdui._concurrency import background_tasks
from lcdui._remote import place
from lcdui.apps.cli import main
from lcdui.testing import Emulator
from lcdui.toolkit import Handle
from lcdui.widgets import Action, Item, Menu, Number, Toggle
from tests.remote.mqtt.rig import until
from tests.remote.test_ctl import connection

pytestmark = pytest.mark.asyncio


@pytest.fixture
def ctl(capsys):
    async def run(*words):
        return await anyio.to_thread.run_sync(main, ["ctl", *words]), *capsys.readouterr()

    return run


@asynccontextmanager
async def serving(*items):
    """In real time, as `ctl` is."""
    app = App(Menu(*items), display=Emulator("pcf8574"), control="shed")
    async with background_tasks() as tasks:
        tasks.start_soon(app.serve)
        await until(lambda: place.running_apps() and app._scheduler.is_running)
        yield app


async def test_wait_stays_for_the_work_and_tells_its_failure(ctl, monkeypatch):
    async def work(value=0):
        await anyio.sleep(0.05 if value else 0.7)
        ended.append(value)
        if value == 3:
            raise OSError("No\nwater")

    monkeypatch.setattr("lcdui._remote.shell._LONGEST_SILENCE", 0.05)
    ended, fail = [], Action("Fail", lambda: 1 / 0, key="fail")
    number, slow = Number("N", 0, 9, key="n", on_change=work), Action("Slow", work, key="slow")
    async with serving(number, slow, fail, Toggle("Fan", key="fan")):
        assert await ctl("set", "n", "2", "--wait") == (0, "", "") and ended == [2]
        assert await ctl("set", "--wait", "n", "3") == (1, "", "lcdui: Failed: No water\n")
        assert await ctl("set", "--wait", "fan", "on", "--json") == (0, "", "")
        assert (await ctl("run", "fail", "--wait"))[::2] == (1, "lcdui: Failed: division by zero\n")
        assert await ctl("run", "fail") == (0, "", "")
        monkeypatch.setattr("lcdui._remote.shell._TIME_TO_ANSWER", 0)
        monkeypatch.setattr(control, "_PATIENCE", 0.5)  # Work may take longer than an answer.
        assert await ctl("run", "slow", "--wait") == (0, "", "") and ended[-1] == 0


async def test_wait_fails_if_the_app_stops_first(ctl):
    async def forever():
        app.exit()
        await anyio.sleep_forever()

    async with serving(Action("Go", forever, key="go")) as app:
        status, _, reason = await ctl("run", "go", "--wait")
    assert status == 1 and ("Cancelled" in reason or "has stopped" in reason)


async def test_an_app_that_was_stuck_does_not_obey_a_shell_that_has_given_up(monkeypatch):
    monkeypatch.setattr(control, "_PATIENCE", 0.1)
    async with serving(fan := Toggle("Fan", key="fan"), lamp := Toggle("Lamp", key="lamp")):
        with pytest.raises(LcduiError, match="does not answer"):
            next(control.send("set", key="fan", value=True))  # It blocks the app's own loop.
        with connection() as plain:  # One that names no time is obeyed, even once it has gone.
            plain.sendall(
                json.dumps({"command": "set", "key": "lamp", "value": 1}).encode() + b"\n"
            )
        await until(lambda: lamp.value)
        assert not fan.value


async def test_a_handle_of_ones_own_can_tell_of_its_work(ctl):
    class Pump(Item, Handle):
        type, key, work = "action", "pump", None

        def remote_handle(self):
            return self

        def describe(self):
            return {"label": "Pump", "hidden": False, "disabled": False}

        def run(self, *, confirmed):
            self.work = pool.submit(lambda: time.sleep(0.05) or int("dry"))

        def latest_work(self):
            return self.work

    with ThreadPoolExecutor() as pool:
        async with serving(Pump("Pump")):
            status, _, reason = await ctl("run", "pump", "--wait")
    assert status == 1 and "'dry'" in reason

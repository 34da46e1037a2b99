"""Each way to end, against each kind of callback. The heater must be off afterwards."""

import asyncio
import signal
import subprocess
import sys
from contextlib import nullcontext

import anyio
import pytest

from lcdui import Hold
from lcdui.testing import Pilot, virtual_clock
from tests.app.heaters import KINDS, ON_A_SCREEN, TASKS, Heater, default_signals, heating_app

pytestmark = pytest.mark.filterwarnings("error")


async def fail():
    raise OSError("no sensor")


async def cancel_again_and_again(serving):
    for _ in range(20):
        serving.cancel()
        await asyncio.sleep(0)


# What ends it, given the app, its task and its scope; and what `serve` then raises.
WHOLE_APP = {
    "exit": (lambda app, *_: app.exit(), None),
    "status": (lambda app, *_: app.exit("No water", status=3), SystemExit),
    "sys.exit": (lambda app, *_: app.start_task(sys.exit, 3), SystemExit),
    "critical": (lambda app, *_: app.start_task(fail, critical=True), OSError),
    "scope": (lambda app, serving, scope: scope.cancel(), None),
    "cancel": (lambda app, serving, scope: serving.cancel(), asyncio.CancelledError),
    "cancels": (lambda app, serving, _: cancel_again_and_again(serving), asyncio.CancelledError),
}


@pytest.mark.asyncio
@pytest.mark.parametrize("way", WHOLE_APP)
@pytest.mark.parametrize("kind", KINDS)
async def test_the_app_ends(kind, way, caplog):
    (end, raised), scope = WHOLE_APP[way], anyio.CancelScope()
    app, is_hot = heating_app(kind, heater := Heater())

    async def serve():
        with scope, pytest.raises(raised) if raised else nullcontext():
            await app.serve()

    with virtual_clock(patience=0.1 if kind == "critical_thread" else 5):
        serving = asyncio.create_task(serve())
        await is_hot.wait()
        asked_at = anyio.current_time()
        if asyncio.iscoroutine(ending := end(app, serving, scope)):
            await ending
        await serving
        assert anyio.current_time() - asked_at < 1
    assert heater.is_on is False
    assert len(caplog.records) == (way == "critical")


# `asyncio.run` itself cancels such tasks twice as it ends: directly, and through their parent.
OWN_TASKS = ("gathered", "in_a_task_group")


@pytest.mark.parametrize("kind", [each for each in KINDS if each not in OWN_TASKS])
def test_main_returns_while_the_app_runs(kind, caplog):
    async def main():
        app, is_hot = heating_app(kind, heater)
        main.serving = asyncio.create_task(app.serve())
        await is_hot.wait()

    heater = Heater()
    asyncio.run(main())
    assert (heater.is_on, caplog.records) == (False, [])


PARTS = [
    *((kind, "task.cancel") for kind in TASKS),
    *((kind, "long press") for kind in ON_A_SCREEN),
    *((kind, "long press, then exit") for kind in ON_A_SCREEN),
    *((kind, "screen.close") for kind in ("screen_task", "live_text", "source", "while_shown")),
]


@pytest.mark.asyncio
@pytest.mark.parametrize(("kind", "way"), PARTS)
async def test_a_part_of_it_ends(kind, way, caplog):
    app, _ = heating_app("plain_on_stop", Heater())
    async with Pilot(app) as pilot:
        task = KINDS[kind](app, heater := Heater())
        await pilot.wait(1)
        assert heater.is_on
        if way == "task.cancel":
            task.cancel()
            await anyio.sleep(0.005)
            task.cancel()
        elif way == "screen.close":
            app.screen.close()
        else:
            app.post(Hold())
        if way.endswith("exit"):
            await anyio.sleep(0.005)
            app.exit()
        await pilot.wait(0.5)
        assert (heater.is_on, pilot.running) == (False, not way.endswith("exit"))
    assert caplog.records == []


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_ends_a_real_process(number, pytestconfig):
    with subprocess.Popen(
        [sys.executable, "-m", "tests.app.heaters", *KINDS],
        cwd=pytestconfig.rootpath,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=default_signals,
    ) as process:
        try:
            for kind in KINDS:
                assert process.stdout.readline() == "on\n"
                process.send_signal(number)
                assert process.stdout.readline() == f"{kind} False\n"
            assert (*process.communicate(timeout=30), process.returncode) == ("", "", 0)
        finally:
            process.kill()

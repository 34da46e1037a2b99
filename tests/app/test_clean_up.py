"""The time that clean-up gets, `on_stop`, critical tasks, and `exit`."""

import asyncio
import json
import threading
import time

import anyio
import pytest

from lcdui import App, HardwareError, SpecError
from lcdui.testing import Emulator, Pilot
from lcdui.widgets import Action, Confirm, Label, Menu, Toggle
from tests.app.heaters import Heater

pytestmark = pytest.mark.asyncio
SMALL = "pcf8574,size=16x2"


async def dawdle():
    try:
        await anyio.sleep_forever()
    finally:
        try:
            await anyio.sleep(60)
        finally:
            await anyio.sleep(60)


@pytest.mark.parametrize("busy", [None, "Heating"])
async def test_clean_up_that_overruns_is_cancelled_for_good_and_named_once(busy, caplog):
    app = App(Menu(action := Action("Cook", dawdle, busy=busy)), stop_timeout=2)
    async with Pilot(app, SMALL) as pilot:
        await pilot.press()
        await pilot.hold() if busy else app.exit()
        await pilot.wait(1.3)
        assert action.running and not caplog.records
        await pilot.wait(1)
        assert (action.running, pilot.running) == (False, bool(busy))
    [line] = caplog.messages
    assert line.startswith("dawdle has not ended 2 s after it was cancelled")


async def test_an_action_that_is_cleaning_up_cannot_start_again_and_the_menu_works():
    runs = []

    async def cook():
        runs.append(1)
        try:
            await anyio.sleep_forever()
        finally:
            await anyio.sleep(3)

    app = App(Menu(Action("Cook", cook, busy="Heating"), Toggle("Lamp")))
    async with Pilot(app, SMALL) as pilot:
        await pilot.press()
        await pilot.hold()
        await pilot.press()
        await pilot.choose("Lamp")
        pilot.expect(..., "▶Lamp         on")
        await pilot.wait(5)
        assert runs == [1]
        await pilot.choose("Cook")
        assert runs == [1, 1]


async def test_a_slow_stop_shows_its_clean_up_and_takes_no_input():
    app = App(Menu(lamp := Toggle("Lamp")))

    @app.on_stop
    async def cool():
        await anyio.sleep(1)
        async with app.showing(Label("Cooling")):
            await anyio.sleep(2)

    async with Pilot(app, SMALL) as pilot:
        app.exit("Bye")
        await pilot.press()
        await pilot.wait_for("Cooling", within=2)
        await pilot.wait_for("Bye", within=3)
    assert lamp.value is False


async def test_shielded_code_is_not_broken_into_and_may_outlast_the_timeout():
    steps, app = [], App(Label(), stop_timeout=1)

    async def dose():
        try:
            with anyio.CancelScope(shield=True):
                await anyio.sleep(0.5)
                steps.append("dosed")
            await anyio.sleep(0)
            steps.append("not cancelled")
        finally:
            await anyio.sleep(0.1)
            with anyio.CancelScope(shield=True):
                await anyio.sleep(30)
                steps.append("rinsed")

    app.start_task(dose)
    app.on_stop(lambda: steps.append("on_stop"))
    async with Pilot(app, SMALL):
        pass
    assert steps == ["dosed", "on_stop", "rinsed"]


@pytest.mark.parametrize("way", ["exit", "cancel its screen", "return", "raise"])
@pytest.mark.parametrize("shape", ["finally", "context manager"])
async def test_a_cancellation_spares_clean_up_that_has_begun_by_itself(way, shape):
    class Heating:
        async def __aenter__(self):
            await heater.switch(True)

        async def __aexit__(self, *_):
            await anyio.sleep(1)
            await heater.switch(False)

    def end(screen):
        {"exit": app.exit, "cancel its screen": screen.cancel}.get(way, lambda: None)()
        if way == "raise":
            raise OSError("no water")

    async def cook():
        async with app.showing(Label(), cancellable=True) as screen:
            if shape == "context manager":
                async with Heating():
                    return end(screen)
            try:
                await heater.switch(True)
                return end(screen)
            finally:
                await anyio.sleep(1)
                await heater.switch(False)

    app, heater = App(Label()), Heater()
    app.start_task(cook)
    async with Pilot(app, SMALL):
        await anyio.sleep(0.1)
        assert heater.is_on
    assert heater.is_on is False


@pytest.mark.parametrize(("place", "delay"), [("finally", 2.5), ("except", 0), ("while", 0)])
async def test_a_loop_that_only_looks_like_clean_up_is_still_cancelled_once(place, delay, caplog):
    async def regulate():
        try:
            await heater.switch(True)
            while place == "while" and not await anyio.sleep(60):
                pass
            try:
                raise OSError
            except OSError:
                await anyio.sleep(60 * (place == "except"))
            finally:
                if place == "finally":
                    await anyio.sleep(60)
        finally:
            await heater.switch(False)

    heater = Heater()
    async with Pilot(app := App(Label()), SMALL) as pilot:
        task = app.start_task(regulate)
        await pilot.wait(1)
        task.cancel()
        await pilot.wait(delay + 0.1)
        assert (task.done, heater.is_on, caplog.records) == (True, False, [])


async def test_a_loop_that_asks_does_not_hold_up_the_stop():
    async def ask_until_yes():
        while not await app.ask(Confirm("Again?")):
            app.exit("Bye")

    (app := App(Label())).start_task(ask_until_yes)
    async with Pilot(app, SMALL) as pilot:
        await pilot.press()
        await pilot.wait_for("Bye", within=1)


async def test_on_stop_can_repeat_a_change_that_the_stop_has_cancelled():
    (heater := Heater()).is_on = True
    app = App(Menu(toggle := Toggle("Heat", True, on_change=heater.switch)))
    app.on_stop(lambda: toggle.change(False))
    async with Pilot(app, SMALL):
        toggle.change(False)
    assert heater.is_on is False


async def test_a_critical_task_cleans_up_only_once_its_thread_has_returned():
    def switch_on():
        while not app.stopping:
            time.sleep(0.005)
        time.sleep(0.02)
        heater.is_on = True

    async def cook():
        try:
            await app.call(switch_on)
        finally:
            heater.is_on = False
            steps.append("off")

    app, heater, steps = App(Label()), Heater(), []
    app.start_task(cook, critical=True)
    async with Pilot(app, SMALL, patience=0.2):
        pass
    time.sleep(0.05)
    assert (heater.is_on, steps) == (False, ["off"])


async def test_time_outs_work_in_clean_up_and_round_a_showing_block():
    steps = []
    async with Pilot(app := App(Label("Home")), SMALL) as pilot:
        with anyio.move_on_after(1):
            async with app.showing(Label()):
                await anyio.sleep_forever()
        async with app.showing(Label(), cancellable=True) as screen:
            try:
                screen.cancel()
                await anyio.sleep_forever()
            finally:
                with anyio.move_on_after(1):
                    await anyio.sleep_forever()
                await anyio.sleep(1)
                steps.append("off")
        await pilot.wait(10)
        pilot.expect("Home")
    assert (steps, asyncio.current_task().cancelling()) == (["off"], 0)


async def test_on_stop_functions_run_last_first_whatever_the_others_do(tmp_path, caplog):
    steps, release, path = [], threading.Event(), tmp_path / "s.json"
    app = App(Label("Running"), stop_timeout=1)

    async def task():
        try:
            await anyio.sleep_forever()
        finally:
            await anyio.sleep(0.5)
            steps.append("task")

    @app.on_stop
    def first():
        app.settings["hours"] = 7
        steps.append(("first", pilot.text.strip()))

    app.on_stop(lambda: 1 / 0)
    app.on_stop(anyio.sleep_forever)
    app.on_stop(release.wait)
    app.on_stop(lambda: steps.append("last"))
    app.on_stop(first)
    app.start_task(task)
    app.on_stop(lambda: steps.append("very last"))
    try:
        async with Pilot(app, SMALL, state=path, patience=0.2) as pilot:
            pass
    finally:
        release.set()
    assert steps == ["task", "very last", ("first", "Running"), "last"]
    assert [line.split()[0] for line in caplog.messages] == ["Event.wait", "sleep_forever", "a"]
    assert pilot.text.strip() == "Stopped"
    assert json.loads(path.read_text())["values"] == {"hours": 7}


@pytest.mark.parametrize(
    ("hardware", "error"),
    [
        ({"display": "pcf8574,bus=250"}, HardwareError),
        ({"display": Emulator(), "inputs": "encoder,a=4,b=5;button,pin=4,name=x"}, SpecError),
        ({"display": Emulator(), "mqtt": "ftp://localhost"}, Exception),
    ],
)
async def test_on_stop_runs_at_each_start_that_fails(hardware, error, tmp_path):
    app = App(Label(), state=tmp_path / "s.json", **hardware)
    app.on_stop(lambda: app.settings.update(stops=app.settings.get("stops", 0) + 1))
    for stops in 1, 2:
        with pytest.raises(error):
            await app.serve()
        assert json.loads(app.settings.path.read_text())["values"] == {"stops": stops}


def read_probe():
    raise OSError(5, "no probe")


async def await_what_is_cancelled():
    (future := asyncio.Future()).cancel()
    await future


@pytest.mark.parametrize("function", [read_probe, await_what_is_cancelled])
@pytest.mark.parametrize("timer", [False, True])
async def test_a_critical_failure_stops_the_app_and_stays_on_the_glass(function, timer):
    app, heater = App(Label("All is well")), Heater()
    app.start_task(heater.heat)
    with pytest.raises(Exception, match=r"no probe|was cancelled"):
        async with Pilot(app) as pilot:
            await pilot.wait(1)
            if timer:
                app.every(1, function, critical=True)
            else:
                app.screen.start_task(function, critical=True)
            await pilot.wait(10)
    pilot.expect_text("Error: no probe" if function is read_probe else "was cancelled")
    assert not heater.is_on


async def test_the_exit_gives_up_on_a_critical_function_after_the_timeout(caplog):
    release, app = threading.Event(), App(Label(), stop_timeout=2)
    app.start_task(release.wait, critical=True)
    try:
        async with Pilot(app, SMALL, patience=0.05) as pilot:
            assert not app.stopping
            app.exit()
            assert app.stopping
            await pilot.wait(1)
            assert pilot.running
            await pilot.wait(1.5)
            assert (pilot.running, app.stopping) == (False, True)
    finally:
        release.set()
    [line] = caplog.messages
    assert line.startswith("Event.wait has not ended")


async def test_exit_takes_a_status_and_refuses_one_as_its_message():
    async with Pilot(app := App(Label()), SMALL) as pilot:
        with pytest.raises(TypeError, match=r"app\.exit\(status=1\)"):
            app.exit(1)
        with pytest.raises(ValueError, match="0 to 255"):
            app.exit(status=256)
        app.exit("No water", status=2)
        await pilot.wait_for("No water")
    assert pilot.exit_code == 2
    with pytest.raises(TypeError, match="gets no arguments"):
        app.on_stop(lambda heater: None)
    with pytest.raises(ValueError, match="stop_timeout"):
        App(Label(), stop_timeout=0)


async def test_an_exit_counts_for_the_next_run_unless_the_last_runs_thread_makes_it():
    app, release, exited = App(Label("Running")), threading.Event(), threading.Event()
    async with Pilot(app, SMALL, patience=0.05):
        app.start_task(lambda: (release.wait(), app.exit("Stale"), exited.set()))
        await anyio.sleep(1)
    release.set()
    exited.wait()
    async with Pilot(app, SMALL) as pilot:
        assert (pilot.text.strip(), app.stopping) == ("Running", False)
    app.exit("Too soon")
    async with Pilot(app, SMALL) as pilot:
        assert (pilot.text.strip(), pilot.running) == ("Too soon", False)

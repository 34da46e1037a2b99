"""Every way to stop, in real time: worker threads, a patched smbus2 and gpiozero's mock pins."""

import asyncio
import gc
import signal
import subprocess
import sys
import threading
import time
from itertools import count

import anyio
import pytest
from gpiozero import Device
from gpiozero.pins.mock import MockFactory

import lcdui
from lcdui import App, HardwareError
from lcdui._app.signals import stopping_on_signals
from lcdui.widgets import Label
from tests.benchmark.wire import Wire

KNOB = "encoder,a=17,b=27,button=22"
pytestmark = pytest.mark.filterwarnings("error")


class Bus(Wire):
    handles = 0

    def __call__(self, bus):
        self.handles += 1
        return self

    def close(self):
        self.handles -= 1

    @property
    def text(self):
        return "".join(self.panel.rows).strip()

    @property
    def released(self):
        return not self.handles and not any(Device.pin_factory._reservations.values())


@pytest.fixture
def bus(monkeypatch, caplog):
    bus = Bus()
    monkeypatch.setattr("smbus2.SMBus", bus)
    monkeypatch.setattr(Device, "pin_factory", MockFactory())
    monkeypatch.setattr("lcdui._wiring.board.Board.sleep", lambda _, time: bus.panel.sleep(time))
    bus.paced = False
    yield bus
    gc.collect()
    assert caplog.get_records("call") + caplog.records == []


async def serve_briefly(bus):
    app = App(Label("Running"), display=bus.spec, inputs=KNOB)
    app.start_task(anyio.sleep_forever)
    app.after(0, app.exit)
    await app.serve()


async def show_briefly(bus):
    async with lcdui.open_display(bus.spec) as lcd:
        await lcd.show("Running")


@pytest.mark.parametrize("program", [serve_briefly, show_briefly])
@pytest.mark.parametrize("way", ["once", "again and again", "scope"])
def test_cancelling_at_any_turn_of_the_loop_releases_the_bus_and_the_pins(bus, program, way):
    async def cancel_after(turns):
        scope = anyio.CancelScope()

        async def scoped():
            with scope:
                await program(bus)

        task = asyncio.create_task(scoped())
        for _ in range(turns):
            await asyncio.sleep(0)
            time.sleep(0.0002)  # A worker thread's turn.
        if task.done():
            return task.result() or "finished"
        scope.cancel() if way == "scope" else task.cancel()
        while not task.done():
            await asyncio.sleep(0)
            if way == "again and again":
                task.cancel()
        assert task.cancelled() or (way == "scope" and task.result() is None)
        assert bus.released, f"cancelled after {turns} turns"
        assert asyncio.all_tasks() == {asyncio.current_task()}
        return None

    next(turns for turns in count(1) if asyncio.run(cancel_after(turns)))


def test_an_app_that_main_leaves_running_still_says_farewell(bus):
    async def main():
        app = App(Label("Running"), display=bus.spec, inputs=KNOB)
        app.start_task(anyio.sleep_forever)
        task = asyncio.create_task(app.serve())
        while bus.text != "Running" and not task.done():
            await asyncio.sleep(0.01)

    asyncio.run(main())
    assert (bus.text, bus.released) == ("Stopped", True)


@pytest.mark.parametrize("error", [ValueError("mine"), SystemExit(3), KeyboardInterrupt()])
def test_what_a_block_raises_comes_out_as_itself(bus, error):
    async def main():
        with pytest.raises(type(error)) as caught:
            async with lcdui.open_display(bus.spec) as lcd:
                await lcd.show("Kept")
                raise error
        assert caught.value is error

    asyncio.run(main())
    assert (bus.text, bus.released) == ("Kept", True)


@pytest.mark.asyncio
async def test_an_exit_that_comes_before_the_app_has_started_is_not_lost(bus):
    app = App(Label("Running"), display=bus.spec)
    task = asyncio.create_task(app.serve())
    app.exit("Too soon")
    await asyncio.wait_for(task, 5)
    assert bus.text == "Too soon"


@pytest.mark.asyncio
async def test_the_status_and_the_message_survive_a_second_exit(bus):
    app = App(Label("Running"), display=bus.spec)

    async def give_up():
        app.exit("No water")
        sys.exit(3)

    async def tidy_up():
        try:
            await anyio.sleep_forever()
        finally:
            app.exit()

    app.start_task(tidy_up)
    app.start_task(give_up)
    with pytest.raises(SystemExit, match="3"):
        await app.serve()
    assert bus.text == "No water"


@pytest.mark.asyncio
async def test_a_task_that_a_thread_asks_for_during_start_up_is_started(bus):
    app = App(Label("Running"), display=bus.spec)
    ran, asked = [], []

    async def note(number):
        ran.append(number)

    def ask():
        while bus.text != "Running":
            asked.append(len(asked))
            app.start_task(note, asked[-1])
            time.sleep(0.0005)
        app.after(0.05, app.exit)

    threading.Thread(target=ask, daemon=True).start()
    await asyncio.wait_for(app.serve(), 5)
    assert sorted(ran) == asked != []


@pytest.mark.asyncio
async def test_a_signal_that_arrives_doubled_is_one_request_and_a_later_one_insists(monkeypatch):
    stops, now = [], time.monotonic()
    with monkeypatch.context() as patch, stopping_on_signals(lambda: stops.append(1)):
        patch.setattr(time, "monotonic", lambda: now)
        try:
            signal.raise_signal(signal.SIGTERM)
            signal.raise_signal(signal.SIGTERM)
        except KeyboardInterrupt:
            pytest.fail("`timeout` signals both the program and its group")
        now += 1
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    await asyncio.sleep(0)
    assert stops == [1]


ABSENT = """
import lcdui, lcdui.widgets
app = lcdui.App(lcdui.widgets.Label(), display="pcf8574,bus=250")
"""


def errors_of(program):
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.returncode == 1
    return result.stderr


def test_absent_hardware_ends_a_script_with_one_line():
    [line] = errors_of(ABSENT + "app.run()").splitlines()
    assert line.startswith("HardwareError: ")
    assert "/dev/i2c-250 does not exist" in line


def test_a_program_may_catch_it_and_its_own_errors_keep_their_traceback(monkeypatch):
    assert "Traceback" in errors_of(ABSENT + "try: app.run()\nexcept lcdui.HardwareError: 1 / 0")
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    with pytest.raises(HardwareError) as caught:
        App(Label(), display="pcf8574,bus=250").run()
    assert isinstance(caught.value.__cause__, OSError)


STUCK = """
import asyncio, time, smbus2
from lcdui import App
from lcdui.widgets import Label
from tests.benchmark.wire import Wire

async def blocks():
    print(flush=True)
    time.sleep(1000)

async def swallows():
    print(flush=True)
    while True:
        try:
            await asyncio.sleep(1)
        except BaseException:
            pass

smbus2.SMBus = wire = Wire()
app = App(Label("Running"), display=wire.spec)
app.after(0.1, {task})
app.run()
"""


@pytest.mark.parametrize(("task", "signals"), [("blocks", 2), ("swallows", 3)])
def test_insisting_ends_a_program_whose_task_will_not_stop(task, signals, pytestconfig):
    command = [sys.executable, "-c", STUCK.format(task=task)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, cwd=pytestconfig.rootpath, **pipes) as process:
        try:
            process.stdout.readline()
            for _ in range(signals):
                time.sleep(0.8)  # Python can miss a signal that comes just as a sleep begins.
                process.send_signal(signal.SIGINT)
            assert process.wait(30) == -signal.SIGINT
        finally:
            process.kill()

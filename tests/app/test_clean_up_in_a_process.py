"""What only a real process shows of a stop: its status, further signals, and a reload."""

import signal
import time

from tests.apps.kiosk.processes import lcdui, python

SCRIPT = """
import asyncio, time
from lcdui import App
from lcdui.widgets import Label

app = App(Label("Running"), stop_timeout={timeout})
app.on_stop(lambda: print("on_stop"))

async def slow():
    try:
        print("heating")
        await asyncio.sleep(1000)
    finally:
        print("cooling")
        await asyncio.sleep({cooling})
        print("cold")

async def swallows():
    while True:
        try:
            print("heating")
            await asyncio.sleep(1000)
        except:
            time.sleep(0.01)

async def blocks():
    print("heating")
    time.sleep(1000)

async def fails():
    raise ValueError("no probe")

app.start_task({task}, critical=True)
app.run()
"""


def script(task, timeout=30, cooling=1.5):
    return SCRIPT.format(task=task, timeout=timeout, cooling=cooling)


def test_a_critical_failure_gives_the_script_status_1():
    with python("-c", script("fails")) as process:
        assert process.finish() == 1
    assert all(words in process.output for words in ("on_stop", "Error: no probe", "in fails"))


def test_a_second_signal_spares_clean_up():
    with python("-c", script("slow")) as process:
        process.expect("heating")
        process.process.terminate()
        process.expect("cooling")
        time.sleep(0.4)
        process.process.terminate()
        for words in "still cleaning up", "cold", "on_stop":
            process.expect(words)
        assert process.finish() == 0


def test_on_stop_runs_after_a_second_signal_has_broken_into_blocking_code():
    with python("-c", script("blocks")) as process:
        process.expect("heating")
        for _ in range(2):
            time.sleep(0.5)
            process.process.terminate()
        process.expect("on_stop")
        assert process.finish() == -signal.SIGINT


def test_a_loop_that_swallows_every_cancellation_never_runs_again():
    with python("-c", script("swallows", timeout=0.2)) as process:
        process.expect("heating")
        process.process.terminate()
        assert process.finish() == 0
    assert "swallows has not ended" in process.output
    assert "heating" not in process.output.split("on_stop")[1]


def test_a_reload_waits_for_clean_up(tmp_path):
    (path := tmp_path / "cooker.py").write_text(script("slow", cooling=7))
    with lcdui("run", path, "--reload") as process:
        process.expect("heating")
        path.write_text(script("slow", cooling=0))
        for words in "cold", "on_stop", "heating":
            process.expect(words)

"""The benchmark's own parts work. Nothing here depends on how fast they are."""

import logging
import subprocess
import sys
from functools import partial

import pytest

from tests.benchmark import status, status_page
from tests.benchmark.contenders import CONTENDERS, frame_costs
from tests.benchmark.frames import FRAMES
from tests.benchmark.soak import soak

pytestmark = pytest.mark.asyncio


@pytest.mark.parametrize(("name", "size"), [("lcdui", 11), ("luma.lcd", 24), ("RPLCD", 336)])
async def test_each_contender_draws_the_frame_that_is_measured(name, size):
    frames = {"clock": FRAMES["a clock digit"]}
    cost = (await frame_costs(CONTENDERS[name], 100_000, frames, repeats=1))["clock"]
    assert (cost.right, cost.bytes) == (True, size)


@pytest.mark.parametrize("name", ["lcd4linux", "lcdui"])
async def test_both_programs_draw_the_status_page(name, require_tool):
    if name == "lcdui":
        command = partial(status_page.lcdui, status_page.FEEDS)
    else:
        command = partial(status_page.lcd4linux, require_tool(name, f"/usr/sbin/{name}"))
    with status.driving(command) as (_, far_end):
        await status.page_on(far_end.panel, 20)
        *rows, _ = far_end.panel.rows
    assert not status_page.shows_the_page([*rows, "Up 1"])


async def test_the_cpu_time_of_a_thread_that_has_ended_and_of_a_child_is_counted():
    script = """if True:
        import os, threading, time
        def spin():
            while time.thread_time() < 0.1: pass
        if parent := os.fork():
            (thread := threading.Thread(target=spin)).start()
            thread.join()
        else:
            spin()
        os.write(1, b".")
        os.read(0, 1)
        if parent: os.wait()
    """
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-S", "-c", script], **pipes) as process:
        process.stdout.read(2)
        assert status.cpu_time(process.pid) >= 0.2


async def test_use_and_faults_leave_no_tasks_or_memory_behind(caplog):
    caplog.set_level(logging.CRITICAL + 1, "lcdui")  # Kept records would count as growth.
    _, second, third = await soak(periods=3, hours=15, hour=60)
    assert third.tasks == second.tasks
    assert third.blocks - second.blocks < 500

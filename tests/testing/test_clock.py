import asyncio
import socket
import sys
import threading
import time

import anyio
import anyio.to_thread
import pytest

from lcdui import LcduiError
from lcdui.testing import virtual_clock

pytestmark = pytest.mark.asyncio
PATIENT = 60  # However loaded the machine is.


async def test_time_jumps_from_timer_to_timer_in_order():
    woke = []

    async def sleep(seconds):
        await asyncio.sleep(seconds)
        woke.append(clock.now - started)

    with virtual_clock() as clock, virtual_clock() as inner:
        started = clock.now
        await asyncio.gather(sleep(86_400), sleep(0.5), sleep(1800))
    assert woke == pytest.approx([0.5, 1800, 86_400])
    assert inner is clock


@pytest.mark.parametrize(
    "work",
    [
        lambda: asyncio.to_thread(time.sleep, 0.05),
        lambda: anyio.to_thread.run_sync(time.sleep, 0.05),
        lambda: anyio.run_process([sys.executable, "-c", "import time; time.sleep(0.05)"]),
    ],
    ids=["asyncio thread", "anyio thread", "subprocess"],
)
async def test_time_stands_still_for_work_that_a_task_awaits(work):
    with virtual_clock(patience=PATIENT) as clock, anyio.fail_after(0.001):
        started = clock.now
        await work()
        assert clock.now == started


async def test_data_on_a_socket_is_read_before_time_moves():
    ours, theirs = socket.socketpair()
    reader, writer = await asyncio.open_connection(sock=ours)
    with theirs, virtual_clock(), anyio.fail_after(0.001):
        theirs.sendall(b"hello\n")
        assert await reader.readline() == b"hello\n"
    writer.close()
    await writer.wait_closed()


async def test_a_hung_thread_is_waited_for_only_so_long():
    release = threading.Event()
    try:
        with virtual_clock(patience=0.05), pytest.raises(TimeoutError):
            await asyncio.wait_for(asyncio.to_thread(release.wait), 30)
    finally:
        release.set()


async def test_a_task_that_never_waits_is_passed_over():
    async def poll():
        while True:
            await asyncio.sleep(0)

    with anyio.fail_after(PATIENT), virtual_clock(patience=0.05) as clock:
        task, started = asyncio.create_task(poll()), clock.now
        await clock.idle()
        await asyncio.sleep(1000)
        task.cancel()
    assert clock.now - started == pytest.approx(1000)


async def test_a_time_out_around_the_block_counts_real_time():
    with anyio.move_on_after(PATIENT) as guard:
        with virtual_clock():
            await anyio.sleep(100 * PATIENT)
        await anyio.sleep(0.01)
    assert not guard.cancelled_caught
    with pytest.raises(TimeoutError), anyio.fail_after(0.05), virtual_clock():
        await anyio.Event().wait()


async def test_timers_that_outlive_the_block_keep_the_time_they_had_left():
    loop = asyncio.get_running_loop()
    before, inside = asyncio.Event(), asyncio.Event()
    loop.call_later(0.2, before.set)
    with virtual_clock() as clock:
        await asyncio.sleep(1800)
        loop.call_later(0.01, inside.set)
        distant = loop.call_later(1000, pytest.fail)
    assert loop.time() >= clock.now
    assert distant.when() - loop.time() == pytest.approx(1000, abs=PATIENT)
    with anyio.fail_after(PATIENT):
        await asyncio.gather(before.wait(), inside.wait())


async def test_it_says_that_it_needs_a_loop():
    with pytest.raises(LcduiError, match="async test"):
        await asyncio.to_thread(virtual_clock().__enter__)

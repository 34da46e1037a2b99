"""Remotes on a whole app: their latency, a long menu, and a flood."""

import os
import subprocess
import sys
import time
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from unittest.mock import patch

import anyio
import anyio.to_thread

from lcdui import App
from lcdui._remote import place
from lcdui.control import send
from lcdui.widgets import Column, Label, Menu, Number
from tests.benchmark.appliance import detents, latencies, menu, running
from tests.benchmark.wire import Wire

_FLOOD = """
import socket, sys, time
client = socket.socket(socket.AF_UNIX)
client.connect(sys.argv[1])
started = time.perf_counter()
for number in range(10**9):
    client.sendall(b'{"command": "set", "key": "n", "value": %d}\\n' % (number % 10))
    assert b"result" in client.recv(100)
    time.sleep(max(0, started + number / 1000 - time.perf_counter()))
    print(flush=True)
"""


@asynccontextmanager
async def controlled(root, wire):
    with TemporaryDirectory() as folder, patch.dict(os.environ, LCDUI_SOCKETS=folder):
        state = Path(folder) / "settings.json"
        async with running(App(root, control="bench", state=state), wire, ",refresh=0"):
            yield state


def digit(on_change=None):
    return Number("N", 0, 9, 9, key="n", on_change=on_change)


def shows_digit(ddram, number):
    return ord(str(number % 10)) in ddram[:20]


async def set_to_glass(count):
    def act(number):
        next(send("set", key="n", value=number % 10))

    wire = Wire()
    async with controlled(Menu(digit()), wire):
        return await anyio.to_thread.run_sync(latencies, wire, act, shows_digit, count)


def _seconds(act, count):
    samples = []
    for _ in range(count):
        started = time.perf_counter()
        act()
        samples.append(time.perf_counter() - started)
    return median(samples)


async def listing(count):
    """Seconds for a client to have 1,000 settings, and for a whole `lcdui ctl get`."""

    def list_all():
        assert len(next(send("list"))) == 1000

    def get_one():
        command = [sys.executable, "-m", "lcdui", "ctl", "get", "n0"]
        assert subprocess.check_output(command) == b"0\n"

    items = [Number(f"Setting {n}", 0, 9, key=f"n{n}") for n in range(1000)]
    async with controlled(Menu(*items), Wire()):
        return [await anyio.to_thread.run_sync(_seconds, act, count) for act in (list_all, get_one)]


@contextmanager
def _counting_writes(path):
    replace, writes = os.replace, []

    def counted(old, new):
        writes.extend([time.perf_counter()] * (Path(new) == path))
        replace(old, new)

    with patch("os.replace", counted):
        yield writes


async def flood(count):
    """Detents' latencies, commands a second, and writes of the settings file a second."""

    async def show(value):
        heading.text = value

    wire, heading = Wire(), Label()
    async with controlled(Column(heading, Menu(*menu().items, digit(show))), wire) as state:
        command = [sys.executable, "-c", _FLOOD, place.running_apps()["bench"]]
        with (
            open(state.with_name("sent"), "w+") as sent,
            _counting_writes(state) as writes,
            subprocess.Popen(command, stdout=sent) as client,
        ):
            await anyio.sleep(0.3)
            before, started = os.path.getsize(sent.name), time.perf_counter()
            try:
                samples = await detents(wire, count)
            finally:
                client.terminate()
            rate = (os.path.getsize(sent.name) - before) / (time.perf_counter() - started)
    return samples, rate, (len(writes) - 1) / (writes[-1] - writes[0])

"""The figures for MQTT, through a real Mosquitto: `python -m tests.benchmark.mqtt`."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from statistics import median
from unittest.mock import patch

import anyio
import anyio.to_thread

from lcdui import App, Turn
from lcdui.widgets import Menu, Number
from tests.benchmark.appliance import detents, latencies, menu, running
from tests.benchmark.wire import Wire
from tests.remote.mqtt.rig import Mosquitto, until

FLOOD = """
import sys, time
from paho.mqtt.client import CallbackAPIVersion, Client
client = Client(CallbackAPIVersion.VERSION2)
client.connect("127.0.0.1", int(sys.argv[1]))
start = time.monotonic()
for number in range(60_000):
    time.sleep(max(0, start + number / 1000 - time.monotonic()))
    client.publish(sys.argv[2], number)
"""


@contextmanager
def flood(broker, topic):
    """1,000 commands a second, from a process of its own."""
    command = [sys.executable, "-c", FLOOD, str(broker.port), f"lcdui/shed/{topic}"]
    with subprocess.Popen(command) as sender:
        try:
            yield
        finally:
            sender.kill()


async def command_to_glass(broker, folder, count):
    wire, house = Wire(), await broker.house()
    app = App(Menu(Number("N", 0, 9, 9, key="n")), mqtt=broker.url, state=folder / "one.json")
    async with running(app, wire, ",refresh=0"):
        await house.sees("online")
        return await anyio.to_thread.run_sync(
            latencies,
            wire,
            lambda number: house.set("n", number % 10),
            lambda ddram, number: ord(str(number % 10)) in ddram[:20],
            count,
        )


async def detent_in_a_flood(broker, folder, count, topic="n/set"):
    """The latencies, with the flooded value on the glass, and the least time between writes."""
    writes, replace = [], os.replace

    def note(*args, **options):
        writes.append(time.monotonic())
        replace(*args, **options)

    wire, number, items = Wire(), Number("N", 0, 60_000, key="n"), menu()
    items.items = [number, *items.items]
    app = App(items, mqtt=broker.url, state=folder / "flood.json")
    async with running(app, wire, ",refresh=0"):
        app.post(Turn(1))
        with flood(broker, topic), patch("os.replace", note):
            await anyio.sleep(1)
            samples = await detents(wire, count)
            return samples, min((b - a for a, b in pairwise(writes)), default=None)


async def announcing(broker, folder):
    """From the first config of 1,000 settings to `online`."""
    house, times = await broker.house(), []
    house._client.on_message = lambda _, __, message: times.append(
        (time.perf_counter(), message.topic)
    )
    items = (Number(f"N{n}", 0, 9, key=f"n{n}") for n in range(1000))
    app = App(Menu(*items), mqtt=broker.url, state=folder / "many.json")
    async with running(app, Wire(), ",refresh=0"):
        await until(lambda: len(times) > 3000)
        return next(at for at, topic in times if topic == "lcdui/shed/availability") - times[0][0]


def figures(samples):
    picked = median(samples), samples[int(len(samples) * 0.95)], samples[-1]
    return "median {:.1f} ms, 95% {:.1f} ms, worst {:.1f} ms".format(*(1000 * s for s in picked))


async def main():
    async def measured(measure, *args):
        with tempfile.TemporaryDirectory() as folder:
            broker = Mosquitto(shutil.which("mosquitto") or "/usr/sbin/mosquitto", Path(folder))
            try:
                return await measure(broker.start(), Path(folder), *args)
            finally:
                broker.stop()

    obeyed, gap = await measured(detent_in_a_flood, 100)
    refused, _ = await measured(detent_in_a_flood, 100, "nothing/set")
    for row in (
        ("A command to the glass", figures(await measured(command_to_glass, 100))),
        ("A detent to the glass, in 1,000 commands a second", figures(obeyed)),
        ("The same, where every command is refused", figures(refused)),
        ("Least time between writes of the settings file", f"{gap:.2f} s"),
        ("Announcing 1,000 settings", f"{await measured(announcing):.2f} s"),
    ):
        print("|", " | ".join(row), "|")


if __name__ == "__main__":
    anyio.run(main)

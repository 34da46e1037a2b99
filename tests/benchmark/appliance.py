"""A whole app on the real driver, thread and pin callbacks: its latency, and its running costs."""

import queue
import random
import socket
import threading
import time
from contextlib import asynccontextmanager
from statistics import median
from unittest.mock import patch

import anyio
import anyio.to_thread
from gpiozero import Device
from gpiozero.pins.mock import MockFactory

from lcdui import App, Feed, launch_options
from lcdui.widgets import Action, Column, Label, Menu, Number, ProgressBar, Ticker, Toggle
from tests.benchmark.stalls import watching_loop
from tests.benchmark.wire import Wire

NEWS = "Fresh coffee all day, ground to order, with milk or without"
_ROW_STARTS = (0x00, 0x40, 0x14, 0x54)


def menu():
    return Menu(Action("Espresso", print), Number("Sugar", 0, 5), Toggle("Milk"))


@asynccontextmanager
async def running(app, wire, options=""):
    hardware = launch_options(display=wire.spec + options, inputs="encoder,a=17,b=27,button=22")
    with patch("smbus2.SMBus", wire), patch.object(Device, "pin_factory", MockFactory()), hardware:
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(app.serve)
            await anyio.sleep(0.5)
            yield
            app.exit()


def latencies(wire, act, is_shown, count):
    """From each act, at a random moment, to the chip's latching the last byte of its answer."""
    chip, pause = wire.panel._controllers[0], random.Random(1)
    latch, shown, samples = chip.write, threading.Event(), []

    def write(is_data, byte, now):
        latch(is_data, byte, now)
        if not shown.is_set() and is_shown(chip.ddram, len(samples)):
            samples.append(wire.real_time(now) - started)
            shown.set()

    shown.set()
    chip.write = write
    for number in range(count):
        time.sleep(pause.uniform(0.03, 0.09))
        started = time.perf_counter()
        shown.clear()
        act(number)
        if not shown.wait(5):
            raise TimeoutError("the glass never answered")
    return sorted(samples)


async def detents(wire, count):
    """Turn to and fro in a menu that begins on the second row."""

    def turn(number):
        first, second = (
            Device.pin_factory.pin(pin) for pin in (17, 27)[:: -1 if number % 2 else 1]
        )
        for edge in (first.drive_low, second.drive_low, first.drive_high, second.drive_high):
            edge()

    def has_moved(ddram, number):
        blank = [ddram[start] == 0x20 for start in _ROW_STARTS[1:3]]
        return blank == ([False, True] if number % 2 else [True, False])

    return await anyio.to_thread.run_sync(latencies, wire, turn, has_moved, count)


async def detent_to_glass(count, options):
    wire = Wire()
    async with running(App(Column(Ticker(NEWS, pause=0, interval=0.1), menu())), wire, options):
        return await detents(wire, count)


async def widget_set_to_glass(count):
    from lcdui.apps.lcdproc import Server

    server, wire = Server(port=0), Wire()
    app = App(server)
    app.start_task(server.serve)
    async with running(app, wire, ",refresh=0"):
        with socket.create_connection(("127.0.0.1", server.port)) as client:
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
            client.sendall(b"hello\nscreen_add s\nwidget_add s w string\n")
            await anyio.sleep(0.3)
            return await anyio.to_thread.run_sync(
                latencies,
                wire,
                lambda number: client.sendall(b"widget_set s w 1 2 %d\n" % (number % 10)),
                lambda ddram, number: ddram[0x40] == ord(str(number % 10)),
                count,
            )


async def put_to_bus(count):
    """From a `put` in another thread to the start of the transfer that carries its value."""
    level, wire, pause = Feed(), Wire(), random.Random(1)
    began, samples = queue.SimpleQueue(), []

    def puts():
        wire.before_transfer = lambda: began.put(time.perf_counter())
        for number in range(count):
            time.sleep(pause.uniform(0.03, 0.09))
            started = time.perf_counter()
            level.put(number % 10)
            while (when := began.get(timeout=5)) < started:
                pass
            samples.append(when - started)

    async with running(App(Column(Label(level), menu())), wire, ",refresh=0"):
        await anyio.to_thread.run_sync(puts)
    return sorted(samples)


async def cpu_per_frame(count):
    """Seconds of CPU to compose a frame of a ticker, a bar and a menu; and to get it to the bus."""
    bar, wire = ProgressBar(0, percent=True), Wire()
    heading = Label()
    app = App(Column(heading, bar, menu()))

    def change(number):
        heading.text, bar.value = (NEWS * 2)[number % len(NEWS) :][:20], number % 100 / 100

    async with running(app, wire, ",refresh=0"):
        driver, composing = app._runtime.driver, []
        for number in range(count):
            change(number)
            started = time.thread_time()
            steps = driver.backend.compositor.plan(
                driver.paint(), bridge=driver.backend.link.bridge
            )
            driver.backend.compositor.shadow.apply(steps)
            composing.append(time.thread_time() - started)
        wire.paced, wire.cpu = False, 0.0
        started = time.process_time()
        for number in range(count):
            change(number)
            await app.display.flush()
        return median(composing), (time.process_time() - started - wire.cpu) / count


async def idle_wakeups(seconds, options):
    async with running(App(menu()), Wire(), options):
        with watching_loop() as watch:
            await anyio.sleep(seconds)
        return watch.wakeups - 1  # One is the end of that sleep.


async def frames_in_a_flood(seconds):
    """Values put by a thread at 10,000 a second, and the frames that they cost, each second."""

    class Counted(Label):
        _frames = 0

        def render(self, canvas):
            self._frames += 1
            super().render(canvas)

    def flood():
        started = time.perf_counter()
        for number in range(int(seconds * 10_000)):
            level.put(number)
            if number % 10 == 0:
                time.sleep(max(0, started + number / 10_000 - time.perf_counter()))
        return number + 1, time.perf_counter() - started

    label = Counted(level := Feed())
    async with running(App(label), Wire()):
        label._frames = 0
        updates, elapsed = await anyio.to_thread.run_sync(flood)
        return updates / elapsed, label._frames / elapsed

"""A month of an appliance's life on the virtual clock: `python -m tests.benchmark.soak [DAYS]`."""

import asyncio
import gc
import logging
import random
import sys
import tempfile
import threading
from pathlib import Path
from typing import NamedTuple

import anyio

from lcdui import App
from lcdui.testing import Pilot
from lcdui.widgets import Action, Column, Label, Menu, Number, ProgressBar, Ticker, Toggle

HOUR = 3600


class Census(NamedTuple):
    blocks: int  # Allocated by Python, of any kind.
    tasks: int
    threads: int


def make_app():
    async def brew():
        bar = ProgressBar(0, percent=True)
        async with app.showing(Column(Label("Brewing"), bar)):
            for tenth in range(11):
                bar.value = tenth / 10
                await anyio.sleep(0.2)
        app.toast("Enjoy")

    async def minutes():
        return f"Up {anyio.current_time() // 60 % 1000:.0f} min"

    def fail():
        raise OSError("No beans")

    menu = Menu(
        Action("Brew", brew),
        Action("Grind", fail),
        Menu(Number("Sugar", 0, 5, key="sugar"), Toggle("Milk", key="milk"), title="Settings"),
    )
    home = Column(Label("Café 61°C ▲"), Label(minutes, every=60))
    app = App(
        home, menu=Column(Ticker("Fresh coffee all day, ground to order"), menu), home_after=20
    )
    return app


async def live_an_hour(pilot, chance, length):
    """A customer, a fault that must heal in 6 seconds, and quiet for the rest."""
    end, panel = anyio.current_time() + length, pilot.panel
    for _ in range(10):
        await chance.choice([pilot.press, pilot.press, pilot.hold, pilot.back])()
        await pilot.turn(chance.randint(-2, 3))
    pilot.app.alert("Descale", seconds=3)
    await anyio.sleep(30)
    if chance.random() < 0.1:
        panel.unplug()
        await anyio.sleep(10)
        panel.plug_in()
    else:
        faults = [panel.cut_power, panel.noise, panel.stray_pulse, lambda: panel.fail_after(50)]
        chance.choice(faults)()
    await pilot.wait(6)
    pilot.expect("Café 61°C ▲", ...)
    await anyio.sleep_until(end)


async def soak(periods, hours, *, hour=HOUR, report=lambda period, census: None):
    """A census after each period of some hours."""
    chance, counts = random.Random(1), []
    with tempfile.TemporaryDirectory() as folder:
        options = {"inputs": "encoder,a=17,b=27,button=22", "state": Path(folder, "state.json")}
        async with Pilot(make_app(), **options) as pilot:
            for period in range(1, periods + 1):
                for _ in range(hours):
                    await live_an_hour(pilot, chance, hour)
                await pilot.settle()
                gc.collect()
                tasks, threads = len(asyncio.all_tasks()), threading.active_count()
                counts.append(Census(sys.getallocatedblocks(), tasks, threads))
                report(period, counts[-1])
    return counts


if __name__ == "__main__":
    logging.disable()
    days = int(sys.argv[1]) if sys.argv[1:] else 30
    asyncio.run(
        soak(days, 24, report=lambda day, census: print(f"day {day}: {census}", flush=True))
    )

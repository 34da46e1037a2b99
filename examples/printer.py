"""A 3D printer's menu. The machine owns every value and limit, and a button stops it at once.

On a Pi: lcdui run printer.py --display pcf8574,size=20x4 --input encoder,a=17,b=27,button=22
--input button,pin=26,name=stop
"""

from functools import partial
from pathlib import Path

import anyio

from lcdui import App
from lcdui.widgets import (
    Action,
    Column,
    FilePicker,
    Heading,
    Menu,
    Number,
    ProgressBar,
    Reading,
)


class Printer:
    """Stands in for the firmware. Replace it with calls to yours."""

    def __init__(self) -> None:
        self.travel = {"X": 220, "Y": 220, "Z": 250}
        self.position = dict.fromkeys(self.travel, 0.0)
        self.hottest = {"Nozzle": 260, "Bed": 110}
        self.target = dict.fromkeys(self.hottest, 0)
        self.actual = dict.fromkeys(self.hottest, 21.0)
        self.progress: float | None = None  # None while it is not printing.

    def temperature(self, heater: str) -> str:
        self.actual[heater] += (max(21, self.target[heater]) - self.actual[heater]) / 4
        return f"{self.actual[heater]:.0f}/{self.target[heater]}°"

    def heat(self, heater: str, celsius: int) -> None:
        self.target[heater] = celsius

    def move(self, axis: str, mm: float) -> None:
        self.position[axis] = mm

    async def print(self, file: Path) -> bool:
        self.target, self.progress = {"Nozzle": 210, "Bed": 60}, 0.0
        while self.progress is not None and self.progress < 1:
            self.progress += 0.01
            await anyio.sleep(0.6)
        finished = self.progress is not None
        self.stop()
        return finished

    def stop(self) -> None:
        self.target, self.progress = dict.fromkeys(self.hottest, 0), None


printer = Printer()


def is_printing() -> bool:
    return printer.progress is not None


def jog(axis: str) -> Number[float]:
    return Number(
        axis,
        0.0,
        lambda: printer.travel[axis],
        step=0.1,
        unit=" mm",
        live=True,
        accelerate=False,
        source=lambda: printer.position[axis],
        on_change=partial(printer.move, axis),
        disabled=is_printing,
    )


def heater(name: str) -> Number[int]:
    return Number(
        name,
        0,
        lambda: printer.hottest[name],
        step=5,
        format=lambda celsius: f"{celsius}°C" if celsius else "off",
        source=lambda: printer.target[name],
        on_change=partial(printer.heat, name),
    )


async def start(file: Path) -> None:
    app.home()
    if await printer.print(file):
        app.alert(f"{file.stem} is done", alarm=True)
    else:
        app.alert("Print stopped")


stop = Action("Stop", printer.stop, hidden=lambda: not is_printing())
files = Path(__file__).with_name("prints")
menu = Menu(
    stop,
    FilePicker("Print", files, pattern="*.gcode", on_change=start, hidden=is_printing),
    Heading("Heat"),
    *map(heater, printer.hottest),
    Heading("Move"),
    *map(jog, printer.travel),
)
status = Column(
    Reading("Nozzle", partial(printer.temperature, "Nozzle")),
    ProgressBar(lambda: printer.progress or 0, percent=True, frame=True),
    Reading("Bed", partial(printer.temperature, "Bed")),
    Reading("Height", lambda: printer.position["Z"], format="{:.1f} mm"),
)
app = App(status, menu=menu, home_after=30, dim_after=120)
app.bind("stop", stop)
app.run()

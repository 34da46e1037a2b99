"""A radio with two knobs: one works the menu, and the other is always the volume.

On a Pi: lcdui run radio.py --display pcf8574 --input encoder,a=17,b=27,button=22
--input encoder,a=5,b=6,name=volume
"""

from functools import partial

import anyio

from lcdui import App, Widget
from lcdui.widgets import Action, Column, Label, Menu, ProgressBar, Slider, Ticker, icons

STATIONS = {
    "Jazz": "Late set: piano trios from the archive",
    "Talk": "The science hour, with listeners' questions",
    "Klassik": "Dvořák: Symphonie Nr. 9 „Aus der Neuen Welt“",
}
station, title = Label(), Ticker()
loudness = ProgressBar(label=icons.SPEAKER)


def tune(name: str) -> None:
    station.text, title.text = f"{icons.NOTE} {name}", STATIONS[name]


def play(name: str) -> None:
    tune(name)
    app.screen.close()


def set_volume(level: float) -> None:
    loudness.value = level / 20  # A real radio would also tell its mixer.


async def find_stations() -> list[Widget]:
    await anyio.sleep(1)  # A real radio would ask a directory.
    return [Action(name, partial(play, name)) for name in STATIONS]


volume = Slider("Volume", 0, 20, 8, live=True, on_change=set_volume, key="volume")
menu = Menu(volume, Menu(title="Stations", load=find_stations))
app = App(Column(station, title, loudness), menu=menu, home_after=20)
app.bind("volume", volume)

tune("Jazz")
app.start_task(lambda: set_volume(volume.value))  # Stored values are there once the app runs.
app.run()

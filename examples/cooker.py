"""A sous-vide cooker whose heater is off however a cook, or the program, ends.

As a service, also cover a kill: lcdui service cooker.py --after-stop "pinctrl set 26 op dl"
Only hardware covers a frozen Pi, so a real heater needs a thermal cut-out as well.
"""

import anyio

from lcdui import App
from lcdui.widgets import Action, Column, Label, Menu, Number, ProgressBar, Reading

TOO_HOT = 95


class Bath:
    """Stands in for a probe, and for a relay that takes a moment to switch."""

    celsius = 45.0
    is_heating = False

    async def heat(self, on: bool) -> None:
        await anyio.sleep(0.2)
        self.is_heating = on

    def read(self) -> float:
        self.celsius += 0.1 if self.is_heating else (20 - self.celsius) / 2000
        return self.celsius


async def cook() -> None:
    status, bar = Label(), ProgressBar(frame=True)
    seconds, started = minutes.value * 60, anyio.current_time()
    page = Column(status, bar, Label(), Label("Hold to cancel", align="center"))
    async with app.showing(page, cancellable=True, keep_awake=True) as screen:
        try:
            while (elapsed := anyio.current_time() - started) < seconds:
                status.text = f"Cooking {bath.celsius:.1f}°C"
                bar.value = elapsed / seconds
                await bath.heat(bath.celsius < target.value)
                await anyio.sleep(2)
        finally:  # After a long press, a signal or an error too.
            await bath.heat(False)
    if screen.cancelled:
        app.toast("Cancelled")
    else:
        app.alert("Ready", alarm=True)


def watch_probe() -> None:
    if bath.read() > TOO_HOT:
        raise RuntimeError("bath is too hot")


bath = Bath()
target = Number("Target", 40, 90, 56.5, step=0.5, unit="°C", key="target")
minutes = Number("Time", 5, 720, 90, step=5, unit=" min", key="minutes")
water = Reading("Water", lambda: bath.celsius, format="{:.1f}°C")
app = App(Menu(Action("Cook", cook), target, minutes, water, title="Sous vide"))


@app.on_stop
async def switch_off() -> None:
    """It also runs if no cook was under way, as when the panel is missing at the start."""
    await bath.heat(False)


app.every(1, watch_probe, critical=True)  # If it raises, the app stops and the glass says why.
app.run()

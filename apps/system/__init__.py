"""The system panel: this computer's address and health, and a safe way to switch it off."""

from functools import partial

from lcdui import App
from lcdui.apps.system import _pages as pages
from lcdui.apps.system._power import REBOOT, SHUT_DOWN, carry_out
from lcdui.apps.system._readings import Computer
from lcdui.widgets import Action, Carousel, Menu

__all__ = ["make_app"]

_READING_INTERVAL = 2.0


def make_app() -> App:
    """Pages that turn by time or by knob. A press opens the power menu."""
    computer = Computer()
    shown = (
        pages.NetworkPage(),
        pages.CpuPage(),
        pages.TemperaturePage(),
        pages.MemoryPage(),
        pages.DiskPage(),
        pages.UptimePage(),
    )

    def update() -> None:
        for page in shown:
            page.update(computer)

    menu = Menu(title="Power")
    app = App(Carousel(*shown), menu=menu, name="lcdui-system")
    for action in (REBOOT, SHUT_DOWN):
        menu.items.append(Action(action.label, partial(carry_out, app, action), confirm=True))
    app.every(_READING_INTERVAL, update)
    return app

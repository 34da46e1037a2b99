"""An app behind the browser panel, on loopback and in real time."""

import asyncio
import contextlib
import io
from dataclasses import dataclass

import anyio

from lcdui import App, Widget, launch_options
from lcdui._concurrency import background_tasks
from lcdui._driver.display import Display
from lcdui._driver.driver import Driver
from lcdui._input.inbox import Controls
from lcdui._views.monitor import Monitor
from lcdui._views.web import serve_web
from lcdui.testing import Emulator

PATIENCE = 30  # Only a failing test waits this long.
WIDEST = "gpio,size=40x4,rs=25,e=24,e2=5,d4=23,d5=17,d6=18,d7=22"


class Recorder(Widget):
    """Keeps the events that reach the app, and shows how many there were."""

    focusable = True

    def __init__(self):
        super().__init__()
        self.events = []

    def handle(self, event):
        self.events.append(event)
        return True

    def render(self, canvas):
        canvas.text(f"{len(self.events)} events")


@dataclass
class Served:
    url: str
    emulator: Emulator
    app: App | None = None
    display: Display | None = None

    @property
    def port(self):
        return int(self.url.split("/")[2].rpartition(":")[2])


async def until(condition):
    with anyio.fail_after(PATIENCE):
        while not condition():
            await asyncio.sleep(0.01)


@contextlib.asynccontextmanager
async def serving_app(root, spec="pcf8574,size=20x4", address="0", **options):
    app, emulator, printed = App(root, **options), Emulator(spec), io.StringIO()
    async with background_tasks() as tasks:
        with launch_options(display=emulator, web=address), contextlib.redirect_stdout(printed):
            tasks.start_soon(app.serve)
            await until(lambda: printed.getvalue() and any(map(str.strip, emulator.rows)))
        yield Served(printed.getvalue().split()[-1], emulator, app)


@contextlib.asynccontextmanager
async def serving_display(spec="pcf8574,size=20x4", address="0", *, as_real=False, post=None):
    """With `as_real`, the view is not told of the emulator, and so takes it for hardware."""
    emulator = Emulator(spec)
    driver = Driver(emulator.spec, emulator._board)
    display = Display(driver)
    monitor = Monitor(driver, None if as_real else emulator, post and Controls(post, lambda: None))
    async with driver.opened(), serve_web(monitor, address) as url, driver.running(display._paint):
        yield Served(url, emulator, display=display)

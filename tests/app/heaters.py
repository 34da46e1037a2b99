"""Every kind of callback, each of which switches a heater on and means to switch it off.

Run as a program, it has one app after another heat until it gets a signal.
"""

import asyncio
import signal
import sys
import time

import anyio

from lcdui import App, Feed, Press, Widget
from lcdui.testing import Emulator
from lcdui.widgets import Action, Label, Menu, Number, Toggle


class Heater:
    """It is on a network, so each order takes a while."""

    is_on = False

    async def switch(self, on):
        await anyio.sleep(0.01)
        await asyncio.sleep(0.01)
        self.is_on = on

    async def heat(self, *_):
        try:
            await self.switch(True)
            await anyio.sleep(3600)
        finally:
            await self.switch(False)


def pressing(app, item):
    app.root = Menu(item)
    app.post(Press())


def showing(app, heater):
    async def cook():
        async with app.showing(Label("Heating"), cancellable=True):
            await heater.heat()

    pressing(app, Action("Cook", cook))


def around_showing(app, heater):
    async def cook():
        try:
            async with app.showing(Label("Heating"), cancellable=True):
                await heater.heat()
        finally:
            heater.is_on = True
            await heater.switch(False)

    pressing(app, Action("Cook", cook))


def while_shown(app, heater):
    class Page(Widget):
        async def while_shown(self):
            await heater.heat()

    app.push(Page())


def watcher(app, heater):
    app.settings.watch("heat", heater.heat)
    app.settings["heat"] = time.time()


def pushing(app, heater):
    async def changes():
        yield "heating"
        await heater.heat()

    app.push(Label(Feed(changes)))


def feed_watcher(app, heater):
    app.watch(feed := Feed(), heater.heat)
    feed.put(1)


def guard(app, heater):
    app.bind("go", Action("Go", print, disabled=Feed(heater.heat)))
    app.post(Press(), input="go")


def binding(app, heater):
    app.bind("go", heater.heat)
    app.post(Press(), input="go")


def swallowing(app, heater):
    async def regulate():
        try:
            await heater.switch(True)
            await anyio.sleep(3600)
        except asyncio.CancelledError:
            await heater.switch(False)

    return app.every(0.01, regulate)


def shielded(app, heater):
    async def cook():
        try:
            await heater.switch(True)
            await anyio.sleep(3600)
        finally:
            with anyio.CancelScope(shield=True):
                await heater.switch(False)

    return app.start_task(cook)


def gathered(app, heater):
    async def cook():
        await asyncio.gather(heater.heat(), anyio.sleep_forever())

    return app.start_task(cook)


def in_a_task_group(app, heater):
    async def cook():
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(heater.heat())

    return app.start_task(cook)


def round_anyios_task_group(app, heater):
    async def cook():
        try:
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(anyio.sleep_forever)
                await heater.switch(True)
                await anyio.sleep(3600)
            heater.is_on = "the group swallowed the cancellation"
        finally:
            await heater.switch(heater.is_on is not True)

    return app.start_task(cook)


def handing_on(app, heater):
    async def cook():
        try:
            await heater.switch(True)
            await anyio.sleep(3600)
        finally:
            app.start_task(heater.switch, False)

    return app.start_task(cook)


def critical_thread(app, heater):
    def regulate():
        heater.is_on = True
        while not app.stopping:
            time.sleep(0.005)
        time.sleep(0.02)
        heater.is_on = False

    app.start_task(regulate, critical=True)


def plain_on_stop(app, heater):
    heater.is_on = True
    app.on_stop(lambda: setattr(heater, "is_on", False))


def async_on_stop(app, heater):
    heater.is_on = True

    @app.on_stop
    async def switch_off():
        await heater.switch(False)


def on_stop_through_an_item(app, heater):
    pressing(app, toggle := Toggle("Heater", on_change=heater.switch))
    app.on_stop(lambda: toggle.change(False))


# Each is called in a running app. Those that return their task can also be cancelled through it.
TASKS = {
    "start_task": lambda app, heater: app.start_task(heater.heat),
    "critical": lambda app, heater: app.start_task(heater.heat, critical=True),
    "every": lambda app, heater: app.every(1, heater.heat),
    "after": lambda app, heater: app.after(0.01, heater.heat),
    "call": lambda app, heater: app.start_task(app.call, heater.heat),
    "lambda": lambda app, heater: app.start_task(lambda: heater.heat()),
    **{
        each.__name__: each
        for each in (
            *(swallowing, shielded, gathered, in_a_task_group),
            *(round_anyios_task_group, handing_on),
        )
    },
}
ON_A_SCREEN = {
    "screen_task": lambda app, heater: app.push(Label()).start_task(heater.heat),
    "busy": lambda app, heater: pressing(app, Action("Cook", heater.heat, busy="Heating")),
    "live_text": lambda app, heater: app.push(Label(heater.heat)),
    "source": lambda app, heater: app.push(Number("Heat", 0, 9, source=heater.heat)),
    "load": lambda app, heater: pressing(app, Menu(title="Heat", load=heater.heat)),
    **{each.__name__: each for each in (showing, around_showing, while_shown, pushing)},
}
OTHERS = {
    "action": lambda app, heater: pressing(app, Action("Cook", heater.heat)),
    "on_change": lambda app, heater: pressing(app, Toggle("Heat", on_change=heater.heat)),
    **{
        each.__name__: each
        for each in (
            *(watcher, feed_watcher, guard, binding, critical_thread),
            *(plain_on_stop, async_on_stop, on_stop_through_an_item),
        )
    },
}
KINDS = TASKS | ON_A_SCREEN | OTHERS


def heating_app(kind, heater):
    """With the event that is set once its heater is on."""
    app, is_hot = App(Label(), display=Emulator()), asyncio.Event()

    async def begin():
        KINDS[kind](app, heater)
        while not heater.is_on:
            await anyio.sleep(0.005)
        is_hot.set()

    app.start_task(begin)
    return app, is_hot


def default_signals():
    """For a child process. A test's runner may be ignoring them."""
    for number in signal.SIGINT, signal.SIGHUP:
        signal.signal(number, signal.SIG_DFL)


async def announce(is_hot):
    await is_hot.wait()
    print("on", flush=True)


if __name__ == "__main__":
    for kind in sys.argv[1:]:
        app, is_hot = heating_app(kind, heater := Heater())
        app.start_task(announce, is_hot)
        app.run()
        print(kind, heater.is_on, flush=True)

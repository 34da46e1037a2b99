"""One run of an app: its hardware comes up, its events flow, and all of it is released."""

import asyncio
import math
import threading
from contextlib import AsyncExitStack
from contextvars import copy_context
from typing import TYPE_CHECKING

import anyio

from lcdui._app import systemd
from lcdui._app.idle import IdleClock, Timeout
from lcdui._app.tasks import Runner, starting
from lcdui._compositor.canvas import Canvas
from lcdui._compositor.frame import Frame
from lcdui._concurrency import Wakeup, background_tasks
from lcdui._driver.display import Display
from lcdui._driver.driver import Driver
from lcdui._input.events import Back, Event, Hold, Key, Press, Turn
from lcdui._input.inbox import SPIN_PAUSE, Controls, Inbox
from lcdui._input.keypad import NAVIGATION
from lcdui._input.sources import open_input, poll_plate
from lcdui._launch import choose_hardware, current_options, driving, open_driver
from lcdui._specs.displays import MCP23017
from lcdui._wiring.board import Board
from lcdui._wiring.expanders import MCP23017Link

if TYPE_CHECKING:
    from lcdui._app.app import App

_HELD_KEY_PAUSE = 1.0  # Longer than the wait for a held key's first repeat.


class Session:
    def __init__(self, app: "App") -> None:
        self.options = current_options()  # Other threads and tasks may not see them.
        self.hardware = hardware = choose_hardware(app._display, app._inputs)
        self.inbox = Inbox()
        self.display: Display | None = None
        self.started = anyio.Event()
        self._app = app
        self._stage = app._stage
        self._stopping = Wakeup()
        self._last_words = app.farewell
        self._exit: SystemExit | None = None
        self._asked_to_stop = False
        self._waking_turn_at = -math.inf
        self._has_plate = isinstance(hardware.display, MCP23017) and hardware.display.buttons
        remote = hardware.emulator is not None or hardware.web is not None
        can_be_woken = bool(hardware.inputs) or self._has_plate or remote
        self._idle = IdleClock(
            [
                Timeout(lambda: app.home_after, self._go_home),
                Timeout(lambda: app._sleep_time(can_be_woken), self._sleep),
            ],
            on_use=lambda: self._set_asleep(False),
        )

    def stop(self, last_words: str | None, exit: SystemExit | None = None) -> None:
        if last_words is not None or not self._asked_to_stop:
            self._last_words = last_words
        self._asked_to_stop, self._exit = True, self._exit or exit
        self._stopping.set()

    def wake(self) -> None:
        self._idle.restart()

    async def run(self) -> None:
        app, hardware = self._app, self.hardware
        async with AsyncExitStack() as stack:
            driver = await stack.enter_async_context(open_driver(hardware))
            board = driver.board if hardware.emulated_inputs else Board()
            for spec in hardware.inputs:
                await stack.enter_async_context(open_input(spec, board, self.inbox.post))
            self.display = Display(driver)
            stack.callback(self._stage.clear)
            stack.push_async_callback(app.settings._save_last)
            self._stage.driver, self._stage.asleep, driver.paint = driver, False, self._stage.paint
            await stack.enter_async_context(driving(driver, hardware, Controls(app.post, app.exit)))
            try:
                await self._live(driver)
            finally:
                app._runner = self._stage.home._runner = None
                systemd.notify("STOPPING=1")
                self._say_farewell(driver)
        if self._exit:
            raise self._exit

    async def _live(self, driver: Driver) -> None:
        app, stage = self._app, self._stage
        async with background_tasks() as tasks:
            loop, thread = asyncio.get_running_loop(), threading.get_ident()
            runner = Runner(loop, thread, tasks, app._report, copy_context())
            with starting:
                for owner in (app, *stage.screens, *stage.alerts):
                    owner._begin(runner)
            app.settings._relocate()
            for root in filter(None, [app.root, app.menu]):
                stage.attach(root, afresh=True)
            tasks.start_soon(self._take_input, driver)
            tasks.start_soon(self._idle.run)
            tasks.start_soon(app.settings._keep_saved)
            tasks.start_soon(systemd.report_health, driver.flush)
            if self._has_plate and isinstance(driver.link, MCP23017Link):
                tasks.start_soon(poll_plate, driver, driver.link, self.inbox.post)
            driver.request()
            self.started.set()
            if self.options.on_start:
                self.options.on_start(app)
            await self._stopping.wait()
            self._freeze(driver, stage.paint())  # Before tasks take their screens with them.

    async def _take_input(self, driver: Driver) -> None:
        while True:
            event = await self.inbox.get()
            only_wakes = self._only_wakes(event)
            self.wake()
            if not only_wakes:
                try:
                    self._dispatch(event)
                except (Exception, SystemExit) as error:
                    self._app._report(error)
            driver.request(urgent=True)
            if len(self.inbox):
                await anyio.lowlevel.checkpoint()  # A callback may open a screen for the next.

    def _only_wakes(self, event: Event) -> bool:
        """True of what wakes the panel, and of the rest of that spin or that key's repeats."""
        now, since = anyio.current_time(), self._waking_turn_at
        self._waking_turn_at = -math.inf
        if not isinstance(event, Turn):
            return self._stage.asleep
        if self._stage.asleep or now - since <= (_HELD_KEY_PAUSE if event.speed else SPIN_PAUSE):
            self._waking_turn_at = now
        return self._waking_turn_at == now

    def _dispatch(self, event: Event) -> None:
        stage = self._stage
        if stage.top._priority is None:
            unseen = stage.toasts.covers_screen
            stage.toasts.dismiss()
            if unseen:
                return
        if stage.deliver(event):
            return
        screen = stage.top
        if isinstance(event, Key) and event.name in NAVIGATION:
            self._dispatch(NAVIGATION[event.name])
        elif screen is stage.home:
            if self._app.menu and isinstance(event, Press | Turn):
                self._app.push(self._app.menu)
        elif screen.cancellable and (
            # Work in progress is not to be cancelled by a slip of the finger.
            isinstance(event, Hold | Back) or (isinstance(event, Press) and not screen._lasting)
        ):
            screen.cancel()

    def _go_home(self) -> None:
        stage = self._stage
        roots = [
            screen.widget for screen in stage.screens if screen is stage.home or not screen._lasting
        ]
        for screen in stage.screens:
            if not screen._lasting:
                screen.cancel()
        stage.home._focus = None
        for root in filter(None, [*roots, self._app.menu]):
            stage.visit(root, lambda widget: widget.on_idle())
        stage.invalidate()

    def _sleep(self) -> None:
        self._stage.toasts.clear()
        self._set_asleep(True)

    def _set_asleep(self, asleep: bool) -> None:
        stage = self._stage
        if stage.asleep != asleep and (driver := stage.driver):
            stage.asleep = driver.dark = asleep
            stage.invalidate()

    def _say_farewell(self, driver: Driver) -> None:
        """A frozen menu looks alive, so a stopped appliance says that it has stopped."""
        if self._last_words is None:
            self._freeze(driver, driver.paint())
            return
        sheet = driver.blank_sheet()
        canvas = Canvas(sheet)
        lines = canvas.wrap(str(self._last_words))
        for row, line in enumerate(lines, max(0, (canvas.height - len(lines)) // 2)):
            canvas.text(line, row=row, align="center")
        driver.dark = False
        self._freeze(driver, sheet.frame)

    @staticmethod
    def _freeze(driver: Driver, frame: Frame) -> None:
        still = Frame(frame.columns, frame.cells)
        driver.paint = lambda: still

"""The process has one terminal, which every simulated panel shares."""

import asyncio
import atexit
import os
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise

from lcdui._compositor.glass import Glass
from lcdui._input.inbox import Controls
from lcdui._views.terminal.keyboard import Keyboard, in_foreground
from lcdui._views.terminal.keys import Action, Command
from lcdui._views.terminal.page import Shown
from lcdui._views.terminal.screen import FullScreen
from lcdui._views.terminal.signals import guard

_PIPED_KEY_TIME = 0.14  # A frame for each key, and too slow to count as a spin.


@dataclass(eq=False)
class Seat:
    """One panel's place on the console."""

    glass: Glass
    url: str | None
    controls: Controls | None
    loop: asyncio.AbstractEventLoop = field(default_factory=asyncio.get_running_loop)
    ready: threading.Event = field(default_factory=threading.Event)
    is_vacated: bool = False
    _input: str | None = None

    @property
    def names(self) -> list[str]:
        return list(self.controls.named()) if self.controls else []

    @property
    def input(self) -> str | None:
        """The named input that the keys stand for. With none, they navigate."""
        return self._input if self._input in self.names else None

    def choose_next_input(self) -> None:
        self._input = dict(pairwise([None, *self.names])).get(self.input)

    def wait_a_moment(self) -> None:
        """Wait on the app's own loop, so that a busy one is not overtaken."""
        self.ready.clear()
        if self.is_vacated:
            return
        with suppress(RuntimeError):  # The loop has closed.
            self.loop.call_soon_threadsafe(self.loop.call_later, _PIPED_KEY_TIME, self.ready.set)
            self.ready.wait()


class Console:
    _lock = threading.RLock()
    _current: "Console | None" = None

    def __init__(self) -> None:
        self._seats: list[Seat] = []
        self._chosen: Seat | None = None
        self._pid = os.getpid()
        self.keyboard: Keyboard | None = None
        self.screen: FullScreen | None = None
        self._unguard = guard(self)
        atexit.register(self.close)
        if _can_draw():
            self.screen = FullScreen(self._panels)

    @classmethod
    def join(cls, seat: Seat) -> "Console":
        with cls._lock:
            console = cls._current = cls._current or cls()
            console._seats = [*console._seats, seat]
            if seat.controls:
                console._chosen = seat
                if console.keyboard is None and sys.__stdin__:
                    console.keyboard = Keyboard(console._act)
            console.refresh()
        return console

    def leave(self, seat: Seat) -> None:
        with self._lock:
            self._seats = [each for each in self._seats if each is not seat]
            if self._chosen is seat:
                self._choose_next()
            seat.is_vacated = True
            seat.ready.set()
            if self._chosen is None and self.keyboard:
                self.keyboard.close()
                self.keyboard = None
            if self.screen and seat.controls is None:
                self.screen.keep(Shown(replace(seat.glass, cursor=None)))
            self.refresh()
            if not self._seats:
                Console._current = None
                self.close()

    def refresh(self) -> None:
        if self.screen:
            self.screen.refresh()

    def pause(self) -> None:
        for part in self._parts():
            part.pause()

    def resume(self) -> None:
        for part in self._parts():
            part.resume()

    def close(self) -> None:
        if os.getpid() == self._pid:
            for part in self._parts():
                part.close()
            self._unguard()
            atexit.unregister(self.close)

    def _parts(self) -> list[Keyboard | FullScreen]:
        return [part for part in (self.keyboard, self.screen) if part]

    def _panels(self) -> list[Shown]:
        chosen = self._chosen
        return [
            Shown(
                seat.glass,
                seat.url,
                seat is chosen,
                bool(seat.controls) and seat is not chosen,
                seat.names,
                seat.input,
            )
            for seat in self._seats
        ]

    def _choose_next(self) -> None:
        apps = [seat for seat in self._seats if seat.controls]
        after = apps.index(self._chosen) + 1 if self._chosen in apps else 0
        self._chosen = apps[after % len(apps)] if apps else None

    def _act(self, action: Action) -> None:
        seat = self._chosen
        if seat is None or seat.controls is None:
            return
        if not os.isatty(0):
            seat.wait_a_moment()
        if action is Command.QUIT:
            seat.controls.quit()
        elif isinstance(action, Command):
            if action is Command.NEXT_PANEL:
                self._choose_next()
            elif action is Command.NEXT_INPUT:
                seat.choose_next_input()
            if self.screen:
                self.screen.redraw()
        else:
            seat.controls.post(action, input=seat.input)


def _can_draw() -> bool:
    is_terminal = os.isatty(1) and sys.stdout is not None and sys.stdout.isatty()
    return is_terminal and os.environ.get("TERM") not in ("dumb", "unknown") and in_foreground(1)

"""Work an app as a person would, on an emulated panel and a virtual clock."""

import math
import os
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager, nullcontext
from datetime import datetime
from types import EllipsisType
from typing import Any, Self

import anyio

from lcdui._app.app import App
from lcdui._emulator.emulator import Emulator
from lcdui._emulator.hands import Knob
from lcdui._errors import LcduiError
from lcdui._input.decoders import HOLD_TIME
from lcdui._input.events import Back, Event, Hold, Key, Press, Turn
from lcdui._launch import InputsLike, launch_options, parse_inputs
from lcdui._specs.inputs import Encoder
from lcdui._specs.panel import DisplaySpec
from lcdui._views.monitor import Monitor
from lcdui._views.pictures import save_picture
from lcdui.testing._clock import VirtualClock, virtual_clock
from lcdui.testing._drawing import framed, side_by_side
from lcdui.testing._recording import recording
from lcdui.testing._run import Run

_PRESS_TIME, _RELEASE_TIME = 0.05, 0.02
_SETTLE_STEP, _SETTLE_STEPS = 0.001, 500  # An app that never stops painting is not waited for.
_LONGEST_SEARCH = 1000
_GLANCE = 0.05
_WATCHED_TIME = 10.0  # Long enough for a refresh, so that faults still heal.


class Pilot:
    """`async with Pilot(app) as pilot:` runs the app for the block.

    The panel is `display`, or else the app's own, emulated. If there is an encoder among `inputs`,
    or else the app's own, the pilot moves its pins. Settings are kept only if `state` is given.
    Each action returns when the app is idle and its answer is on the glass.

    An app outlives a callback that raises. The exception joins `errors`, and with `raise_errors`
    it fails the test. `now` is the time of day that a `Clock` starts at.
    """

    def __init__(
        self,
        app: App,
        display: str | DisplaySpec | Emulator | None = None,
        *,
        inputs: InputsLike | None = None,
        state: str | os.PathLike[str] | None = None,
        patience: float = 5.0,
        raise_errors: bool = False,
        now: datetime | None = None,
    ) -> None:
        if not isinstance(app, App):
            raise TypeError(f"a pilot works an App, not {type(app).__name__}; give it App(widget)")
        display = app._display if display is None else display
        if not isinstance(display, Emulator):
            display = Emulator() if display is None else Emulator(display)
        self.app = app
        self.panel = display
        self._inputs = (app._inputs or []) if inputs is None else parse_inputs(inputs)
        self._state = state or os.devnull
        self._patience, self._now = patience, now
        self._raise_errors = raise_errors
        self._run = Run(self._serve)
        self._clock: VirtualClock | None = None
        self._recordings = 0
        encoder = next((spec for spec in self._inputs if isinstance(spec, Encoder)), None)
        self._knob = Knob(encoder, self.panel.pin_factory) if encoder else None

    async def __aenter__(self) -> Self:
        if self._clock:
            raise LcduiError("this pilot is already in its `async with` block")
        self._block: AbstractAsyncContextManager[None] = self._running()
        await self._block.__aenter__()
        return self

    async def __aexit__(self, *details: Any) -> bool | None:
        return await self._block.__aexit__(*details)

    @asynccontextmanager
    async def _running(self) -> AsyncIterator[None]:
        self._run = Run(self._serve)
        with virtual_clock(patience=self._patience, now=self._now) as self._clock:
            try:
                async with self._run.alongside():
                    await self._clock.idle()
                    while (session := self.app._session) and not session.started.is_set():
                        await anyio.sleep(_SETTLE_STEP)
                    await self.settle()
                    yield
            finally:
                self._clock = None
        self._check()

    async def _serve(self) -> None:
        with launch_options(display=self.panel, inputs=self._inputs, state=self._state):
            await self.app.serve()

    @property
    def rows(self) -> list[str]:
        """The text on the glass, one character a cell."""
        return self.panel.rows

    @property
    def text(self) -> str:
        return "\n".join(self.rows)

    @property
    def running(self) -> bool:
        return self.app._session is not None

    @property
    def exit_code(self) -> int | str | None:
        """None while the app runs, and then 0, or what it gave to `sys.exit`."""
        return self._run.exit_code

    @property
    def errors(self) -> list[BaseException]:
        """What the app's callbacks, tasks and widgets have raised, oldest first."""
        return self._run.errors

    async def settle(self) -> None:
        """Wait until every task waits for time or input, and the last frame is on the glass."""
        __tracebackhide__ = True
        for _ in range(_SETTLE_STEPS):
            await self._require_clock().idle()
            driver = self.app._stage.driver
            if not self.running or (self.app._runner and driver and driver.is_settled):
                break
            await anyio.sleep(_SETTLE_STEP)
        self._check()

    async def wait(self, seconds: float) -> None:
        """Let virtual time pass. Animation and refresh are skipped until its last 10 seconds."""
        __tracebackhide__ = True
        self._require_clock()
        _require_time(seconds)
        driver = self.app._stage.driver
        if driver and seconds > _WATCHED_TIME and not self._recordings:
            driver.unwatched_until = anyio.current_time() + seconds - _WATCHED_TIME
        try:
            await anyio.sleep(seconds)
        finally:
            if driver and driver.unwatched_until > anyio.current_time():  # It was cut short.
                driver.unwatched_until = -math.inf
                driver.request()
        await self.settle()

    async def wait_for(self, text: str, *, within: float = 60.0, real_time: bool = False) -> None:
        """Let time pass until this text is on the glass, and fail if it is not `within` seconds.

        With `real_time` the clock does not jump, so that a program outside the loop can answer.
        """
        __tracebackhide__ = True
        deadline = anyio.current_time() + _require_time(within)
        with self._require_clock()._at_real_pace() if real_time else nullcontext():
            while not self._shows(text):
                if anyio.current_time() >= deadline or not self.running:
                    raise self._failure(f"{text!r} did not appear within {within:g} s")
                await self.wait(_GLANCE)

    async def turn(self, detents: int, *, speed: float = 6.0) -> None:
        """Turn clockwise, or back if negative, at `speed` detents a second. Above 8 is a spin."""
        if not isinstance(detents, int):
            raise TypeError(f"a turn is a whole number of detents, such as -1, not {detents!r}")
        if not speed > 0:
            raise ValueError(f"speed is in detents a second, above 0, not {speed!r}")
        self._require_clock()
        direction = 1 if detents > 0 else -1
        for _ in range(abs(detents)):
            await anyio.sleep(1 / speed)
            if self._knob:
                await self._knob.click(direction)
            else:
                self.app.post(Turn(direction))
        await self.wait(_RELEASE_TIME if self._knob else 0)

    async def press(self) -> None:
        await self._push(Press(), _PRESS_TIME)

    async def hold(self) -> None:
        await self._push(Hold(), HOLD_TIME + _PRESS_TIME)

    async def back(self) -> None:
        await self._post(Back())

    async def keys(self, *names: str) -> None:
        """Press keypad keys: `keys("1", "2")`, or `keys(*"1234")`."""
        for name in names:
            if not isinstance(name, str) or (name.isdigit() and len(name) > 1):
                raise ValueError(f"no key is named {name!r}; write keys(*{str(name)!r})")
            await self._post(Key(name))

    async def select(self, label: str) -> None:
        """Turn until the cursor is on the item with this label."""
        __tracebackhide__ = True
        if self.app.asleep or self.app._stage.toasts.covers_screen:
            await self.turn(1)  # It only wakes the panel, or takes the toast away.
        seen: dict[str, None] = {}
        for direction in (1, -1):
            previous = None
            for _ in range(_LONGEST_SEARCH):
                item = self._under_cursor()
                name = str(getattr(item, "label", item))
                if name == label:
                    return
                if item is None or item is previous or getattr(item, "editing", False):
                    break
                seen[name], previous = None, item
                await self.turn(direction)
        there = f"there is {', '.join(map(repr, seen))}" if seen else "no menu has the knob"
        raise self._failure(f"no item is labelled {label!r}; {there}")

    async def choose(self, *labels: str) -> None:
        """Select and press each item in turn, as in `choose("Settings", "Milk")`."""
        __tracebackhide__ = True
        for label in labels:
            await self.select(label)
            await self.press()

    def expect(self, *rows: str | EllipsisType) -> None:
        """Fail unless the glass shows these rows. Trailing blanks may be left out; `...` is any."""
        __tracebackhide__ = True
        if not all(isinstance(row, str | EllipsisType) for row in rows):
            raise TypeError("expect takes a string for each row; for a list, write expect(*rows)")
        actual = self.rows
        padded = [*rows, *[""] * (len(actual) - len(rows))]
        wanted = [
            actual[number] if row is ... and number < len(actual) else str(row)
            for number, row in enumerate(padded)
        ]
        if [row.rstrip() for row in wanted] != [row.rstrip() for row in actual]:
            raise self._failure("the glass differs", side_by_side(wanted, actual))

    def expect_text(self, text: str) -> None:
        """Fail unless this text is somewhere on the glass. It may be wrapped at spaces."""
        __tracebackhide__ = True
        if not self._shows(text):
            raise self._failure(f"{text!r} is not on the glass")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save a picture of the panel, as .svg or .png. PNG needs the `pictures` extra."""
        save_picture(self.panel.glass, path)

    @asynccontextmanager
    async def recording(self, path: str | os.PathLike[str]) -> AsyncIterator[None]:
        """Save what the panel shows during this block as a .gif. It needs the `pictures` extra."""
        clock, driver = self._require_clock(), self.app._stage.driver
        if driver is None:
            raise LcduiError("the app has stopped, so there is nothing to record")
        self._recordings += 1
        try:
            with recording(Monitor(driver, self.panel, None), path, lambda: clock.now):
                yield
        finally:
            self._recordings -= 1

    def _shows(self, text: str) -> bool:
        words = " ".join(text.split())
        return text in self.text or (bool(words) and words in " ".join(self.text.split()))

    def _failure(self, headline: str, drawing: str | None = None) -> AssertionError:
        """Whatever else may explain it is said too."""
        lines = [headline, drawing or framed(self.rows)]
        if not self.running:
            lines.append("The app is not running.")
        elif self.app.asleep:
            lines.append("The app is asleep; the next input only wakes it.")
        lines += [f"The app logged {error!r}" for error in self.errors[-3:]]
        return AssertionError("\n".join(lines))

    def _check(self) -> None:
        __tracebackhide__ = True
        self._run.raise_crash()
        if self._raise_errors and self.errors:
            raise self.errors.pop(0)

    def _require_clock(self) -> VirtualClock:
        if self._clock is None:
            raise LcduiError("the pilot is not running; use it inside `async with Pilot(app)`")
        return self._clock

    def _under_cursor(self) -> object:
        focus = self.app.screen._focus
        return getattr(focus, "selected", focus)

    async def _push(self, event: Event, seconds: float) -> None:
        if self._knob and self._knob.spec.button is not None:
            await self._knob.push(seconds)
            await self.wait(_RELEASE_TIME)
        else:
            await anyio.sleep(seconds)
            await self._post(event)

    async def _post(self, event: Event) -> None:
        self.app.post(event)
        await self.settle()


def _require_time(seconds: float) -> float:
    if not isinstance(seconds, int | float) or not 0 <= seconds < math.inf:
        raise ValueError(f"a wait is a time in seconds, from 0 up, not {seconds!r}")
    return seconds

"""Work an app as a person would, on an emulated panel and a virtual clock."""

import os
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from types import EllipsisType
from typing import Any, Self

import anyio

from lcdui._app.app import App
from lcdui._concurrency import background_tasks
from lcdui._emulator.emulator import Emulator
from lcdui._emulator.hands import Knob
from lcdui._input.decoders import HOLD_TIME
from lcdui._input.events import Back, Event, Hold, Key, Press, Turn
from lcdui._launch import InputsLike, launch_options, parse_inputs
from lcdui._specs.inputs import Encoder
from lcdui._specs.panel import DisplaySpec
from lcdui.testing._clock import VirtualClock, virtual_clock
from lcdui.testing._drawing import framed, side_by_side

_PRESS_TIME, _RELEASE_TIME = 0.05, 0.02
_SETTLE_STEP, _SETTLE_STEPS = 0.001, 500  # An app that never stops painting is not waited for.
_LONGEST_SEARCH = 1000
_WATCHED_TIME = 10.0  # Long enough for a refresh, so that faults still heal.


class Pilot:
    """`async with Pilot(app) as pilot:` runs the app for the block.

    The panel is `display`, or else the app's own, emulated. If there is an encoder among `inputs`,
    or else the app's own, the pilot moves its pins. Settings are kept only if `state` is given.
    Each action returns when the app is idle and its answer is on the glass.
    """

    def __init__(
        self,
        app: App,
        display: str | DisplaySpec | Emulator | None = None,
        *,
        inputs: InputsLike | None = None,
        state: str | os.PathLike[str] | None = None,
        patience: float = 5.0,
    ) -> None:
        display = app._display if display is None else display
        if not isinstance(display, Emulator):
            display = Emulator() if display is None else Emulator(display)
        self.app = app
        self.panel = display
        self._inputs = (app._inputs or []) if inputs is None else parse_inputs(inputs)
        self._state = state or os.devnull
        self._patience = patience
        encoder = next((spec for spec in self._inputs if isinstance(spec, Encoder)), None)
        self._knob = Knob(encoder, self.panel.pin_factory) if encoder else None

    async def __aenter__(self) -> Self:
        self._run: AbstractAsyncContextManager[None] = self._running()
        await self._run.__aenter__()
        return self

    async def __aexit__(self, *details: Any) -> bool | None:
        return await self._run.__aexit__(*details)

    @asynccontextmanager
    async def _running(self) -> AsyncIterator[None]:
        async def serve() -> None:
            with launch_options(display=self.panel, inputs=self._inputs, state=self._state):
                await self.app.serve()

        with virtual_clock(patience=self._patience) as clock:
            self._clock: VirtualClock = clock
            async with background_tasks() as tasks:
                tasks.start_soon(serve)
                await clock.idle()
                while (session := self.app._session) and not session.started.is_set():
                    await anyio.sleep(_SETTLE_STEP)
                await self.settle()
                yield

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

    async def settle(self) -> None:
        """Wait until every task waits for time or input, and the last frame is on the glass."""
        for _ in range(_SETTLE_STEPS):
            await self._clock.idle()
            driver = self.app._stage.driver
            if not self.running or (self.app._runner and driver and driver.is_settled):
                return
            await anyio.sleep(_SETTLE_STEP)

    async def wait(self, seconds: float) -> None:
        """Let virtual time pass. Animation and refresh are skipped until its last 10 seconds."""
        if seconds > _WATCHED_TIME and (driver := self.app._stage.driver):
            driver.unwatched_until = anyio.current_time() + seconds - _WATCHED_TIME
        await anyio.sleep(seconds)
        await self.settle()

    async def turn(self, detents: int, *, speed: float = 6.0) -> None:
        """Turn clockwise, or back if negative, at `speed` detents a second. Above 8 is a spin."""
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
            await self._post(Key(name))

    async def select(self, label: str) -> None:
        """Turn until the cursor is on the item with this label."""
        __tracebackhide__ = True
        if self.app._stage.toasts.covers_screen:
            await self.turn(1)  # It only takes the toast away.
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
        raise AssertionError(f"no item is labelled {label!r}; {there}\n{framed(self.rows)}")

    async def choose(self, *labels: str) -> None:
        """Select and press each item in turn, as in `choose("Settings", "Milk")`."""
        __tracebackhide__ = True
        for label in labels:
            await self.select(label)
            await self.press()

    def expect(self, *rows: str | EllipsisType) -> None:
        """Fail unless the glass shows these rows. Trailing blanks may be left out; `...` is any."""
        __tracebackhide__ = True
        actual = self.rows
        padded = [*rows, *[""] * (len(actual) - len(rows))]
        wanted = [
            actual[number] if row is ... and number < len(actual) else str(row)
            for number, row in enumerate(padded)
        ]
        if [row.rstrip() for row in wanted] != [row.rstrip() for row in actual]:
            raise AssertionError(f"the glass differs\n{side_by_side(wanted, actual)}")

    def expect_text(self, text: str) -> None:
        """Fail unless this text is somewhere on the glass. It may be wrapped at spaces."""
        __tracebackhide__ = True
        if text not in self.text and " ".join(text.split()) not in " ".join(self.text.split()):
            raise AssertionError(f"{text!r} is not on the glass\n{framed(self.rows)}")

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

"""Work an app as a person would, on an emulated panel and a virtual clock."""

import math
import os
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager, nullcontext
from datetime import datetime
from types import EllipsisType
from typing import TYPE_CHECKING, Any, Self

import anyio

from lcdui._app.app import App
from lcdui._app.runtime import Phase
from lcdui._driver.driver import Driver
from lcdui._emulator.emulator import Emulator
from lcdui._errors import LcduiError
from lcdui._input.events import DOWN, UP, Back, Event, Hold, Key, Press, Turn
from lcdui._input.gestures import Gestures, directions
from lcdui._launch import Remotes, launch_options, parse_inputs
from lcdui._specs.panel import DisplaySpec
from lcdui._views.monitor import Monitor
from lcdui._views.saving import save_picture
from lcdui.testing._clock import VirtualClock, virtual_clock
from lcdui.testing._drawing import framed, side_by_side
from lcdui.testing._hands import Hands, time_of
from lcdui.testing._recording import recording
from lcdui.testing._run import Run
from lcdui.testing._spelling import effort, shortest_way

if TYPE_CHECKING:
    from lcdui._launch import InputsLike

_STEP_TIME, _RELEASE_TIME = 0.15, 0.02
_SETTLE_STEP, _SETTLE_STEPS = 0.001, 500  # An app that never stops painting is not waited for.
_SETTLE_ROWS = 4  # On a slow wire: the frame under way, and the answer.
_LONGEST_SEARCH = 1000
_GLANCE = 0.05
_WATCHED_TIME = 10.0  # Long enough for a refresh, so that faults still heal.


class Pilot:
    """`async with Pilot(app) as pilot:` runs the app for the block.

    The panel is `display`, or else the app's own, emulated. If there is an encoder among `inputs`,
    or else the app's own, the pilot moves its pins. Settings are kept only if `state` is given.
    Each action returns when the app is idle and its answer is on the glass. With `input`, it works
    the input of that name, or what is bound to the name.

    An app outlives a callback that raises. The exception joins `errors`, and with `raise_errors`
    it fails the test. `now` is the time of day that a `Clock` starts at. The app's socket, web
    page and broker are left off, unless `remotes` is true.
    """

    def __init__(
        self,
        app: App,
        display: str | DisplaySpec | Emulator | None = None,
        *,
        inputs: "InputsLike | None" = None,
        state: str | os.PathLike[str] | None = None,
        patience: float = 5.0,
        raise_errors: bool = False,
        now: datetime | None = None,
        remotes: bool = False,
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
        self._remotes = app._remotes if remotes else Remotes()
        self._run = Run(self._serve)
        self._clock: VirtualClock | None = None
        self._recordings = 0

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
                    while (runtime := self.app._runtime) and runtime.phase is Phase.OPENING:
                        await anyio.sleep(_SETTLE_STEP)
                    await self.settle()
                    yield
            finally:
                self._clock = None
        self._check()

    async def _serve(self) -> None:
        control, web, mqtt = self._remotes
        with launch_options(
            display=self.panel,
            inputs=self._inputs,
            buzzer=self.app._buzzer or "",
            state=self._state,
            control=False if control is None else control,
            web=web,
            mqtt=mqtt,
        ):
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
        return self.app._runtime is not None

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
        slow_rows = _SETTLE_ROWS * self.panel.glass.panel.row_time
        for _ in range(_SETTLE_STEPS + round(slow_rows / _SETTLE_STEP)):
            await self._require_clock().idle()
            runtime = self.app._runtime
            if not runtime or (runtime.phase is Phase.RUNNING and runtime.driver.is_settled):
                break
            await anyio.sleep(_SETTLE_STEP)
        self._check()

    async def wait(self, seconds: float) -> None:
        """Let virtual time pass. Animation and refresh are skipped until its last 10 seconds."""
        __tracebackhide__ = True
        self._require_clock()
        _require_time(seconds)
        driver = self._driver()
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

    async def turn(self, detents: int, *, speed: float = 6.0, input: str | None = None) -> None:
        """Turn clockwise, or back if negative, at `speed` detents a second. Above 8 is a spin."""
        if not isinstance(detents, int):
            raise TypeError(f"a turn is a whole number of detents, such as -1, not {detents!r}")
        if not speed > 0:
            raise ValueError(f"speed is in detents a second, above 0, not {speed!r}")
        hands, direction, by_hand = self._hands(input), 1 if detents > 0 else -1, False
        for _ in range(abs(detents)):
            await anyio.sleep(1 / speed)
            if hands.knob or input:  # Of named buttons, it is Up that adds.
                key = UP if detents > 0 else DOWN
                by_hand = await hands.make(Turn(direction)) or await hands.make(key)
            if not by_hand:
                self.app.post(Turn(direction), input=input)
        await self.wait(_RELEASE_TIME if by_hand else 0)

    async def press(self, *, input: str | None = None) -> None:
        """A short press. On a box with one button, it moves on."""
        await self._push(Press(), input)

    async def hold(self, *, input: str | None = None) -> None:
        """A long press. On a box with one button, it selects."""
        await self._push(Hold(), input)

    async def back(self, *, input: str | None = None) -> None:
        hands = self._hands(input)
        holds_up = input is None and self._few_buttons().keys() == {"up", "down"}
        await self._finish(await hands.make(Hold() if holds_up else Back()), Back(), input)

    async def keys(self, *names: str, input: str | None = None) -> None:
        """Press keypad keys: `keys("1", "2")`, or `keys(*"1234")`."""
        for name in names:
            if not isinstance(name, str) or (name.isdigit() and len(name) > 1):
                raise ValueError(f"no key is named {name!r}; write keys(*{str(name)!r})")
            by_hand = input is not None and await self._hands(input).type(Key(name))
            await self._finish(by_hand, Key(name), input)

    async def select(self, label: str) -> None:
        """Turn until the cursor is on the item with this label."""
        __tracebackhide__ = True
        ways = await self._wake()
        seen: dict[str, None] = {}
        for direction in ways:
            passed: list[object] = []
            for _ in range(_LONGEST_SEARCH):
                item = self._under_cursor()
                name = str(getattr(item, "label", item))
                if label in (name, self.app.root.translated(name)):
                    return
                if item is None or getattr(item, "editing", False):
                    break
                if any(item is each for each in passed):  # The list has ended, or come round.
                    break
                seen[name] = None
                passed.append(item)
                await self._step(direction)
        there = f"there is {', '.join(map(repr, seen))}" if seen else "no menu has the knob"
        raise self._failure(f"no item is labelled {label!r}; {there}")

    async def choose(self, *labels: str) -> None:
        """Select and press each item in turn, as in `choose("Settings", "Milk")`."""
        __tracebackhide__ = True
        for label in labels:
            await self.select(label)
            await self._enter()

    async def spell(self, text: str) -> int:
        """Enter and confirm text in the open editor. Returns the turns and presses: the fewest."""
        __tracebackhide__ = True
        ways = await self._wake()
        try:
            way = shortest_way(self.app._navigator.top._drawn.values(), text, ways)
        except ValueError as error:
            raise self._failure(str(error)) from None
        for detents in way:
            for _ in range(abs(detents)):
                await self._step(1 if detents > 0 else -1)
            await self._enter()
        return effort(way)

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
        clock, driver = self._require_clock(), self._driver()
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

    def _driver(self) -> Driver | None:
        return self.app._runtime.driver if self.app._runtime else None

    async def _enter(self) -> None:
        long_selects = any(each.long == Press() for each in self._few_buttons().values())
        await (self.hold() if long_selects else self.press())

    async def _wake(self) -> list[int]:
        """Returns the directions in which the inputs can move."""
        navigator = self.app._navigator
        ways = directions(self._few_buttons()) or [1, -1]
        turns_a_setting = self.app._runtime and self.app._runtime.dispatcher.knob is not None
        is_covered = navigator.toasts.covers_screen and not turns_a_setting
        if navigator.asleep or navigator.dimmed or is_covered:
            await self._step(ways[0])  # It only wakes the panel, or takes the toast away.
        return ways

    def _under_cursor(self) -> object:
        focus = self.app._navigator.top.focus
        return getattr(focus, "selected", focus)

    def _few_buttons(self) -> dict[str, Gestures]:
        """What the buttons mean, if the box has only one or two."""
        hardware = self.app._runtime.hardware if self.app._runtime else None
        return hardware.gestures if hardware and len(hardware.gestures) <= 2 else {}

    def _hands(self, name: str | None = None) -> Hands:
        self._require_clock()
        specs = [spec for spec in self._inputs if spec._input_name() == name]
        if name is not None and not specs and name not in self.app._bindings.names:
            known = [*filter(None, (spec._input_name() for spec in self._inputs))]
            there = ", ".join(map(repr, dict.fromkeys(known + self.app._bindings.names)))
            advice = f"there is {there}" if there else "give an input name=, or use app.bind"
            raise ValueError(f"no input is named {name!r}, and nothing is bound to it; {advice}")
        own_keys = self.panel._model if name is None else None
        hold = self.panel.spec._hold_time()
        return Hands(specs, self._few_buttons(), self.panel.pin_factory, own_keys, hold)

    async def _step(self, direction: int) -> None:
        if self._few_buttons():
            await anyio.sleep(_STEP_TIME)
            await self._finish(await self._hands().step(direction), Turn(direction))
        else:
            await self.turn(direction)

    async def _push(self, event: Press | Hold, name: str | None) -> None:
        if runtime := self.app._runtime:  # However soon after a turn, this press is no nudge.
            runtime.dispatcher.lone_detent = None
        if not (by_hand := await self._hands(name).push(event)):
            await anyio.sleep(time_of(event))
        await self._finish(by_hand, event, name)

    async def _finish(self, by_hand: bool, event: Event, name: str | None = None) -> None:
        """Post the event if there were no pins to move, and wait for the answer."""
        if by_hand:
            await anyio.sleep(_RELEASE_TIME)
        else:
            self.app.post(event, input=name)
        await self.settle()


def _require_time(seconds: float) -> float:
    if not isinstance(seconds, int | float) or not 0 <= seconds < math.inf:
        raise ValueError(f"a wait is a time in seconds, from 0 up, not {seconds!r}")
    return seconds

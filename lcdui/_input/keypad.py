"""A matrix keypad. It rests with every row low, and is scanned only while a key is down.

No row is ever driven high, and a scan drives one at a time, so keys cannot short two outputs.
"""

import math
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager
from itertools import combinations
from typing import Any

import anyio

from lcdui._concurrency import Wakeup, background_tasks
from lcdui._input.decoders import HOLD_TIME, KeySwitch, Post, SelectSwitch, Switch
from lcdui._input.events import Back, Event, Key, Press, Turn
from lcdui._specs.inputs import Keypad
from lcdui._wiring.board import Board, claiming_pins

UP, DOWN = Turn(-1, vertical=True), Turn(1, vertical=True)
# What a `Key` stands for when no widget takes it, so that digits alone can work a menu.
NAVIGATION: dict[str, Event] = {
    "2": UP,
    "8": DOWN,
    "5": Press(),
    "#": Press(),
    "*": Back(),
    "backspace": Back(),
}
_LETTERS: dict[str, Event] = {"A": UP, "B": DOWN, "C": Back(), "D": Press()}

_SCAN_INTERVAL = 0.008
_SETTLE_TIME = 20e-6  # A pull-up of 50 kΩ lifts a ribbon cable of 100 pF in about 10 µs.

Place = tuple[int, int]  # Row and column.


class _ScrollingDigit(KeySwitch):
    """Types once. Held for longer than anyone types, it scrolls."""

    def __init__(self, post: Post, digit: str) -> None:
        super().__init__(post, NAVIGATION[digit])
        self._digit = digit

    def _repeat_after(self, count: int) -> float:
        return HOLD_TIME + super()._repeat_after(count) - super()._repeat_after(0)

    def _pressed(self, when: float) -> None:
        self._post(Key(self._digit), when)


def switch_for(meaning: Event, post: Post, *, has_arrows: bool = True) -> Switch:
    """A key's behaviour. Without arrows, 2 and 8 repeat, and `*` has the long press."""
    if meaning == Press():
        return SelectSwitch(post)
    if not has_arrows and meaning == Key("*"):
        return SelectSwitch(lambda event, when: post(meaning if event == Press() else event, when))
    if not has_arrows and isinstance(meaning, Key) and meaning.name in ("2", "8"):
        return _ScrollingDigit(post, meaning.name)
    return KeySwitch(post, meaning)


class KeypadDecoder:
    """Pure: scans come in with their times, and events go out."""

    def __init__(self, spec: Keypad, post: Post) -> None:
        letters = {} if spec.letters else _LETTERS
        meanings = {
            (row, column): letters.get(key.upper(), Key(key))
            for row, keys in enumerate(spec._legend())
            for column, key in enumerate(keys)
        }
        has_arrows = {UP, DOWN} <= set(meanings.values())
        self._switches = {
            place: switch_for(meaning, post, has_arrows=has_arrows)
            for place, meaning in meanings.items()
        }
        self._last_scan: set[Place] = set()

    @property
    def at_rest(self) -> bool:
        switches = self._switches.values()
        return not self._last_scan and all(each.deadline == math.inf for each in switches)

    def scanned(self, closed: set[Place], now: float) -> None:
        # A spike, or a ghost that appears in mid-scan, does not last for two scans.
        certain = closed - _maybe_ghosts(closed)
        new, self._last_scan = certain & self._last_scan, closed
        for place, switch in self._switches.items():
            if place in new and not switch.down:
                switch.edge(True, now - _SCAN_INTERVAL)
            elif switch.down:
                switch.edge(place in closed, now)
            switch.advance(now)


def _maybe_ghosts(closed: set[Place]) -> set[Place]:
    """Three corners of a rectangle also close the fourth, and nothing tells which that is."""
    return {
        corner
        for (row, column), (other_row, other_column) in combinations(closed, 2)
        if row != other_row
        and column != other_column
        and {(row, other_column), (other_row, column)} <= closed
        for corner in ((row, column), (other_row, other_column))
    }


class _Matrix:
    """The pins. Everything here blocks."""

    def __init__(self, spec: Keypad, board: Board, touched: Wakeup) -> None:
        self._spec = spec
        self._board = board
        self._touched = touched
        self._rows: list[Any] = []
        self._columns: list[Any] = []
        self._grounded: set[int] = set()
        self._claims = ExitStack()

    def open(self) -> None:
        from gpiozero import InputDevice

        factory = self._board.pin_factory()
        with claiming_pins(self._spec):
            for pins, numbers in (self._rows, self._spec.rows), (self._columns, self._spec.columns):
                for number in numbers:
                    device = InputDevice(number, pull_up=True, pin_factory=factory)
                    pins.append(self._claims.enter_context(device).pin)
            for pin in self._columns:
                pin.bounce, pin.edges, pin.when_changed = None, "falling", self._column_fell
                self._claims.callback(setattr, pin, "when_changed", None)

    def close(self) -> None:
        self._claims.close()

    def rest(self) -> bool:
        """Let any key pull its column down. Returns False if one already does."""
        with claiming_pins(self._spec):
            for row in self._rows:
                row.output_with_state(False)
            return self._low_columns() <= self._grounded

    def scan(self) -> set[Place]:
        closed: set[Place] = set()
        with claiming_pins(self._spec):
            for row in self._rows:
                if row.function != "input":
                    row.input_with_pull("up")
            self._grounded = self._low_columns()  # A wiring fault, not a whole column of keys.
            for number, row in enumerate(self._rows):
                row.output_with_state(False)
                closed |= {(number, column) for column in self._low_columns() - self._grounded}
                row.input_with_pull("up")
        return closed

    def _low_columns(self) -> set[int]:
        self._board.sleep(_SETTLE_TIME)
        return {number for number, pin in enumerate(self._columns) if not pin.state}

    def _column_fell(self, ticks: float, state: float) -> None:
        self._touched.set()


@asynccontextmanager
async def open_keypad(spec: Keypad, board: Board, post: Post) -> AsyncIterator[None]:
    touched = Wakeup()
    matrix, decoder = _Matrix(spec, board, touched), KeypadDecoder(spec, post)

    async def watch() -> None:
        while True:
            decoder.scanned(await board.call(matrix.scan), anyio.current_time())
            if decoder.at_rest and await board.call(matrix.rest):
                await touched.wait()
            else:
                await anyio.sleep(_SCAN_INTERVAL)

    try:
        await board.call(matrix.open)
        async with background_tasks() as tasks:
            tasks.start_soon(watch)
            yield
    finally:
        with anyio.CancelScope(shield=True):
            await board.call(matrix.close)

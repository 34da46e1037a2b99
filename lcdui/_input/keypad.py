"""A matrix keypad. It rests with every row low, and is scanned only while a key is down.

No row is ever driven high, and a scan drives one at a time, so keys cannot short two outputs.
"""

import math
from contextlib import ExitStack
from itertools import combinations

import anyio

from lcdui._concurrency import Wakeup, background_tasks
from lcdui._input.decoders import KeySwitch, Post, SelectSwitch, Switch
from lcdui._input.events import DOWN, NAVIGATION, UP, Back, Event, Key, Press
from lcdui._specs.inputs import Keypad
from lcdui._specs.values import HOLD_TIME
from lcdui._wiring.board import Board
from lcdui._wiring.lines import Claim, Watcher, using_pins

_LETTERS: dict[str, Event] = {"A": UP, "B": DOWN, "C": Back(), "D": Press()}

_SCAN_INTERVAL = 0.008
_SETTLE_TIME = 50e-6  # A pull-up of 50 kΩ lifts a ribbon cable of 100 pF in about 10 µs.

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


def switch_for(meaning: Event, post: Post, hold: float, *, has_arrows: bool = True) -> Switch:
    """A key's behaviour. Without arrows, 2 and 8 repeat, and `*` has the long press."""
    if meaning == Press():
        return SelectSwitch(post, hold)
    if not has_arrows and meaning == Key("*"):
        return SelectSwitch(
            lambda event, when: post(meaning if event == Press() else event, when), hold
        )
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
            place: switch_for(meaning, post, spec.hold, has_arrows=has_arrows)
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


class Matrix:
    """The pins. All but `run` block."""

    def __init__(self, spec: Keypad, board: Board, post: Post) -> None:
        self._spec, self._board, self._post = spec, board, post
        self._touched = Wakeup()
        self._grounded: set[int] = set()
        self._claims = ExitStack()

    def open(self) -> None:
        spec, watcher = self._spec, Watcher(self._column_changed, self._touched.now)
        self._rows = self._board.open_lines(Claim(spec, spec.rows))
        self._claims.callback(self._rows.close)
        self._columns = self._board.open_lines(Claim(spec, spec.columns, watcher=watcher))
        self._claims.callback(self._columns.close)

    async def run(self) -> None:
        board, decoder = self._board, KeypadDecoder(self._spec, self._post)
        async with background_tasks() as tasks:
            tasks.start_soon(self._columns.watch)
            while True:
                decoder.scanned(await board.call(self._scan), anyio.current_time())
                if decoder.at_rest and await board.call(self._rest):
                    await self._touched.wait()
                else:
                    await anyio.sleep(_SCAN_INTERVAL)

    def close(self) -> None:
        with using_pins(self._spec):
            self._claims.close()

    def _rest(self) -> bool:
        """Let any key pull its column down. Returns False if one already does."""
        with using_pins(self._spec):
            return self._low_columns((1 << len(self._spec.rows)) - 1) <= self._grounded

    def _scan(self) -> set[Place]:
        with using_pins(self._spec):
            self._grounded = self._low_columns(0)  # A wiring fault, not a whole column of keys.
            return {
                (row, column)
                for row in range(len(self._spec.rows))
                for column in self._low_columns(1 << row) - self._grounded
            }

    def _low_columns(self, low_rows: int) -> set[int]:
        self._rows.turn(low_rows, 0)
        self._board.sleep(_SETTLE_TIME)
        count = len(self._spec.columns)
        levels = self._columns.read((1 << count) - 1)
        return {column for column in range(count) if not levels >> column & 1}

    def _column_changed(self, column: int, is_high: bool, when: float) -> None:
        if not is_high:
            self._touched.set()

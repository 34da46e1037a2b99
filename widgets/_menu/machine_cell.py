"""A value that belongs to the machine, which may be slow to report a change."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import anyio

from lcdui import Feed, Task
from lcdui.toolkit import Reads
from lcdui.widgets._menu.cell import TentativeCell
from lcdui.widgets._menu.keeper import Keeper
from lcdui.widgets._menu.kind import Kind
from lcdui.widgets._menu.quick import unavailable

T = TypeVar("T")

_FAIR_TIME = 3.0  # For the machine to report a change, from when `on_change` has returned.


class MachineCell(TentativeCell[T]):
    """A change stands over the readings until they show it, or until a fair time has passed."""

    def __init__(self, item: Any, kind: Kind[T], keeper: Keeper[T], source: Feed[T]) -> None:
        super().__init__(item, kind, keeper)
        self.source = source
        self._last: tuple[T] | None = None  # The last reading that was looked at.
        self._stamp = source.map(lambda _: object(), once=True)  # It tells equal readings apart.
        self._assigned_over: tuple[object] | None = None  # The stamp at the last assignment.
        self._unreported: list[T] = []  # Values that were sent, oldest first.
        self._stop_watching: Callable[[], None] | None = None
        self._waiting: Task | None = None

    @property
    def shown(self) -> T:
        with Reads(within=math.inf):  # As old as its own interval allows.
            return cast(T, self._item.value)

    @property
    def placeholder(self) -> str:  # type: ignore[override]
        with Reads(within=math.inf):
            return "" if self.source.known else "?" if self.source.error else " "

    def attach(self) -> None:
        self._unfinished = []
        self._settle()

    def require_known(self) -> None:
        with Reads(within=math.inf) as reads:
            _ = self.source.value
        if reads.unknown:
            raise unavailable(self._item, reads.unknown)

    def assign(self, value: T) -> None:
        """It passes for a reading, until the next one comes."""
        with Reads(apart=True):
            self._last, self._assigned_over = (value,), (self._stamp.value,)
        self._stand(self._standing and (value,))

    def _reading(self) -> T:
        reading = self.source.value
        if (over := self._assigned_over) and self._stamp.known and over != (self._stamp.value,):
            self._assigned_over = None
        if not self._assigned_over and (reading is not None or self.source.known):
            self._last = (cast(T, reading),)
        return self._last[0] if self._last else self.keeper.get()

    def _counted(self) -> T:
        reading = self._reading()
        return standing[0] if (standing := self._standing) else reading

    def _stand(self, standing: tuple[T] | None) -> None:
        if standing and self._stop_watching is None:
            with Reads(apart=True):
                self._heard = self.source.value
            self._stop_watching = self._item.app.watch(self.source, self._hear)
        super()._stand(standing)

    def _send(self, value: T) -> None:
        if self._waiting:
            self._waiting.cancel()
        super()._send(value)

    def _note_start(self, value: T) -> None:
        self._unreported.append(value)

    def _note_end(self, value: T, *, is_taken: bool) -> None:
        if not self._unfinished:
            if not is_taken:
                self._settle()
            self._waiting = self._item.app.after(0, self._wait_for_machine)

    async def _wait_for_machine(self) -> None:
        with suppress(Exception):  # The source tells of its own failures.
            if [reading := await self.source.read()] == self._unreported:
                self._unreported.clear()
            await self._hear(reading)
        if self._unreported:
            await anyio.sleep(_FAIR_TIME)
            with suppress(Exception):
                await self.source.read()
        self._waiting = None
        self._settle()

    async def _hear(self, reading: T | None) -> None:
        """Late reports of earlier detents are passed over, even if they equal the last detent."""
        before, self._heard, sent = self._heard, reading, self._unreported
        if reading == before or not self.source.known:
            return
        if reading in sent:
            del sent[: sent.index(reading) + 1]
        elif len(sent) == 1 and not (self._unfinished or _lies_between(before, reading, sent[0])):
            sent.clear()  # It has made something else of the value, and is not fading towards it.
        if not (sent or self._unfinished):
            self._settle()

    def _settle(self) -> None:
        stop, self._stop_watching = self._stop_watching, None
        if stop:
            stop()
        if self._waiting:
            self._waiting.cancel()
        self._unreported = []
        self._stand(None)


def _lies_between(*values: Any) -> bool:
    are_numbers = all(isinstance(each, int | float) for each in values)
    return are_numbers and sorted(values)[1] == values[1]

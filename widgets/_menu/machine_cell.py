"""A value that belongs to the machine, which may be slow to report a change."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import anyio

from lcdui import Feed, LcduiError, Task
from lcdui.toolkit import Reads
from lcdui.widgets._menu.cell import TentativeCell
from lcdui.widgets._menu.keeper import Keeper
from lcdui.widgets._menu.kind import Kind
from lcdui.widgets._menu.quick import unavailable

T = TypeVar("T")

STILL_CHANGING = "still changing"
_FAIR_TIME = 3.0  # For the machine to report a change, from when `on_change` has returned.


class MachineCell(TentativeCell[T]):
    """A change stands over the readings until they show it, or until a fair time has passed."""

    def __init__(self, item: Any, kind: Kind[T], keeper: Keeper[T], source: Feed[T]) -> None:
        super().__init__(item, kind, keeper)
        self.source = source
        self._last: tuple[T] | None = None  # The last reading that was looked at.
        self._unreported: list[T] = []  # Values that were sent, oldest first.
        self._stop_watching: Callable[[], None] | None = None
        self._waiting: Task | None = None
        self._news = Feed[None]()  # It tells what depends on the value that `_standing` changed.
        self._news.put(None)

    @property
    def value(self) -> T:
        """A function that reads it depends on the source, and waits for a change to be reported."""
        reading, _ = self._reading(), self._news.known
        if standing := self._standing:
            Reads.doubt(STILL_CHANGING)
        return standing[0] if standing else reading

    @property
    def shown(self) -> T:
        with Reads(within=math.inf):  # As old as its own interval allows.
            reading = self._reading()
        return standing[0] if (standing := self._standing) else reading

    @property
    def placeholder(self) -> str:  # type: ignore[override]
        with Reads(within=math.inf):
            return "" if self.source.known else "?" if self.source.error else " "

    def attach(self) -> None:
        self._settle()

    def require_known(self) -> None:
        with Reads(within=math.inf) as reads:
            _ = self.source.value
        if reads.unknown:
            raise unavailable(self._item, reads.unknown)

    def assign(self, value: T) -> None:
        self._last = (value,)
        with suppress(LcduiError):  # It is in no app.
            self._stand(value)
            self._note_start(value)
            self._note_end(value, is_taken=True)

    def _reading(self) -> T:
        if (reading := self.source.value) is not None or self.source.known:
            self._last = (cast(T, reading),)
        return self._last[0] if self._last else self.keeper.get()

    def _stand(self, value: T) -> None:
        app = self._item.app
        if self._stop_watching is None:
            with Reads(apart=True):
                self._heard = self.source.value
            self._stop_watching = app.watch(self.source, self._hear)
        if self._waiting:
            self._waiting.cancel()
        self._standing = (value,)
        self._news.put(None)
        self._item.invalidate()

    def _send(self, value: T) -> None:
        self._stand(value)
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
            if [await self.source.read()] == self._unreported:
                self._unreported.clear()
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
        elif len(sent) == 1 and not self._unfinished:  # It has made something else of the value.
            sent.clear()
        if not (sent or self._unfinished):
            self._settle()

    def _settle(self) -> None:
        stop, self._stop_watching = self._stop_watching, None
        if stop:
            stop()
        if self._waiting:
            self._waiting.cancel()
        self._standing, self._unreported = None, []
        self._news.put(None)
        self._item.invalidate()

"""A value that belongs to the machine: when it is read, and which readings are believed."""

import logging
import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import anyio

from lcdui import LcduiError, Task, Widget
from lcdui.toolkit import Caller, describe, require_function, require_interval
from lcdui.widgets._live import when_overdue

log = logging.getLogger("lcdui")

_REASON_TIME = 3.0


class Source:
    def __init__(
        self, function: Callable[[], Any], every: float, take: Callable[[Any], None], label: str
    ) -> None:
        require_function(function, f"the source of {label!r}")
        self.every = require_interval(every, f"every of {label!r}")
        self.stand_in = " "  # What shows in place of the value, while that is not known.
        self.changes_made = self.changes_applied = 0
        self._function, self._take = function, take
        self._label, self._has_told = label, False
        self._call = Caller()
        self._errand: Task | None = None
        self._read_at = -math.inf

    @property
    def is_fresh(self) -> bool:
        is_changing = self.changes_made != self.changes_applied
        is_recent = anyio.current_time() - self._read_at < self.every
        return not self.stand_in and (is_changing or is_recent)

    async def read(self, owner: Widget) -> None:
        def fail() -> None:
            self.stand_in = "?"  # An old reading would pass for a current one.
            owner.invalidate()

        applied = self.changes_applied
        try:
            with when_overdue(self.every, fail):
                value = await self._call(self._function)
            # The machine may have answered before it heard of a change that is on the glass.
            if self.changes_made == applied:
                self._take(value)
                self.stand_in, self._read_at = "", anyio.current_time()
                self._has_told = False
                owner.invalidate()
        except (LcduiError, OSError) as error:
            fail()
            self._tell(owner, error)
        except Exception:
            fail()
            raise

    def _tell(self, owner: Widget, error: Exception) -> None:
        """A foreseen failure needs no traceback, and a bare LcduiError has nothing to say."""
        if not self._has_told and (error.args or isinstance(error, OSError)):
            self._has_told, reason = True, describe(error)
            log.warning("cannot read %r: %s", self._label, reason)
            owner.app.toast(f"{owner.translated(self._label)}: {reason}", _REASON_TIME)

    def read_soon(self, owner: Widget) -> None:
        """For a value that matters although its row is out of sight. From any thread."""
        if self._errand is None or self._errand.done:
            with suppress(LcduiError):  # It is in no app yet.
                self._errand = owner.app.start_task(self._read_and_rest, owner)

    async def _read_and_rest(self, owner: Widget) -> None:
        with suppress(Exception):  # Its own row says why.
            await self.read(owner)
        await anyio.sleep(self.every)

    async def follow(self, owner: Widget) -> None:
        timer = owner.app.every(self.every, self.read, owner)
        try:
            await anyio.sleep_forever()
        finally:
            timer.cancel()

"""What happens when nobody has touched the appliance for a while. Only input counts as use."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from lcdui._compositor.frame import TIMER_SLACK
from lcdui._concurrency import Wakeup


class Timeout(NamedTuple):
    seconds: Callable[[], float | None]
    expire: Callable[[], None]


class IdleClock:
    def __init__(self, timeouts: Sequence[Timeout], on_use: Callable[[], None]) -> None:
        self._timeouts = timeouts
        self._on_use = on_use
        self._wakeup = Wakeup()
        self.restart()

    def restart(self) -> None:
        """Note a use, from any thread."""
        self._since = self._wakeup.now()
        self._waiting = list(self._timeouts)
        self._wakeup.set()
        self._on_use()

    def reconsider(self) -> None:
        """A timeout has another length now. From any thread."""
        self._wakeup.set()

    async def run(self) -> None:
        while True:
            await self._wakeup.wait(min(map(self._due, self._waiting), default=math.inf))
            waiting = self._waiting
            for timeout in list(waiting):
                if self._due(timeout) <= self._wakeup.now() + TIMER_SLACK:
                    waiting.remove(timeout)
                    timeout.expire()
            if self._waiting is not waiting:
                self._on_use()  # A thread's use may have come just before an expiry that undid it.

    def _due(self, timeout: Timeout) -> float:
        return self._since + (timeout.seconds() or math.inf)

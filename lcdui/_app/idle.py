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
    def __init__(self, timeouts: Sequence[Timeout]) -> None:
        self._timeouts = timeouts
        self._wakeup = Wakeup()
        self.restart()

    def restart(self) -> None:
        """Note a use, from any thread."""
        self._since = self._wakeup.now()
        self._waiting = list(self._timeouts)
        self._wakeup.set()

    async def run(self) -> None:
        while True:
            waiting = self._waiting
            await self._wakeup.wait(min(map(self._due, waiting), default=math.inf))
            for timeout in list(waiting):
                if self._due(timeout) <= self._wakeup.now() + TIMER_SLACK:
                    waiting.remove(timeout)
                    timeout.expire()

    def _due(self, timeout: Timeout) -> float:
        return self._since + (timeout.seconds() or math.inf)

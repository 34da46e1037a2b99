"""Timers that were set before a virtual clock began. They keep real time."""

import heapq
import math
import time
from typing import Any


class RealTimers:
    """Takes them off the loop, so that a test's own time-out still guards it."""

    def __init__(self, loop: Any) -> None:
        self._loop = loop
        lead = loop.time() - time.monotonic()
        self._timers: list[tuple[float, Any]] = [
            (timer.when() - lead, timer) for timer in sorted(loop._scheduled)
        ]
        for timer in loop._scheduled:
            timer._scheduled = False
        loop._scheduled.clear()
        loop._timer_cancelled_count = 0

    def fire_due(self) -> float:
        """Returns the real seconds until the next, or 0 if one has just fired."""
        if not self._timers:
            return math.inf
        if (remaining := self._timers[0][0] - time.monotonic()) > 0:
            return remaining
        self._loop._ready.append(self._timers.pop(0)[1])
        return 0

    def give_back(self) -> None:
        lead = self._loop.time() - time.monotonic()
        for due, timer in self._timers:
            if not timer.cancelled():
                timer._when, timer._scheduled = due + lead, True
                heapq.heappush(self._loop._scheduled, timer)

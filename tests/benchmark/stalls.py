"""Watch the running event loop: how often it wakes, and for how long it is held."""

import asyncio
import time
from contextlib import contextmanager
from unittest.mock import patch


class LoopWatch:
    def __init__(self):
        self.wakeups = 0
        self.longest = 0.0
        self._woke = None

    def select(self, select, timeout):
        if self._woke is not None:
            self.longest = max(self.longest, time.perf_counter() - self._woke)
        events = select(timeout)
        self.wakeups += timeout != 0
        self._woke = time.perf_counter()
        return events


@contextmanager
def watching_loop():
    selector, watch = asyncio.get_running_loop()._selector, LoopWatch()
    select = selector.select
    with patch.object(selector, "select", lambda timeout: watch.select(select, timeout)):
        yield watch

"""When the driver may, or must, next use the bus. Pure: the caller brings the time."""

import math
from collections import deque
from collections.abc import Iterable, Sequence

from lcdui._compositor.frame import TIMER_SLACK


class FrameRate:
    """A token bucket: a few frames go out at once, and then no more than the glass can show."""

    _INTERVAL, _BURST = 0.02, 3

    def __init__(self) -> None:
        self.allowed_at = -math.inf

    def spend(self, now: float) -> None:
        earliest = now - (self._BURST - 1) * self._INTERVAL
        self.allowed_at = min(max(self.allowed_at, earliest), now) + self._INTERVAL


class Backoff:
    _FIRST = 0.05

    def __init__(self, longest: float) -> None:
        self._longest = longest
        self.failures = 0
        self.retry_at = -math.inf

    def fail(self, now: float) -> None:
        self.retry_at = now + min(self._longest, self._FIRST * 2 ** min(self.failures, 16))
        self.failures += 1

    def succeed(self) -> None:
        self.failures = 0


class Refresh:
    """The chip's modes at each interval, and then the panel's memory, one slice at a time."""

    _PATIENCE = 0.05  # How long a slice gives way to input.
    # Writing drags the cursor along, so it rests in its place between slices.
    _CURSOR_REST = 0.08

    def __init__(self, interval: float) -> None:
        self._interval = interval or math.inf
        self._slices: deque[Sequence[int]] = deque()
        self._next_at = self._slice_at = math.inf

    @property
    def due(self) -> float:
        return min(self._next_at, self._slice_at if self._slices else math.inf)

    def start(self, now: float, slices: Iterable[Sequence[int]] = ()) -> None:
        self._slices = deque(slices)
        self._slice_at = now
        self._next_at = now + self._interval

    def add_slice(self, now: float, places: Sequence[int]) -> None:
        self._slices.append(places)
        self._slice_at = now

    def is_due(self, now: float, *, urgent: bool) -> bool:
        return not self._slices and self._has_come(self._next_at, now, urgent)

    def next_slice(self, now: float, *, urgent: bool, has_cursor: bool) -> Sequence[int]:
        behind = now >= self._next_at
        if not self._slices or not (behind or self._has_come(self._slice_at, now, urgent)):
            return ()
        self._slice_at = now + (self._CURSOR_REST if has_cursor else 0)
        return self._slices.popleft()

    def _has_come(self, when: float, now: float, urgent: bool) -> bool:
        return now + TIMER_SLACK >= when + (self._PATIENCE if urgent else 0)

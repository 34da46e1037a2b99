"""Where every input's events meet, and wait for the app."""

import math
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace

from lcdui._concurrency import Wakeup
from lcdui._input.events import Event, Turn

_CAPACITY = 256
SPIN_PAUSE = 0.125  # A longer gap between detents ends a spin.
_DETENTS_BEFORE_SPEED = 4  # So that a few quick clicks are still exact.


@dataclass(frozen=True)
class Controls:
    """How a view works an app. Both may be called from any thread."""

    post: Callable[[Event], None]
    quit: Callable[[], None]


class Speedometer:
    def __init__(self) -> None:
        self._times: deque[float] = deque(maxlen=_DETENTS_BEFORE_SPEED + 1)
        self._direction = 0.0

    def measure(self, turn: Turn, when: float) -> Turn:
        times, direction = self._times, math.copysign(1, turn.steps)
        if direction != self._direction or (times and when - times[-1] > SPIN_PAUSE):
            times.clear()
        self._direction = direction
        times.append(when)
        if len(times) <= _DETENTS_BEFORE_SPEED or turn.speed or when <= times[0]:
            return turn
        return replace(turn, speed=_DETENTS_BEFORE_SPEED / (when - times[0]))


class Inbox:
    """Any thread may post. It never blocks, and it is bounded without losing a detent."""

    def __init__(self) -> None:
        self._events: deque[Event] = deque()
        self._lock = threading.Lock()
        self._wakeup = Wakeup()
        self._speedometer = Speedometer()

    def __len__(self) -> int:
        return len(self._events)

    def post(self, event: Event, when: float | None = None) -> None:
        with self._lock:
            if isinstance(event, Turn):
                when = self._wakeup.now() if when is None else when
                event = self._speedometer.measure(event, when)
            if len(self._events) < _CAPACITY:
                self._events.append(event)
            elif isinstance(event, Turn):
                self._merge(event)
        self._wakeup.set()

    def _merge(self, turn: Turn) -> None:
        last = self._events[-1]
        if isinstance(last, Turn):
            self._events[-1] = replace(last, steps=last.steps + turn.steps)
        else:
            self._events.append(turn)

    async def get(self) -> Event:
        while not self._events:
            await self._wakeup.wait()
        with self._lock:
            return self._events.popleft()

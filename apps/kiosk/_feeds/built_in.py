"""The feeds `time` and `system`, which start no process."""

from collections.abc import AsyncIterator, Callable
from datetime import datetime
from typing import Any

import anyio

from lcdui import Feed
from lcdui.toolkit import Caller, wall_time

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

_LOOK_FOR_A_JUMP = 5.0  # A Pi's clock is set when it finds the network.
_JUST_AFTER = 0.002
_FROM_MEMORY = ("cpu", "memory", "uptime", "load", "hostname")  # The rest may have to wait.
_QUICK_INTERVAL, _SLOW_INTERVAL = 1.0, 5.0


class BuiltIn:
    def __init__(self) -> None:
        self._minutes = Feed(_minutes)
        self._quick: dict[str, Callable[[], Any]] = {}  # Only those that the file names.
        self._slow: dict[str, Callable[[], Any]] = {}
        self._quick_feed = Feed(self._read_quick, every=_QUICK_INTERVAL)
        self._slow_feed = Feed(self._read_slow, every=_SLOW_INTERVAL)
        self._call = Caller()

    def field(self, feed: str, name: str) -> Feed[Any]:
        """Its value is None where this computer has none."""
        if feed == "time":  # It is worked out at each look, so the gate never has an old minute.
            return self._minutes.map(lambda _: _clock() if name == "clock" else _weekday())
        from lcdui.apps.system._signs import vital_signs

        is_quick = name in _FROM_MEMORY
        (self._quick if is_quick else self._slow).setdefault(name, vital_signs()[name])
        return (self._quick_feed if is_quick else self._slow_feed).map(lambda all: all.get(name))

    async def _read_quick(self) -> dict[str, Any]:
        return _read(self._quick)

    async def _read_slow(self) -> dict[str, Any]:
        return dict(await self._call(_read, self._slow))


def _read(signs: dict[str, Callable[[], Any]]) -> dict[str, Any]:
    return {name: read() for name, read in list(signs.items())}


def _now() -> datetime:
    return datetime.fromtimestamp(wall_time()).replace(second=0, microsecond=0)


def _clock() -> Any:
    return _now().time()


def _weekday() -> str:
    return WEEKDAYS[_now().weekday()]


async def _minutes() -> AsyncIterator[datetime]:
    while True:
        yield (minute := _now())
        while _now() == minute:
            await anyio.sleep(min(_LOOK_FOR_A_JUMP, 60 - wall_time() % 60 + _JUST_AFTER))

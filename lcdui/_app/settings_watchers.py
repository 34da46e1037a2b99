"""The functions that follow a key of the settings."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from copy import deepcopy
from functools import wraps
from typing import Any

from lcdui._app.call_queue import CallQueue
from lcdui._app.tasks import TaskOwner
from lcdui._calls import Callback, Caller

Around = Callable[[Any], AbstractContextManager[object]]

_BACKLOG = 1000


class Watcher:
    def __init__(self, app: TaskOwner, key: str, callback: Callback, around: Around) -> None:
        @wraps(callback, updated=())  # The log names the program's function.
        async def call(value: object) -> None:
            with around(value):
                await Caller()(callback, value)

        self.key = key
        self.wants_present = False  # It is owed the value as it stands, and not only changes.
        self._app, self._callback = app, call
        self._calls = CallQueue(_BACKLOG)
        self._heard: str | None = None

    def tell(self, value: object) -> None:
        self._heard = repr(value) if self.wants_present else None
        self._calls.put(self._app, self._callback, deepcopy(value))

    def begin(self) -> None:
        self.wants_present, self._heard = True, None

    def catch_up(self, value: object) -> None:
        if self.wants_present and repr(value) != self._heard:
            self.tell(value)

    def stop(self) -> None:
        self.wants_present = False
        self._calls.clear()


class Watchers:
    """Any thread may add or remove one while others are being told."""

    def __init__(self) -> None:
        self._all: dict[Watcher, None] = {}

    def __iter__(self) -> Iterator[Watcher]:
        return iter(list(self._all))

    def of(self, key: str) -> list[Watcher]:
        return [each for each in self if each.key == key]

    def add(self, watcher: Watcher) -> None:
        self._all[watcher] = None

    def remove(self, watcher: Watcher) -> None:
        self._all.pop(watcher, None)
        watcher.stop()

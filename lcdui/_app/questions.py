"""Waiting for a dialog's answer: by awaiting it, or in a plain function's thread."""

import threading
import time
from collections.abc import Callable, Coroutine, Generator
from contextlib import ExitStack
from typing import Any, NoReturn, TypeVar

from lcdui._app.screen import Screen
from lcdui._app.tasks import Report
from lcdui._concurrency import thread_at_rest

T = TypeVar("T")

PAUSE_IN_A_STOP = 0.05  # Or a loop that asks until it hears Yes would never let the app stop.
_NOT_AWAITED = (
    "app.ask() was not awaited, so nobody was asked; "
    "await it, or in a plain function call app.ask_from_thread(dialog)"
)


class Question(Coroutine[Any, Any, T]):
    """The coroutine of `App.ask`. Python's own is always true, so unawaited it would mean Yes."""

    def __init__(self, asking: Coroutine[Any, Any, T], report: Report) -> None:
        self._asking, self._report = asking, report
        self._is_used = False

    def __await__(self) -> Generator[Any, None, T]:
        return self._used().__await__()

    def send(self, value: Any) -> Any:
        return self._used().send(value)

    def throw(self, *error: Any) -> Any:
        return self._used().throw(*error)

    def close(self) -> None:
        self._used().close()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._asking, name)  # anyio looks at the state of a task's coroutine.

    def __bool__(self) -> NoReturn:
        self.close()
        raise TypeError(_NOT_AWAITED)

    def __eq__(self, other: object) -> bool:
        return self is other if isinstance(other, Coroutine) else self.__bool__()

    __hash__ = object.__hash__

    def __del__(self) -> None:
        if not self._is_used:
            self.close()
            self._report(TypeError(_NOT_AWAITED))

    def _used(self) -> Coroutine[Any, Any, T]:
        self._is_used = True
        return self._asking


def wait_in_thread(screen: Screen, is_stopping: Callable[[], bool]) -> None:
    """Block until a screen has closed."""
    closed, waiting = threading.Event(), ExitStack()

    def watch() -> None:
        waiting.callback(closed.set)
        waiting.enter_context(thread_at_rest())
        waiting.enter_context(screen._on_close.add(waiting.close))
        if screen.closed or is_stopping():
            screen.close()
            waiting.close()

    screen._scheduler.door.call(watch)
    closed.wait()
    if is_stopping():
        time.sleep(PAUSE_IN_A_STOP)

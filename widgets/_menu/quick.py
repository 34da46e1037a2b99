"""Arguments that may be a feed, or a quick function that is asked whenever its answer matters."""

from collections.abc import Callable
from contextlib import suppress
from copy import copy
from typing import Any, Generic, TypeVar

from lcdui import Feed, LcduiError, Widget
from lcdui.toolkit import Reads, describe, is_async, require_function

T = TypeVar("T")

RECHECK = 0.5  # Nothing says when a function's answer changes, unless it reads only pushed feeds.


def require_quick(function: object, role: str, *, gets: str | None = None) -> None:
    if isinstance(function, Widget):
        raise TypeError(f"{role} is a widget, which is always true; write lambda: item.value")
    if callable(function) and is_async(function):
        raise TypeError(f"{role} is async; give a plain, quick function, or a Feed of it")
    require_function(function, role, gets=gets)


def varies(given: object) -> bool:
    return callable(given) or isinstance(given, Feed)


def unavailable(owner: Widget, reason: BaseException) -> ValueError:
    """The refusal for something that is not known."""
    return ValueError(f"{owner.translated('Not available')}: {owner.translated(describe(reason))}")


class Quick(Generic[T]):
    """A value, a feed or a function. While it is unknown, its last good answer is kept to draw."""

    answer: T | None = None
    unknown: BaseException | None = None  # Why the last asking had no answer.
    has_failed = needs_clock = _has_reported = False

    def __init__(self, given: Any, read: Callable[[Any], T], role: str) -> None:
        self.given, self._read = given, read
        self.varies = varies(given) or isinstance(given, Widget)
        self._raw: object = self  # What it last gave. Reading a long list is dear.
        if not self.varies:
            self.answer = read(given)
        elif not isinstance(given, Feed):
            require_quick(given, role)

    def ask(self, owner: Widget) -> T | None:
        """None if it has never answered."""
        if not self.varies:
            return self.answer
        failure, is_feed = None, isinstance(self.given, Feed)
        with Reads() as reads:
            try:
                raw = self.given.value if is_feed else self.given()
                is_sure = not (reads.unknown or reads.doubt_beside(owner))
                if is_sure and (type(raw) is not type(self._raw) or raw != self._raw):
                    self.answer = self._read(raw)
                    # Anything else may change under the same identity, so it is read each time.
                    self._raw = copy(raw) if isinstance(raw, list | dict | tuple | range) else self
            except Exception as error:
                failure = error
        self.unknown, self.needs_clock = reads.unknown or failure, not (is_feed or reads.is_pushed)
        self.has_failed = reads.has_failed if reads.unknown else failure is not None
        if failure and not (reads.unknown or self._has_reported):
            with suppress(LcduiError):  # It is in no app yet.
                owner.app.report_error(failure)
                self._has_reported = True
        elif not failure:
            self._has_reported = False
        return self.answer

    def require(self, owner: Widget) -> T | None:
        """Its present answer, for acting on. Raises ValueError if there is none."""
        answer = self.ask(owner)
        if self.unknown:
            raise unavailable(owner, self.unknown)
        return answer


def quick_limit(given: object, read: Callable[[Any], T], name: str, label: str) -> Quick[T]:
    try:
        return Quick(given, read, f"{name} of {label!r}")
    except ValueError as error:
        raise ValueError(f"{label!r}: {error}") from None

"""Arguments that may be a quick function, which is asked again whenever its answer matters."""

from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from copy import copy
from typing import Any, Generic, TypeVar

from lcdui import LcduiError, Widget
from lcdui.toolkit import is_async, require_function

T = TypeVar("T")


def require_quick(function: object, role: str, *, gets: str | None = None) -> None:
    if isinstance(function, Widget):
        raise TypeError(f"{role} is a widget, which is always true; write lambda: item.value")
    if callable(function) and is_async(function):
        raise TypeError(f"{role} is async; give a plain, quick function")
    require_function(function, role, gets=gets)


# True while a limit is being asked for, which must not be taken from a value that is not known.
asking_for_a_limit = ContextVar("lcdui limit", default=False)


class NotKnownYet(BaseException):
    """Passes through a limit's function, from the `value` of a setting that is still unread."""


class Quick(Generic[T]):
    """A value, or a function for one. While the function fails, its last good answer stands."""

    def __init__(self, given: Any, read: Callable[[Any], T], role: str) -> None:
        self._function = given if callable(given) or isinstance(given, Widget) else None
        self._read = read
        self._failing = False
        self._raw: object = self  # What the function last gave. Reading a long list is dear.
        self.answer: T | None = None
        if self._function is None:
            self.answer = read(given)
        else:
            require_quick(given, role)

    @property
    def varies(self) -> bool:
        return self._function is not None

    def ask(self, owner: Widget) -> T | None:
        """None if the function has never answered."""
        if self._function is None:
            return self.answer
        token = asking_for_a_limit.set(True)
        try:
            raw = self._function()
            if raw != self._raw or type(raw) is not type(self._raw):
                self.answer = self._read(raw)
                # Anything else may change under the same identity, so it is read each time.
                self._raw = copy(raw) if isinstance(raw, list | dict | tuple | range) else self
            self._failing = False
        except NotKnownYet:
            pass
        except Exception as error:
            if not self._failing:
                with suppress(LcduiError):  # It is in no app yet.
                    owner.app.report_error(error)
                    self._failing = True
        finally:
            asking_for_a_limit.reset(token)
        return self.answer

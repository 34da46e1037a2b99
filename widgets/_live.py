"""Widgets whose content is either a value, or a function that gives one at an interval."""

import asyncio
import inspect
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypedDict

import anyio

from lcdui import Widget
from lcdui.toolkit import Align, Caller, require_function, require_interval, suggest
from lcdui.widgets._arguments import refuse_keywords

_PATIENCE = 10.0  # Seconds that a function may take, or its interval if that is longer.


class Sizing(TypedDict, total=False):
    width: int | None
    height: int | None
    flex: int | None


def checked_size(widget: Widget, size: Sizing) -> Sizing:
    refuse_keywords(widget, [name for name in size if name not in Sizing.__optional_keys__])
    return size


def checked_align(align: Align) -> Align:
    if align not in ("left", "center", "right"):
        raise ValueError(
            f"align cannot be {align!r}; {suggest(str(align), ('left', 'center', 'right'))}"
        )
    return align


def as_number(value: Any, rule: str) -> float:
    """Text is refused, although `float` would take some of it."""
    if not hasattr(value, "__float__"):
        raise TypeError(f"{rule}, not {value!r}")
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


@contextmanager
def when_overdue(every: float, warn: Callable[[], None]) -> Iterator[None]:
    """Warn if the block seems to hang. It goes on, since it may only be slow."""
    timer = asyncio.get_running_loop().call_later(max(every, _PATIENCE), warn)
    try:
        yield
    finally:
        timer.cancel()


class Live(Widget):
    """The function is called only while the widget shows, and a plain one runs in a thread."""

    every = 1.0
    _source: Callable[[], Any] | None = None
    _caller: Caller | None = None

    def _take(self, content: Any) -> None:
        """Show a value."""
        raise NotImplementedError

    def _failed(self) -> None:
        """An old reading would pass for a current one, so it must go."""
        self._take("?")

    def _set_interval(self, every: float) -> None:
        self.every = require_interval(every, "every")

    def _set_content(self, content: Any) -> None:
        if inspect.iscoroutine(content):
            content.close()
            raise TypeError(f"{content.__name__}() was not awaited; await it, or leave off the ()")
        source = content if callable(content) else None
        if source is not None:
            require_function(source, f"a {type(self).__name__}'s function")
        if source != self._source:
            self._source, self._caller = source, None  # The old one's thread may have hung.
            self.restart_while_shown()
        if not callable(content):
            self._take(content)

    async def _update(self) -> None:
        if (source := self._source) is None:
            return
        call = self._caller = self._caller or Caller()

        def fail() -> None:
            if source is self._source:
                self._failed()
                self.invalidate()

        try:
            with when_overdue(self.every, fail):
                content = await call(source)
            if source is self._source:
                self._take(content)
        except Exception:
            fail()
            raise
        self.invalidate()

    async def while_shown(self) -> None:
        if self._source is None:
            return
        timer = self.app.every(self.every, self._update)
        try:
            await anyio.sleep_forever()
        finally:
            timer.cancel()


class LiveText(Live):
    _text = ""
    _content: object = None  # As it was given, before it became text.

    @property
    def value(self) -> Any:
        """What it shows, before that is made text. Setting it sets `text`."""
        return vars(self).get("value", self._content)

    @value.setter
    def value(self, value: Any) -> None:
        if type(self).__module__.startswith("lcdui."):
            self.text = value
        else:  # A program's subclass may have its own use for the name.
            vars(self)["value"] = value

    @property
    def text(self) -> str:
        """Set it to anything that `str` accepts, or to a function that returns that."""
        return self._text

    @text.setter
    def text(self, text: object) -> None:
        self._set_content(text)

    def _take(self, content: Any) -> None:
        self._text, self._content = "" if content is None else str(content), content

    def _words(self) -> str:
        """The text as it shows. Only the app's own translations apply, since it may be data."""
        return self.translated(self._text, built_in=False)

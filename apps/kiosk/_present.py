"""The present value of each name, whether it is a setting's or a field's, as a feed."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from lcdui import Feed, LcduiError
from lcdui.apps._printable import printable
from lcdui.apps.kiosk._command import log
from lcdui.apps.kiosk._feeds.fields import Fields
from lcdui.apps.kiosk._names import Names
from lcdui.widgets import Setting

T = TypeVar("T")

_RECHECK = 0.5  # Nothing announces every change of a setting.


class Present:
    """`settings` and `readings`, the feeds behind each `read`, are filled in after it is made."""

    def __init__(self, names: Names, fields: Fields) -> None:
        self.names = names
        self.settings: dict[str, Setting[Any]] = {}
        self.readings: dict[str, Feed[Any]] = {}
        self._fields = fields
        self._always, self._now_and_then = (
            Feed[None](),
            Feed(_nothing, every=_RECHECK, on_failure=_log_misfit),
        )
        self._always.put(None)
        self._now_and_then.put(None)

    def feed(self, name: str) -> Feed[Any]:
        if field := self.names.field(name):
            return self._fields.feed(field)
        key = name.lower()
        return self.readings.get(key, self._now_and_then).map(lambda _: self.settings[key].value)

    def converted(self, feed: Feed[Any], name: str, convert: Callable[[Any], T]) -> Feed[T]:
        """It is unknown while `convert` raises ValueError. The log says why."""

        def attempt(value: Any) -> T:
            try:
                return convert(value)
            except ValueError as error:
                raise LcduiError(f"{name.partition('.')[2] or name}: {error}") from None

        return feed.map(attempt)

    def getter(self, name: str, convert: Callable[[Any], T]) -> Callable[[], Any]:
        """For a guard. A setting is read directly, so that the gate has nothing to wait for."""
        if not self.names.field(name):
            return lambda: convert(self.settings[name.lower()].value)
        feed = self.converted(self.feed(name), name, convert)
        return lambda: feed.value

    def computed(
        self, function: Callable[[], T], names: Iterable[str] = (), *, is_drawn: bool = False
    ) -> Feed[T]:
        """A feed of a quick function, which follows the feeds that it reads.

        `names` are those that it gets by a `getter`. If it `is_drawn`, only the glass has to
        follow it, and that is painted whenever a stored setting changes.
        """
        settings = filter(None, map(self.names.setting, names))
        is_unheard = any(not (is_drawn and each.keys.get("store", True)) for each in settings)
        return (self._now_and_then if is_unheard else self._always).map(lambda _: function())


def _log_misfit(error: Exception) -> None:
    log.warning("a setting cannot be shown: %s", printable(str(error)))


async def _nothing() -> None:
    pass

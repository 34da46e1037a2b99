from typing import Any, Unpack

from lcdui.widgets._live import LiveText
from lcdui.widgets._menu.formats import Format, checked_format, formatted
from lcdui.widgets._menu.item import Item, ItemOptions, require_key


class Reading(Item, LiveText):
    """Shows a value, a feed, or what a function returns `every` so many seconds."""

    focusable = _takes_focus = _acts_when_pressed = False
    key: str | None = None

    def __init__(
        self,
        label: str,
        source: object,
        *,
        every: float = 1.0,
        format: Format = None,
        key: str | None = None,
        **options: Unpack[ItemOptions],
    ) -> None:
        super().__init__(label, **options)
        if key is not None:
            self.key = require_key(key, label)
        self._format = checked_format(format, label)
        self.every = every
        self.text = source

    def _painted_form(self, content: Any) -> tuple[str, object]:
        if self._format is None or content is None:
            return super()._painted_form(content)
        return formatted(self._format, content), content

    def remote_handle(self) -> Any:
        from lcdui.widgets._menu.handles import ReadingHandle

        return ReadingHandle(self, "reading") if isinstance(self.key, str) else None

    def summary(self) -> str:
        return self._words()

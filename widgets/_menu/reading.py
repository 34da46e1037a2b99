from typing import Any, Unpack

from lcdui.widgets._live import LiveText
from lcdui.widgets._menu.formats import Format, checked_format, formatted
from lcdui.widgets._menu.item import Item, ItemOptions, require_key


class Reading(Item, LiveText):
    """Shows a value, or what a function returns `every` so many seconds while its row is seen."""

    focusable = _takes_focus = False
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
        self._set_interval(every)
        self.text = source

    def _take(self, content: Any) -> None:
        has_format = self._format is not None and content is not None
        super()._take(formatted(self._format or "", content) if has_format else content)
        self._content = content

    def _failed(self) -> None:
        super()._take("?")
        self._content = None

    def remote_handle(self) -> Any:
        from lcdui.widgets._menu.handles import ReadingHandle

        return ReadingHandle(self) if isinstance(self.key, str) else None

    def summary(self) -> str:
        return self.translated(self._text, built_in=False)

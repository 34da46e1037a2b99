from typing import Unpack

from lcdui.widgets._live import LiveText
from lcdui.widgets._menu.item import Item, ItemOptions


class Reading(Item, LiveText):
    """Shows a value, or what a function returns `every` so many seconds while its row is seen."""

    focusable = _takes_focus = False

    def __init__(
        self, label: str, source: object, *, every: float = 1.0, **options: Unpack[ItemOptions]
    ) -> None:
        super().__init__(label, **options)
        self._set_interval(every)
        self.text = source

    def summary(self) -> str:
        return self._text

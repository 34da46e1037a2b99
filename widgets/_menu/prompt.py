from typing import TypeVar

from lcdui.widgets._menu.page import EditorPage
from lcdui.widgets._menu.setting import Setting

T = TypeVar("T")


class Prompt(EditorPage[T]):
    """Asks for a setting's value with that item's editor. The answer also becomes its value."""

    def __init__(self, item: Setting[T]) -> None:
        if not isinstance(item, Setting):
            kind = type(item).__name__
            raise TypeError(f"Prompt takes a setting, such as Number or TextEntry, not {kind}")
        super().__init__(item)

"""Rows whose labels are data, such as the names of files, and so are never translated."""

from lcdui.widgets._menu.item import Item
from lcdui.widgets._menu.menu import Button, Menu


class _Verbatim(Item):
    def translated(self, text: str, *, built_in: bool = True) -> str:
        return text if text == self.label else super().translated(text, built_in=built_in)


class VerbatimButton(Button, _Verbatim):
    pass


class VerbatimMenu(Menu, _Verbatim):
    pass

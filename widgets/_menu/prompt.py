"""A setting's editor on a screen of its own."""

from typing import Any, TypeVar

from lcdui import Canvas, Dialog, Screen, Widget
from lcdui.widgets._menu.item import RECHECK
from lcdui.widgets._menu.setting import Setting

T = TypeVar("T")


class Prompt(Dialog[T | None]):
    """Asks for a setting's value with that item's editor. The answer also becomes its value."""

    dismissed = None

    def __init__(self, item: Setting[T]) -> None:
        if not isinstance(item, Setting):
            kind = type(item).__name__
            raise TypeError(f"Prompt takes a setting, such as Number or TextEntry, not {kind}")
        self._item = item
        self.children = (item,)  # So that it gets its stored value.
        self._editor = Widget()
        self._asked_on: Screen | None = None

    def before_frame(self) -> None:
        item, screen = self._item, self.shown_on
        if screen is not self._asked_on:
            if item._page is not screen:
                item.on_idle()  # It may have been in the middle of an edit elsewhere.
            self._asked_on = item._page = screen
            self._editor = item._editor(self._accept, item._cancel_edit)
            item.editing = True

    def render(self, canvas: Canvas) -> None:
        canvas.watch(self._item)
        if self._item._limits_move:
            canvas.tick(RECHECK)
        canvas.draw(self._editor)

    def on_leave_screen(self, screen: Screen) -> None:
        if self._item._page is screen and screen.closed:
            self._item.on_idle()

    def _accept(self, value: T) -> None:
        if self._item._confirm(value):
            self.answer(self._item.value)

    async def while_shown(self) -> None:
        await self._item.while_shown()


class _FromItsRow(Prompt[T]):
    """It closes if the item, or a menu on the way to it, is hidden, disabled or removed."""

    def before_frame(self) -> None:
        super().before_frame()
        if not self._item._is_available():
            self._item._cancel_edit()

    def render(self, canvas: Canvas) -> None:
        canvas.tick(RECHECK)
        super().render(canvas)

    def _accept(self, value: T) -> None:
        if self._item._is_available():
            super()._accept(value)
        else:
            self._item._cancel_edit()
            self.app.toast("Not available")


def edit_on_a_page(item: Setting[Any]) -> None:
    item._page = item.app.push(_FromItsRow(item))


class Entry(Setting[T]):
    """A setting whose editor needs the whole panel."""

    def activate(self) -> None:
        edit_on_a_page(self)

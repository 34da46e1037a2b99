"""A setting's editor on a screen of its own."""

import asyncio
from functools import partial
from typing import Any, TypeVar

from lcdui._app.screen import Screen
from lcdui._app.widget import Dialog, Widget
from lcdui._compositor.canvas import Canvas
from lcdui.widgets._menu.editor import when_closed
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

    def render(self, canvas: Canvas) -> None:
        item, screen = self._item, self._screen
        if screen and screen is not self._asked_on:
            if item._page is not screen:
                item.on_idle()  # It may have been in the middle of an edit elsewhere.
            self._asked_on = item._page = screen
            self._editor = item._editor(self._accept, screen.cancel)
            item.editing = True
            when_closed(screen, partial(self._closed, screen))
        canvas.draw(self._editor)

    def _accept(self, value: T) -> None:
        self._item._confirm(value)
        self.answer(self._item.value)

    def _closed(self, screen: Screen) -> None:
        if self._item._page is screen:
            self._item._page = None
            self._item.on_idle()


class _FromItsRow(Prompt[T]):
    """It closes if the item, or a menu on the way to it, is hidden, disabled or removed."""

    def render(self, canvas: Canvas) -> None:
        canvas.watch(self._item)
        canvas.tick(RECHECK)
        super().render(canvas)
        if self._screen and not self._item._is_available():
            self._screen.cancel()
            # A change made while painting does not ask for the next frame.
            asyncio.get_running_loop().call_soon(self._screen._stage.invalidate)

    def _accept(self, value: T) -> None:
        if self._item._is_available():
            super()._accept(value)
        else:
            self._item.on_idle()
            self.app.toast("Not available")


def edit_on_a_page(item: Setting[Any]) -> None:
    item._page = item.app.push(_FromItsRow(item))


class Entry(Setting[T]):
    """A setting whose editor needs the whole panel."""

    def activate(self) -> None:
        edit_on_a_page(self)

"""A menu's items, as a list that any thread may change."""

from collections.abc import Callable, Iterable, MutableSequence
from typing import Any, overload

from lcdui._app.widget import Widget, require_widget


def _checked(items: Iterable[object]) -> list[Widget]:
    return [require_widget(item, "a menu's item") for item in items]


class ItemList(MutableSequence[Widget]):
    def __init__(self, items: Iterable[Widget], changed: Callable[[], None]) -> None:
        self._items = _checked(items)
        self._changed = changed
        self.version = 0

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)

    @overload
    def __getitem__(self, index: int) -> Widget: ...
    @overload
    def __getitem__(self, index: slice) -> list[Widget]: ...
    def __getitem__(self, index: int | slice) -> Widget | list[Widget]:
        return self._items[index]

    def __setitem__(self, index: int | slice, value: Any) -> None:
        if isinstance(index, slice):
            self._items[index] = _checked(value)
        else:
            self._items[index] = _checked([value])[0]
        self._note()

    def __delitem__(self, index: int | slice) -> None:
        del self._items[index]
        self._note()

    def insert(self, index: int, value: Widget) -> None:
        self._items.insert(index, _checked([value])[0])
        self._note()

    def _note(self) -> None:
        self.version += 1
        self._changed()

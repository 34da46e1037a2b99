"""A menu's items, as a list that any thread may change."""

from collections.abc import Callable, Iterable, Iterator, MutableSequence
from typing import Any, overload

from lcdui import Widget
from lcdui.toolkit import require_widget


def _checked(items: Iterable[object]) -> list[Widget]:
    return [require_widget(item, "a menu's item") for item in items]


class ItemList(MutableSequence[Widget]):
    def __init__(self, items: Iterable[Widget], changed: Callable[[], None]) -> None:
        self._items = _checked(items)
        self._changed = changed
        self.version = object()

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[Widget]:
        return iter(self._items[:])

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

    # The inherited forms of these take several steps, between which another thread could act.

    def append(self, value: Widget) -> None:
        self.extend([value])

    def extend(self, values: Iterable[Widget]) -> None:
        self._items.extend(_checked(values))
        self._note()

    def remove(self, value: Widget) -> None:
        self._items.remove(value)
        self._note()

    def pop(self, index: int = -1) -> Widget:
        item = self._items.pop(index)
        self._note()
        return item

    def clear(self) -> None:
        del self[:]

    def reverse(self) -> None:
        self._items.reverse()
        self._note()

    def _note(self) -> None:
        self.version = object()
        self._changed()

"""How a writer has come to an item, which decides whose guards stand in its way."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any

from lcdui import LcduiError, Widget
from lcdui.toolkit import Reads


class Route:
    """That of a binding or the program, which need no PIN and no row on the glass."""

    is_by_sight = False  # If so, what is hidden is out of reach.

    def __init__(self, item: Any) -> None:
        self._item = item
        self.is_wanted: Callable[[], bool] = lambda: True  # False withdraws requests that wait.

    @property
    def is_open(self) -> bool:
        """By the last answers, which will do for drawing."""
        with suppress(ValueError):
            return not any(each._is_barred(by_sight=self.is_by_sight) for each in self._items())
        return False

    @property
    def has_locked(self) -> bool:
        """Whether it led through a lock that has shut since."""
        return False

    def require_open(self, *, within: float = 0.0) -> None:
        with Reads(within=within):
            for each in self._items():
                each._require_usable(by_sight=self.is_by_sight)

    def _items(self) -> Iterable[Any]:
        found = (each for each in self._guarded() if hasattr(each, "_require_usable"))
        return {id(each): each for each in found}.values()

    def _guarded(self) -> Iterator[Widget]:
        """The item, and what is above it in every place that it has."""
        yield self._item
        with suppress(LcduiError):  # It is in no app.
            for path in self._item.app.paths_to(self._item):
                yield from path


class KnobRoute(Route):
    """The menus that a person has opened on the way, as they were at the press."""

    is_by_sight = True

    def __init__(self, item: Any) -> None:
        super().__init__(item)
        self._steps: list[tuple[Any, Widget, object]] = []
        row, menu = item, item._menu
        while menu:
            self._steps.append((menu, row, menu._admission))
            row, menu = menu, menu._parent
        self._top, self._shown_on = row, row.shown_on
        self._was_in_the_tree = bool(self._path_to_top())  # A container may paint it by hand.

    @property
    def has_locked(self) -> bool:
        return any(menu._admission is not admission for menu, _, admission in self._steps)

    def _path_to_top(self) -> tuple[Widget, ...]:
        if self._shown_on is None or self._shown_on.closed:
            return ()
        paths = self._top.app.paths_to(self._top)
        return next((path for path in paths if path[0] is self._shown_on.widget), ())

    def _guarded(self) -> Iterator[Widget]:
        yield self._item
        for menu, row, _ in self._steps:
            if self.has_locked or not menu._lists(row):
                raise ValueError("Not available")
            yield menu
        if not (path := self._path_to_top()) and self._was_in_the_tree:
            raise ValueError("Not available")
        yield from path

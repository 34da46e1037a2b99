"""A cursor and a window on a list whose rows come and go. A step never scans the whole list."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, cycle, islice

from lcdui import Widget

IsShown = Callable[[Widget], bool]
_LONGEST_WALK = 100  # A leap beyond this counts hidden rows too.


class Cursor:
    def __init__(self) -> None:
        self.rows: Sequence[Widget] = ()
        self.index = self._top = 0
        self.row: Widget | None = None

    def rewind(self, index: int = 0) -> None:
        self.index, self._top = index, 0
        self.row = None

    def go_to(self, index: int, is_shown: IsShown) -> Widget | None:
        """Take that row, or its nearest neighbour. The window moves as little as it can."""
        return self._land(index, 1, is_shown)

    def follow(self, rows: Sequence[Widget], is_shown: IsShown) -> Widget | None:
        """Stay on the same row if it is still there, and otherwise take its nearest neighbour."""
        if rows is not self.rows:
            moved = self.index if self.row is None else self._place_among(rows)
            self.rows = rows
            self._top = max(0, self._top + moved - self.index)
            self.index = moved
        self.index = max(0, min(self.index, len(rows) - 1))
        return self._land(self.index, 1, is_shown)

    def move(self, distance: int, is_shown: IsShown, *, wrap: bool = False) -> bool:
        before, direction, last = self.index, 1 if distance > 0 else -1, len(self.rows) - 1
        if abs(distance) > _LONGEST_WALK:
            wanted = (before + distance) % (last + 1 or 1) if wrap else before + distance
            self._land(max(0, min(last, wanted)), direction, is_shown)
        else:
            way = self._from(before + direction, direction, is_shown)
            if wrap:
                way = chain(
                    way, cycle(self._from(0 if distance > 0 else last, direction, is_shown))
                )
            for index in islice(way, abs(distance)):
                self.index, self.row = index, self.rows[index]
        return self.index != before

    def window(
        self, height: int, is_shown: IsShown, can_select: IsShown
    ) -> tuple[list[int], bool, bool]:
        """The indexes of the rows in view, and whether there are more above and below."""
        if self.row is None:
            return [], False, False
        above = list(islice(self._from(self.index - 1, -1, is_shown), height))
        below = list(islice(self._from(self.index + 1, 1, is_shown), height))
        # Scroll as little as possible, but leave no blank row while there are rows above.
        kept = sum(index >= self._top for index in above)
        # The cursor cannot go up to a heading, so that comes with the row below it.
        kept = max(kept, int(bool(above) and not can_select(self.rows[above[0]])))
        before = min(height - 1, len(above), max(kept, height - 1 - len(below)))
        after = min(height - 1 - before, len(below))
        indexes = [*reversed(above[:before]), self.index, *below[:after]]
        self._top = indexes[0]
        return indexes, len(above) > before, len(below) > after

    def _place_among(self, rows: Sequence[Widget]) -> int:
        """Where its row now is. If that has gone, the gap between its old neighbours."""
        if self.index < len(rows) and rows[self.index] is self.row:
            return self.index
        places = {id(row): number for number, row in enumerate(rows)}
        old = [places.get(id(row)) for row in self.rows]
        if (same := old[self.index]) is not None:
            return same
        above = enumerate(reversed(old[: self.index]), 1)
        place = next((at + distance for distance, at in above if at is not None), self.index)
        return min(place, next((at for at in old[self.index :] if at is not None), place))

    def _land(self, index: int, direction: int, is_shown: IsShown) -> Widget | None:
        found = next(self._from(index, direction, is_shown), None)
        if found is None:
            found = next(self._from(index, -direction, is_shown), None)
        self.index, self.row = (index, None) if found is None else (found, self.rows[found])
        return self.row

    def _from(self, index: int, direction: int, is_shown: IsShown) -> Iterator[int]:
        rows = self.rows
        while 0 <= index < len(rows):
            if is_shown(rows[index]):
                yield index
            index += direction

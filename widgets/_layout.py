"""Rows and columns. Children with a size get it, and the others share what is left."""

from collections.abc import Sequence
from typing import Any, ClassVar, Unpack

from lcdui import Canvas, Widget
from lcdui.toolkit import is_hidden, require_widget
from lcdui.widgets._live import Sizing, checked_size

_ACROSS, _DOWN = 0, 1


def is_out_of_sight(child: Widget, canvas: Canvas | None = None) -> bool:
    """Whether it is hidden, or a line of nothing else. Given a canvas, keep watch."""
    if is_hidden(child, canvas):
        return True
    if isinstance(child, _Line):
        return bool(child.children) and all(is_out_of_sight(c, canvas) for c in child.children)
    item: Any = child  # A menu item's `hidden` is also a guard, so it judges that itself.
    return (
        hasattr(item, "_looks_hidden") and item.hidden is not False and item._looks_hidden(canvas)
    )


def _takes_input(child: Widget) -> bool:
    return child.focusable or any(map(_takes_input, child.children))


def _fitted(canvas: Canvas, col: int, row: int, width: int | None, height: int | None) -> Canvas:
    return canvas.area(
        col,
        row,
        None if width is None else min(width, canvas.width - col),
        None if height is None else min(height, canvas.height - row),
    )


def _share(space: int, wanted: Sequence[int | None], children: Sequence[Widget]) -> list[int]:
    # What takes input must stay in sight, even on a panel that the fixed sizes would fill.
    least = [
        int(size is None and _takes_input(child))
        for size, child in zip(wanted, children, strict=True)
    ]
    left = max(0, space - sum(least))
    sizes = []
    for size, floor in zip(wanted, least, strict=True):
        sizes.append(floor if size is None else min(size, left))
        left -= 0 if size is None else sizes[-1]
    flexible = [number for number, size in enumerate(wanted) if size is None]
    left += sum(least)
    weight = sum(children[number].flex for number in flexible)
    for number in flexible:
        flex = children[number].flex
        fair = -(-left * flex // weight) if weight else 0
        sizes[number] = max(least[number], min(fair, left - sum(least[number + 1 :])))
        left, weight = max(0, left - sizes[number]), weight - flex
    return sizes


class _Line(Widget):
    _axis: ClassVar[int]

    def __init__(self, *children: Widget, gap: int = 0, **size: Unpack[Sizing]) -> None:
        super().__init__(**checked_size(self, size))
        if not isinstance(gap, int) or gap < 0:
            raise ValueError(f"gap is a whole number from 0 up, not {gap!r}")
        role = f"a child of a {type(self).__name__}"
        self.children = tuple(require_widget(child, role) for child in children)
        self.gap = gap

    def _wanted(self, child: Widget) -> list[int | None]:
        """A child's width and height. Giving it a `flex` frees it along this line, not across."""
        size, given = list(child.measure()), vars(child)
        if "flex" in given and given.get(("width", "height")[self._axis]) is None:
            size[self._axis] = None
        return size

    def measure(self) -> tuple[int | None, int | None]:
        own = [self.width, self.height]
        wanted = [self._wanted(child) for child in self.children if not is_out_of_sight(child)]
        for axis, sizes in enumerate(zip(*wanted, strict=True)):
            if own[axis] is None and None not in sizes:
                along = sum(sizes) + self.gap * (len(sizes) - 1)
                own[axis] = along if axis == self._axis else max(sizes)
        return own[0], own[1]

    def render(self, canvas: Canvas) -> None:
        axis = self._axis
        children = [child for child in tuple(self.children) if not is_out_of_sight(child, canvas)]
        space = (canvas.width, canvas.height)[axis] - self.gap * (len(children) - 1)
        sizes = _share(max(0, space), [self._wanted(child)[axis] for child in children], children)
        start = 0
        for child, size in zip(children, sizes, strict=True):
            if axis == _ACROSS:
                _fitted(canvas, start, 0, size, child.height).draw(child)
            else:
                _fitted(canvas, 0, start, child.width, size).draw(child)
            start += size + self.gap


class Row(_Line):
    """Widgets side by side, `gap` cells apart."""

    _axis = _ACROSS


class Column(_Line):
    """Widgets one above the other, `gap` rows apart."""

    _axis = _DOWN

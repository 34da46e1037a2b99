"""Rows and columns. Children with a size get it, and the others share what is left."""

from collections.abc import Sequence
from typing import ClassVar, Unpack

from lcdui._app.widget import Widget, require_widget
from lcdui._compositor.canvas import Canvas
from lcdui.widgets._live import Sizing

_ACROSS, _DOWN = 0, 1


def _share(space: int, wanted: Sequence[int | None], children: Sequence[Widget]) -> list[int]:
    # What takes input must stay in sight, even on a panel that the fixed sizes would fill.
    least = [
        int(size is None and child.focusable) for size, child in zip(wanted, children, strict=True)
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
        super().__init__(**size)
        role = f"a child of a {type(self).__name__}"
        self.children = tuple(require_widget(child, role) for child in children)
        self.gap = gap

    def measure(self) -> tuple[int | None, int | None]:
        own = [self.width, self.height]
        if self.children and ("flex" not in vars(self) or self._axis == _ACROSS):
            for axis, sizes in enumerate(zip(*(c.measure() for c in self.children), strict=True)):
                if own[axis] is None and None not in sizes:
                    along = sum(sizes) + self.gap * (len(sizes) - 1)
                    own[axis] = along if axis == self._axis else max(sizes)
        return own[0], own[1]

    def render(self, canvas: Canvas) -> None:
        children, axis = tuple(self.children), self._axis
        space = (canvas.width, canvas.height)[axis] - self.gap * (len(children) - 1)
        sizes = _share(max(0, space), [child.measure()[axis] for child in children], children)
        start = 0
        for child, size in zip(children, sizes, strict=True):
            if axis == _ACROSS:
                canvas.area(col=start, width=min(size, canvas.width - start)).draw(child)
            else:
                canvas.area(row=start, height=min(size, canvas.height - start)).draw(child)
            start += size + self.gap


class Row(_Line):
    """Widgets side by side, `gap` cells apart."""

    _axis = _ACROSS


class Column(_Line):
    """Widgets one above the other, `gap` rows apart."""

    _axis = _DOWN

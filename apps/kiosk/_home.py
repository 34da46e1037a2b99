"""The home screen: rows from the top down, on as many pages as this panel needs."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lcdui import Canvas, Widget

_PAGE_TIME = 5.0


class HomeRow(NamedTuple):
    widget: Widget
    is_hidden: Callable[[], bool]
    height: int = 1
    grows: bool = False


class Home(Widget):
    """It takes no input, so that any touch of the knob opens the menu."""

    def __init__(self, rows: Sequence[HomeRow]) -> None:
        self._rows = rows
        self._since: float | None = None
        self.children = [row.widget for row in rows]

    def render(self, canvas: Canvas) -> None:
        pages = self._pages(canvas.height)
        self._since = canvas.now if self._since is None else self._since
        page = pages[canvas.tick(_PAGE_TIME, self._since) % len(pages) if pages[1:] else 0]
        spare = max(0, canvas.height - sum(row.height for row in page))
        top = 0
        for row in page:
            height = min(canvas.height, row.height + spare * row.grows)
            canvas.area(row=top, height=height).draw(row.widget, passive=True)
            top, spare = top + height, 0 if row.grows else spare

    def _pages(self, height: int) -> list[list[HomeRow]]:
        pages: list[list[HomeRow]] = [[]]
        for row in self._rows:
            if not row.is_hidden():
                if pages[-1] and sum(each.height for each in pages[-1]) + row.height > height:
                    pages.append([])
                pages[-1].append(row)
        return pages


class LabelledValue(Widget):
    """A label, and a live text at the right. Where they do not both fit, the text scrolls."""

    def __init__(self, label: str, value: Widget) -> None:
        self._label = label
        self.children = [value]

    def render(self, canvas: Canvas) -> None:
        (value,) = self.children
        wanted = len(canvas.cells(getattr(value, "text", "")))
        label = len(canvas.cells(self._label))
        # A value that fits the row comes first, as in a menu.
        room = canvas.width - wanted - 1 if wanted <= canvas.width else canvas.width // 2
        width = max(0, min(label, room))
        canvas.area(width=width).text(self._label, ellipsis=True)
        canvas.area(col=width + bool(width)).draw(value)

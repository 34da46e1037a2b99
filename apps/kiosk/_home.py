"""The home screen: rows from the top down, on as many pages as this panel needs."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from lcdui import Canvas, Feed, Widget
from lcdui.apps.kiosk._state import Condition
from lcdui.toolkit import Reads

_PAGE_TIME = 5.0
_LONGEST_TEXT = 200  # Far more than any row shows.


class HomeRow(NamedTuple):
    widget: Widget
    hidden: Condition
    height: int = 1
    grows: bool = False

    def is_hidden(self) -> bool:
        """It is, too, while its condition is not known."""
        if isinstance(hidden := self.hidden, bool):
            return hidden
        with Reads() as reads:
            holds = hidden.value if isinstance(hidden, Feed) else hidden()
        return bool(holds or reads.unknown)


class Home(Widget):
    """It takes no input, so that any touch of the knob opens the menu.

    A remote sees it as the menu of readings that `as_menu` makes.
    """

    def __init__(self, rows: Sequence[HomeRow], as_menu: Callable[[], Widget | None]) -> None:
        self._rows, self._as_menu = rows, as_menu
        self._since: float | None = None
        self.children = [row.widget for row in rows]

    def remote_handle(self) -> Any:
        return menu.remote_handle() if (menu := self._as_menu()) else None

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
        wanted = len(canvas.cells(getattr(value, "text", "")[:_LONGEST_TEXT]))
        text = self.translated(self._label)[:_LONGEST_TEXT]
        label = len(canvas.cells(text))
        # A value that fits the row comes first, as in a menu.
        room = canvas.width - wanted - 1 if wanted <= canvas.width else canvas.width // 2
        width = max(0, min(label, room))
        canvas.area(width=width).text(text, ellipsis=True)
        canvas.area(col=width + bool(width)).draw(value)

"""The home screen: rows from the top down, on as many pages as this panel needs."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from lcdui import Canvas, Feed, Widget
from lcdui.toolkit import is_hidden
from lcdui.widgets import Ticker

_PAGE_TIME = 5.0
_LONGEST_TEXT = 200  # Far more than any row shows.


class HomeRow(NamedTuple):
    widget: Widget
    height: int = 1
    grows: bool = False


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
        pages = self._pages(canvas)
        self._since = canvas.now if self._since is None else self._since
        page = pages[canvas.tick(_PAGE_TIME, self._since) % len(pages) if pages[1:] else 0]
        spare = max(0, canvas.height - sum(row.height for row in page))
        top = 0
        for row in page:
            height = min(canvas.height, row.height + spare * row.grows)
            canvas.area(row=top, height=height).draw(row.widget, passive=True)
            top, spare = top + height, 0 if row.grows else spare

    def _pages(self, canvas: Canvas) -> list[list[HomeRow]]:
        height = canvas.height
        pages: list[list[HomeRow]] = [[]]
        for row in self._rows:
            if not is_hidden(row.widget, canvas):
                if pages[-1] and sum(each.height for each in pages[-1]) + row.height > height:
                    pages.append([])
                pages[-1].append(row)
        return pages


class LabelledValue(Widget):
    """A label, and a live text at the right. Where they do not both fit, the text scrolls."""

    height = 1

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


class LabelledText(LabelledValue):
    """Its feed is looked at once a frame, although both the label and the text depend on it."""

    def __init__(self, label: str, text: Feed[Any]) -> None:
        self._text, self._ticker = text, Ticker(align="right" if label else "center")
        super().__init__(label, self._ticker)

    def before_frame(self) -> None:
        self._ticker.text = "?" if (text := self._text.value) is None else text


class Captioned(Widget):
    """Big digits, under a label if the panel has a row to spare for that."""

    def __init__(self, label: str, digits: Widget) -> None:
        self._label = label
        self.children = [digits]

    def render(self, canvas: Canvas) -> None:
        top = int(bool(self._label) and canvas.height > 2)
        label = self.translated(self._label)[:_LONGEST_TEXT]
        canvas.area(height=top).text(label, align="center", ellipsis=True)
        canvas.area(row=top).draw(self.children[0])

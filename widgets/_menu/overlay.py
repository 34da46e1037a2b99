from collections.abc import Sequence
from typing import Any

from lcdui import Canvas, Widget
from lcdui.toolkit import Cell, ruled
from lcdui.widgets._clipping import LONGEST_LINE
from lcdui.widgets._menu.item import Item
from lcdui.widgets._progress import bar

_SHORTEST_BAR = 4
_SHORTEST_LABEL = 6
_TALL_PANEL = 4  # Rows. Two of them are free wherever the cursor is.


class Overlay(Widget):
    """A setting's label and value, as a toast, while an input that is bound to it is worked.

    Dashes, a colon or a framed bar tell it from a row of the menu behind.
    """

    def __init__(self, item: Item) -> None:
        self._item = item
        self._slider: Any = item if hasattr(item, "_share") else None  # Its module imports this.

    def measure(self) -> tuple[int | None, int | None]:
        return None, 2 if self._slider and self.app.display.rows >= _TALL_PANEL else 1

    def render(self, canvas: Canvas) -> None:
        canvas.watch(self._item)
        label = self._item._label_cells(canvas)
        value = canvas.cells(str(self._item.summary())[:LONGEST_LINE])
        if self._slider and canvas.height > 1:
            self._paint_bar(canvas.area(row=1))
        elif self._slider and self._paint_with_bar(canvas, label, value):
            return
        room = canvas.width - len(value) - len(": ")
        if len(label) > room:
            label = (*label[: room - 1], *canvas.cells("…")[:1]) if room > 1 else ()
        ruled(canvas, (*label, ":", " ", *value) if label else value)

    def _paint_with_bar(self, canvas: Canvas, label: Sequence[Cell], value: Sequence[Cell]) -> bool:
        shared = canvas.width - self._slider._figure_width(canvas) - 2
        width = min(len(label), max(_SHORTEST_LABEL, shared - _SHORTEST_BAR))
        if shared - width < _SHORTEST_BAR:
            return False
        canvas.area(width=width).text(label, ellipsis=True)
        self._paint_bar(canvas.area(col=width + 1, width=shared - width))
        canvas.text(value, align="right")
        return True

    def _paint_bar(self, canvas: Canvas) -> None:
        canvas.text(bar(canvas, self._slider._share(self._slider._cell.shown), frame=True))

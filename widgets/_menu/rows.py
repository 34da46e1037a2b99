"""Paints the rows of a menu that are in view, its cursor and its scroll hints."""

from functools import partial

from lcdui import Canvas, Widget
from lcdui.toolkit import is_hidden
from lcdui.widgets._menu.cursor import Cursor
from lcdui.widgets._menu.item import NARROW, Item

_HINTS = {(True, False): "▲", (False, True): "▼", (True, True): "↕", (False, False): ""}


def is_shown(row: Widget, canvas: Canvas | None = None) -> bool:
    if not isinstance(row, Item):
        return not is_hidden(row, canvas)
    if canvas:
        canvas.watch(row)  # So that it can reappear.
    return row.hidden is False or not row._looks_hidden(canvas)


def can_select(row: Widget) -> bool:
    return getattr(row, "_takes_cursor", True) and is_shown(row)


class Rows:
    def __init__(self, cursor: Cursor) -> None:
        self._cursor = cursor
        self._is_tall = False  # The selected item has a second row, for a long value.

    def render(self, canvas: Canvas, *, has_focus: bool, back: Widget) -> None:
        cursor, shown = self._cursor, partial(is_shown, canvas=canvas)
        height = 2 if canvas.width < NARROW and canvas.height > 1 else 1
        indexes, above, below = cursor.window(canvas.height // height, shown, can_select)
        selected = cursor.row
        if selected is None or getattr(selected, "_is_submenu", False):  # It will not be drawn.
            for row in cursor.rows if selected is None else [selected]:
                shown(row)  # So that there is a frame when it comes or goes.
        if not isinstance(selected, Item) or height > 1 or canvas.height < 2:
            self._is_tall = False
        elif not selected.editing:  # Rows keep their places during an edit.
            room = canvas.area(width=canvas.width - (above or below) * _hint_width(canvas))
            self._is_tall = selected._is_crowded(room)
        if self._is_tall:
            indexes, above, below = cursor.window(canvas.height - 1, shown, can_select)
        is_empty = selected is None or (selected is back and len(indexes) == 1 and not above)
        if is_empty and canvas.height > len(indexes):
            canvas.text(back.translated("(empty)"), align="center")
            canvas = canvas.area(row=1)
        width, top = canvas.width - _paint_hints(canvas, above, below, height), 0
        for index in indexes:
            is_selected = index == cursor.index
            area = canvas.area(0, top, width, height + (is_selected and self._is_tall))
            _paint_row(area, cursor.rows[index], has_cursor=has_focus and is_selected)
            top += area.height


def _paint_hints(canvas: Canvas, above: bool, below: bool, row_height: int) -> int:
    """Arrows for rows out of view. Returns the columns that they take from every row."""
    if not (above or below):
        return 0
    if row_height > 1:
        canvas.text(_HINTS[above, below], row=canvas.height - 1)  # Under the cursor.
        return 0
    if canvas.height == 1:
        canvas.text(_HINTS[above, below], align="right")
    else:
        canvas.text(_HINTS[above, False], align="right")
        canvas.text(_HINTS[False, below], row=canvas.height - 1, align="right")
    return _hint_width(canvas)


def _hint_width(canvas: Canvas) -> int:
    return 1 if canvas.glyphs else 2  # As a letter, it would pass for a unit: "1v".


def _paint_row(canvas: Canvas, row: Widget, *, has_cursor: bool) -> None:
    if not isinstance(row, Item):
        canvas.text("▶" if has_cursor else "")
        canvas.area(col=1).draw(row, passive=True)
    elif row._is_submenu:
        row._render_row(canvas, has_cursor)
    else:
        row._has_cursor = has_cursor
        canvas.draw(row, passive=True)
        row._has_cursor = None  # It may be shown elsewhere next.

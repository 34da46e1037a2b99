"""The clipped area that a widget paints."""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any, Literal, Protocol

from lcdui._compositor.frame import TIMER_SLACK, Cursor, Frame
from lcdui._text.charset import Charset
from lcdui._text.glyph import Cell, Glyph

Align = Literal["left", "center", "right"]
Text = str | Glyph | Sequence[Cell]

_CELL_TYPES = frozenset({str, Glyph})


class Paintable(Protocol):
    def render(self, canvas: "Canvas") -> None: ...


class Sheet:
    """What all the canvases of one frame share."""

    def __init__(
        self, frame: Frame, charset: Charset, now: float, pace: float, glyphs: int = 8
    ) -> None:
        self.frame, self.charset, self.glyphs = frame, charset, glyphs
        self.now, self.pace = now, pace
        self.draw: Callable[[Any, Canvas, bool], None] = lambda widget, on, _: widget.render(on)
        self.watch: Callable[[Any], None] = lambda widget: None


class Canvas:
    """`width` by `height` cells, counted from 0. What is painted outside them is dropped."""

    __slots__ = ("_clip", "_left", "_sheet", "_top", "height", "width")

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._left = self._top = 0
        self.width = sheet.frame.columns
        self.height = len(sheet.frame.cells) // self.width
        self._clip = (0, 0, self.width, self.height)

    @property
    def now(self) -> float:
        """The time of this frame, on the event loop's clock."""
        return self._sheet.now

    @property
    def pace(self) -> float:
        """Seconds between animation steps that this panel can show without smearing."""
        return self._sheet.pace

    @property
    def glyphs(self) -> int:
        """How many custom glyphs the panel can be given. With none, each shows its fallback."""
        return self._sheet.glyphs

    def cells(self, text: Text) -> Sequence[Cell]:
        """One line of text as this panel shows it. Measure and slice this, not the string."""
        if isinstance(text, str):
            return self._sheet.charset.cells(text)
        if isinstance(text, (tuple, list)):
            return text
        return (text,) if isinstance(text, Glyph) else self.cells(str(text))

    def text(
        self,
        text: Text,
        col: int = 0,
        row: int = 0,
        *,
        align: Align = "left",
        ellipsis: bool = False,
    ) -> None:
        """Paint one line, aligned in the space from `col` to the right edge."""
        cells = self.cells(text)
        spare = self.width - col - len(cells)
        if spare < 0:
            if ellipsis and self.width - col > 1:
                cells = (*cells[: self.width - col - 1], *self.cells("…")[:1])
        elif align != "left":
            col += spare if align == "right" else spare // 2
        left, top, right, bottom = self._clip
        x, y = self._left + col, self._top + row
        stop = x + len(cells)
        start, stop = x if x > left else left, stop if stop < right else right  # As in `area`.
        if top <= y < bottom and start < stop:
            frame = self._sheet.frame
            first = y * frame.columns
            shown = cells[start - x : stop - x]
            if not (isinstance(text, str) or _CELL_TYPES.issuperset(map(type, shown))):
                _require_cells(shown)
            frame.cells[first + start : first + stop] = shown

    def wrap(self, text: str, width: int | None = None) -> list[Sequence[Cell]]:
        """Break text into lines of cells, at spaces where it can and at every newline."""
        width = max(1, self.width if width is None else width)
        lines: list[Sequence[Cell]] = []
        for paragraph in text.splitlines() or [""]:
            line = None
            for word in paragraph.split(" "):
                longer = word if line is None else f"{line} {word}"
                if line is not None and len(self.cells(longer)) > width:
                    lines += self._chop(line.rstrip(" "), width)
                    line = word or None
                else:
                    line = longer
            if line is not None:
                lines += self._chop(line, width)
        return lines

    def _chop(self, line: str, width: int) -> list[Sequence[Cell]]:
        cells = self.cells(line)
        return [cells[start : start + width] for start in range(0, len(cells) or 1, width)]

    def clear(self) -> None:
        """Blank this area, hiding whatever a lower layer painted there."""
        for row in range(self.height):
            self.text(" " * self.width, row=row)
        frame = self._sheet.frame
        if frame.cursor and self._holds(*divmod(frame.cursor.cell, frame.columns)):
            frame.cursor = None

    def cursor(
        self, col: int, row: int = 0, *, underline: bool = True, blink: bool = False
    ) -> None:
        """Show the panel's own cursor in a cell."""
        x, y = operator.index(self._left + col), operator.index(self._top + row)
        if self._holds(y, x):
            frame = self._sheet.frame
            frame.cursor = Cursor(y * frame.columns + x, underline, blink)

    def _holds(self, y: int, x: int) -> bool:
        left, top, right, bottom = self._clip
        return left <= x < right and top <= y < bottom

    def area(
        self, col: int = 0, row: int = 0, width: int | None = None, height: int | None = None
    ) -> "Canvas":
        """A part of this canvas, by default reaching to its right and bottom edges."""
        part = Canvas.__new__(Canvas)
        part._sheet = self._sheet
        x, y = part._left, part._top = self._left + col, self._top + row
        width = self.width - col if width is None else width
        height = self.height - row if height is None else height
        # A frame makes many of these, and calls to min and max would double their cost.
        part.width = width = width if width > 0 else 0
        part.height = height = height if height > 0 else 0
        left, top, right, bottom = self._clip
        part._clip = (
            x if x > left else left,
            y if y > top else top,
            x + width if x + width < right else right,
            y + height if y + height < bottom else bottom,
        )
        return part

    def draw(self, widget: Paintable, *, passive: bool = False) -> None:
        """Paint a child here. It repaints when it changes, and may get focus unless `passive`."""
        self._sheet.draw(widget, self, passive)

    def watch(self, widget: Paintable) -> None:
        """Repaint when a widget changes, although it is not drawn."""
        self._sheet.watch(widget)

    def repaint_at(self, when: float) -> None:
        """Ask for another frame at a time on the clock of `now`."""
        frame = self._sheet.frame
        frame.expires = min(frame.expires, when)

    def tick(self, interval: float | None = None, since: float = 0.0) -> int:
        """Count whole intervals (by default `pace`) since a time, and repaint at the next."""
        interval = interval or self.pace
        count = math.floor((self.now - since + TIMER_SLACK) / interval)
        self.repaint_at(since + (count + 1) * interval)
        return count


def _require_cells(cells: Sequence[object]) -> None:
    for cell in cells:
        if not isinstance(cell, str | Glyph):
            raise TypeError(f"a cell is a character or a Glyph, not {cell!r}; paint a line a call")

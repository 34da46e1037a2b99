"""Messages that come unasked: toasts over a screen, and the text of an alert."""

import threading
from collections import deque
from collections.abc import Sequence

from lcdui._app.widget import Widget
from lcdui._compositor.canvas import Canvas
from lcdui._compositor.frame import TIMER_SLACK
from lcdui._errors import describe
from lcdui._text.glyph import Cell

_WAITING_TOASTS = 4
_LONGEST_TEXT = 400
_PAGE_TIME = 2.0
_HURRIED_TIME = 1.0  # A toast's share while others wait behind it.

Lines = Sequence[Sequence[Cell]]


def failure_text(error: BaseException) -> str:
    try:
        return f"Error: {describe(error)}"
    except Exception:  # Its own `__str__` is broken.
        return f"Error: {type(error).__name__}"


def ruled(canvas: Canvas, text: str | Sequence[Cell]) -> None:
    """One centred line, between dashes if they fit."""
    cells = canvas.cells(text)
    if len(cells) + 4 <= canvas.width:
        canvas.text("-" * canvas.width)
        cells = (" ", *cells, " ") if cells else ()
    canvas.text(cells, align="center", ellipsis=True)


def _paint_page(canvas: Canvas, lines: Lines, since: float) -> None:
    pages = -(-len(lines) // canvas.height)
    first = canvas.tick(_PAGE_TIME, since) % pages * canvas.height if pages > 1 else 0
    top = max(0, (canvas.height - len(lines)) // 2)
    for row, line in enumerate(lines[first : first + canvas.height], top):
        canvas.text(line, row=row, align="center")


class Toasts:
    """They show in turn at the foot of the panel. In a flood, the newest are kept."""

    def __init__(self) -> None:
        self.covers_screen = False
        self._lock = threading.Lock()
        self._waiting: deque[tuple[str, float]] = deque(maxlen=_WAITING_TOASTS)
        self._current: tuple[str, float] | None = None
        self._since = 0.0

    def add(self, text: str, seconds: float) -> None:
        toast = text[:_LONGEST_TEXT], seconds
        with self._lock:
            if toast != self._current and toast not in self._waiting:
                self._waiting.append(toast)

    def dismiss(self) -> None:
        with self._lock:
            self._current, self.covers_screen = None, False

    def clear(self) -> None:
        self._waiting.clear()
        self.dismiss()

    def render(self, canvas: Canvas) -> None:
        if not (self._current or self._waiting):
            return
        with self._lock:
            lines = self._advance(canvas)
        self.covers_screen = len(lines) >= canvas.height
        if not lines:
            return
        # A rule sets it apart from the screen behind: beside one line, or else above them all.
        has_room_beside = len(lines) == 1 and len(lines[0]) + 4 <= canvas.width
        has_rule_above = not has_room_beside and len(lines) + 1 < canvas.height
        if not has_room_beside and not has_rule_above:
            self.covers_screen = True
        rows = canvas.height if self.covers_screen else len(lines) + has_rule_above
        foot = canvas.area(row=canvas.height - rows)
        foot.clear()
        if has_room_beside or has_rule_above:
            ruled(foot, lines[0] if has_room_beside else "")
        if not has_room_beside:
            _paint_page(foot.area(row=has_rule_above), lines, self._since)

    def _advance(self, canvas: Canvas) -> Lines:
        while self._current or self._waiting:
            if self._current is None:
                self._current, self._since = self._waiting.popleft(), canvas.now
            text, seconds = self._current
            lines = canvas.wrap(text)
            pages = -(-len(lines) // canvas.height)
            seconds = max(seconds, pages * _PAGE_TIME) if pages > 1 else seconds
            until = self._since + (min(seconds, _HURRIED_TIME) if self._waiting else seconds)
            if canvas.now + TIMER_SLACK < until:
                canvas.repaint_at(until)
                return lines
            self._current = None
        return ()


class Message(Widget):
    """An alert's text, with a button where there is room for one."""

    def __init__(self, text: str) -> None:
        self.source = text
        self._since: float | None = None

    def render(self, canvas: Canvas) -> None:
        self._since = canvas.now if self._since is None else self._since
        lines = canvas.wrap(f"⚠ {self.source[:_LONGEST_TEXT]}")
        has_button = len(lines) < canvas.height and self._screen and self._screen.cancellable
        if has_button:
            canvas.text("▶OK ", row=canvas.height - 1, align="center")
        _paint_page(canvas.area(height=canvas.height - bool(has_button)), lines, self._since)

"""Brief messages at an edge of the panel, clear of the row that the person is working."""

import math
import re
from collections.abc import Sequence

from lcdui._app.notices import LONGEST_TEXT, log_paint_failure, ruled
from lcdui._app.widget import Widget
from lcdui._compositor.canvas import Canvas
from lcdui._compositor.frame import TIMER_SLACK
from lcdui._text.glyph import Cell

_WAITING_TOASTS = 4
_HURRIED_TIME = 1.0  # A toast's share while others wait behind it.
_LONGEST_RENEWAL = 3.0  # For how long one that keeps replacing itself may hold those up.
_REST = 1.0  # At each end of a line that scrolls.
_FIGURE = re.compile(r"[-+]?\d+(?:[.,:]\d+)*")


class _Toast:
    def __init__(self, content: str | Widget, seconds: float, key: object) -> None:
        self.content, self.seconds, self.key = content, seconds, key
        self.since = math.inf  # When it first showed in these words.
        self.renewed = math.inf  # When it last replaced itself. Its time counts from then.

    @property
    def is_feedback(self) -> bool:
        return self.key is not None or isinstance(self.content, Widget)

    def replaces(self, other: "_Toast") -> bool:
        if self.key is not None and other.key is not None:
            return self.key is other.key or self.key == other.key
        return self.reads_like(other)

    def reads_like(self, other: "_Toast") -> bool:
        mine, theirs = self.content, other.content
        if not (isinstance(mine, str) and isinstance(theirs, str)):
            return mine is theirs
        words = _FIGURE.split(mine)
        return mine == theirs or (any(words) and words == _FIGURE.split(theirs))


class Toasts:
    """They show in turn, but feedback goes first. In a flood, the newest are kept."""

    def __init__(self) -> None:
        self.covers_screen = False
        self.shown_at = -math.inf
        self.queue: list[_Toast] = []  # The one that shows is first.

    def add(self, content: str | Widget, seconds: float, key: object) -> None:
        new = _Toast(content[:LONGEST_TEXT] if isinstance(content, str) else content, seconds, key)
        queue = self.queue
        place = next((n for n, old in enumerate(queue) if new.replaces(old)), len(queue))
        if place < len(queue) and new.reads_like(old := queue.pop(place)):
            new.since = old.since  # Or a long line that is repeated would never get to its end.
        if new.is_feedback:
            place = 0
            if queue and not queue[0].is_feedback:  # It gets its turn again.
                queue[0].since = queue[0].renewed = math.inf
        queue.insert(place, new)
        showing = int(queue[0].is_feedback or queue[0].since < math.inf)
        if len(queue) > showing + _WAITING_TOASTS:
            del queue[showing]

    def dismiss(self) -> None:
        """Take away those that have been seen."""
        self.queue = [toast for toast in self.queue if toast.since == math.inf]
        self.covers_screen = False

    def drop_feedback(self) -> None:
        self.queue = [toast for toast in self.queue if not toast.is_feedback]

    def clear(self) -> None:
        self.queue.clear()
        self.dismiss()

    def render(self, canvas: Canvas, in_use: Sequence[int]) -> None:
        """Paint the first whose time is not up, clear of the rows `in_use` if it can be."""
        self.covers_screen = False
        while self.queue and not self._show(self.queue[0], canvas, in_use):
            del self.queue[0]

    def _show(self, toast: _Toast, canvas: Canvas, in_use: Sequence[int]) -> bool:
        toast.since, toast.renewed = min(toast.since, canvas.now), min(toast.renewed, canvas.now)
        above = min(in_use, default=0)
        below = canvas.height - 1 - max(in_use, default=0)
        content, room = toast.content, max(1, above, below)
        lines: list[Sequence[Cell]] = []
        if isinstance(content, Widget):
            rows = _height_of(content, canvas) or room
        else:
            lines, rows = _lay_out(content, canvas, room)
        overflow = len(lines[0]) - canvas.width if lines else 0
        stride = 2 if overflow > canvas.width else 1  # Or a long one would outstay its welcome.
        reading_time = 2 * _REST + (overflow - 1) // stride * canvas.pace if overflow > 0 else 0.0
        until = self._end_of(toast, reading_time)
        if canvas.now + TIMER_SLACK >= until:
            return False
        canvas.repaint_at(until)
        self.shown_at, self.covers_screen = toast.since, rows >= canvas.height
        is_at_foot = rows <= below or below >= above
        area = canvas.area(row=canvas.height - rows if is_at_foot else 0, height=rows)
        area.clear()
        if isinstance(content, Widget):
            area.draw(content, passive=True)
        elif reading_time:
            _scroll(area, lines[0], stride, toast.since, reading_time)
        else:
            _paint_lines(area, lines, is_at_foot)
        return True

    def _end_of(self, toast: _Toast, reading_time: float) -> float:
        if toast.is_feedback or len(self.queue) == 1:
            return toast.renewed + max(toast.seconds, reading_time)
        start = min(toast.renewed, toast.since + _LONGEST_RENEWAL)
        return start + max(min(toast.seconds, _HURRIED_TIME), reading_time)


def _height_of(widget: Widget, canvas: Canvas) -> int | None:
    canvas.watch(widget)  # It may need its app to measure itself.
    try:
        return min(widget.measure()[1] or 0, canvas.height) or None
    except Exception as error:
        log_paint_failure(widget, error)
        return 1


def _lay_out(text: str, canvas: Canvas, room: int) -> tuple[list[Sequence[Cell]], int]:
    """Its lines, and the rows that they take with any rule. Short of room, it is one long line."""
    lines = canvas.wrap(text)
    if len(lines) > room:
        return [canvas.cells(" ".join(text.split()))], 1
    has_dashes_beside = len(lines) == 1 and len(lines[0]) + 4 <= canvas.width
    return lines, 1 if has_dashes_beside else min(room, len(lines) + 1)


def _paint_lines(area: Canvas, lines: Sequence[Sequence[Cell]], is_at_foot: bool) -> None:
    """A rule sets it apart from the screen behind: beside one line, or else along its edge."""
    if area.height == 1:
        ruled(area, lines[0])
        return
    has_rule = area.height > len(lines)
    if has_rule:
        ruled(area.area(row=0 if is_at_foot else len(lines)), "")
    for row, line in enumerate(lines, has_rule and is_at_foot):
        area.text(line, row=row, align="center")


def _scroll(
    area: Canvas, cells: Sequence[Cell], stride: int, since: float, lap_time: float
) -> None:
    overflow = len(cells) - area.width
    start = since + (area.now - since + TIMER_SLACK) // lap_time * lap_time
    if area.now + TIMER_SLACK < start + _REST:
        offset = 0
        area.repaint_at(start + _REST)
    else:
        offset = min(overflow, stride * (1 + area.tick(since=start + _REST)))
        area.repaint_at(start + lap_time)
    area.text(cells[offset : offset + area.width])

"""Movement as a function of the time, so that a late frame never makes it drift."""

import math
from collections.abc import Sequence

from lcdui import Canvas
from lcdui.toolkit import TIMER_SLACK, Cell

_SPINNER = "◴◷◶◵"
_LOOP_GAP = (" ",) * 4


def spinner(canvas: Canvas) -> str:
    return _SPINNER[canvas.tick() % len(_SPINNER)]


def _lap_time(steps: int, interval: float, pause: float) -> float:
    return max(pause, interval) + (steps - 1) * interval


def round_time(length: int, width: int, interval: float, pause: float, *, loop: bool) -> float:
    """Seconds until a line that scrolls is back at its start."""
    if loop:
        return _lap_time(length + len(_LOOP_GAP), interval, pause)
    return 2 * _lap_time(length - width, interval, pause)


def _lap_and_step(
    canvas: Canvas, since: float, steps: int, interval: float, pause: float
) -> tuple[int, int]:
    """Each lap rests on its first step, then takes the others at the interval."""
    rest = max(pause, interval)
    lap_time = _lap_time(steps, interval, pause)
    lap, into = divmod(canvas.now - since + TIMER_SLACK, lap_time)
    step = 0 if into < rest else min(steps - 1, math.floor((into - rest) / interval) + 1)
    canvas.repaint_at(since + lap * lap_time + rest + step * interval)
    return int(lap), step


def bounce_offset(
    canvas: Canvas, since: float, distance: int, interval: float | None = None, pause: float = 1.0
) -> int:
    """From 0 to `distance` and back, resting at each end."""
    if distance <= 0:
        return 0
    lap, step = _lap_and_step(canvas, since, distance, interval or canvas.pace, pause)
    return distance - step if lap % 2 else step


def bounced(
    canvas: Canvas,
    cells: Sequence[Cell],
    since: float,
    interval: float | None = None,
    pause: float = 1.0,
) -> Sequence[Cell]:
    """The part of a long line that shows, as it slides to and fro."""
    offset = bounce_offset(canvas, since, len(cells) - canvas.width, interval, pause)
    return cells[offset : offset + canvas.width]


def looped(
    canvas: Canvas, cells: Sequence[Cell], since: float, interval: float | None, pause: float
) -> Sequence[Cell]:
    """The part of a long line that shows, as it runs round with a gap after its end."""
    length = len(cells) + len(_LOOP_GAP)
    _, offset = _lap_and_step(canvas, since, length, interval or canvas.pace, pause)
    gap = _LOOP_GAP[max(0, offset - len(cells)) :]
    return (*cells[offset : offset + canvas.width], *gap, *cells[: canvas.width])[: canvas.width]

"""Everything that the glass should show at one moment."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from lcdui._text.glyph import Cell

TIMER_SLACK = 1e-6  # A timer may fire a rounding error before its time.


class Cursor(NamedTuple):
    cell: int  # In reading order.
    underline: bool
    blink: bool


@dataclass(slots=True)
class Frame:
    columns: int
    cells: list[Cell]  # In reading order.
    cursor: Cursor | None = None
    expires: float = math.inf  # When an animation next needs painting.
    brightness: float = 1.0  # A screen saver's share of the light that the program chose.

"""The glass as a grid of dots, cursor included, for views that draw it."""

from functools import cache

from lcdui._compositor.glass import Glass

GAP, CLEAR, DRIVEN = range(3)  # In the order of a `Look`'s colours.
CELL_WIDTH = 5
BLINK_TIME = 0.4096  # For each phase, at the controller's usual 250 kHz.
_FULL_ROW = 0b11111


def cell_dots(glass: Glass, col: int, row: int, blink_on: bool) -> bytes:
    dots, cursor = glass.dots(col, row), glass.cursor
    if cursor is None or cursor.cell != row * glass.columns + col:
        return dots
    if cursor.blink and blink_on:
        return bytes([_FULL_ROW] * len(dots))
    return dots[:-1] + bytes([_FULL_ROW]) if cursor.underline else dots


@cache
def _spread(bits: int) -> bytes:
    return bytes(DRIVEN if bits >> place & 1 else CLEAR for place in reversed(range(CELL_WIDTH)))


def row_of_cells(glass: Glass, row: int, blink_on: bool) -> list[bytes]:
    """The lines of dots in one row of text, a byte a dot, with a gap between cells."""
    cells = [cell_dots(glass, col, row, blink_on) for col in range(glass.columns)]
    return [bytes([GAP]).join(map(_spread, line)) for line in zip(*cells, strict=True)]


def dot_grid(glass: Glass, blink_on: bool) -> list[bytes]:
    """Every line of dots, with a gap between rows of text."""
    lines: list[bytes] = []
    for row in range(len(glass.codes) // glass.columns):
        if lines:
            lines.append(bytes([GAP]) * len(lines[0]))
        lines += row_of_cells(glass, row, blink_on)
    return lines

"""Three ways to draw the glass as lines of a terminal, from the most faithful to the smallest."""

from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from lcdui._compositor.glass import Glass
from lcdui._views.dots import DRIVEN, GAP, dot_grid, row_of_cells
from lcdui._views.looks import Look, look_of
from lcdui._views.terminal.style import RESET, Style

_BEZEL, _BLACK = (48, 48, 48), (0, 0, 0)
_BOLD = "\x1b[1m"
_BRAILLE_BITS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))


class Drawing(NamedTuple):
    width: int
    lines: list[str]


def _look(glass: Glass, style: Style) -> Look:
    look = look_of(glass)
    # Among 256 colours, the faint step from the glass to a clear dot becomes a glaring one.
    return look._replace(background=look.clear_dot) if style.colors == "256" else look


def in_half_blocks(glass: Glass, style: Style, blink_on: bool) -> Drawing:
    """Dot for dot: a column a dot, and two lines of dots a line."""
    gap = bytes([GAP])
    grid = [gap + line + gap for line in dot_grid(glass, blink_on)]
    blank = gap * len(grid[0])
    grid = [blank] * (len(grid) % 2) + grid
    look = _look(glass, style)
    lines = [_half_block_line(*grid[top : top + 2], look, style) for top in range(0, len(grid), 2)]
    return _in_bezel(Drawing(len(blank), lines), look, style)


@lru_cache(maxsize=128)
def _half_block_line(upper: bytes, lower: bytes, look: Look, style: Style) -> str:
    pairs = zip(upper, lower, strict=True)
    if style.colors == "none":
        return "".join(" ▀▄█"[(top == DRIVEN) + 2 * (foot == DRIVEN)] for top, foot in pairs)
    parts = []
    for (top, foot), run in groupby(pairs):
        # A font's block may not fill its cell, and the background does.
        ink = style.ink(None if top == foot else look[foot], look[top])
        parts.append(ink + (" " if top == foot else "▄") * len(list(run)))
    return "".join(parts)


def in_braille(glass: Glass, style: Style, blink_on: bool) -> Drawing:
    """Every dot still, in three columns and two lines a cell."""
    look = _look(glass, style)
    width = glass.columns * 3 + 2
    # A font's braille dots are small, so they need all the contrast and weight there is.
    dot = _BLACK if sum(look.driven_dot) < sum(look.background) else look.driven_dot
    ink = style.ink(dot, look.background) + ("" if style.colors == "none" else _BOLD)
    lines: list[str] = []
    for row in range(len(glass.codes) // glass.columns):
        if lines:
            lines.append(ink + " " * width)
        dots = row_of_cells(glass, row, blink_on)
        for top in range(0, len(dots), 4):
            lines.append(f"{ink} {_braille_line(tuple(dots[top : top + 4]))} ")
    return _in_bezel(Drawing(width, lines), look, style)


@lru_cache(maxsize=64)
def _braille_line(lines: tuple[bytes, ...]) -> str:
    patterns = [0] * ((len(lines[0]) + 1) // 2)
    for line, bits in zip(lines, _BRAILLE_BITS, strict=False):
        for place, dot in enumerate(line):
            if dot == DRIVEN:
                patterns[place // 2] |= bits[place % 2]
    return "".join(chr(0x2800 + pattern) if pattern else " " for pattern in patterns)


def in_text(glass: Glass, style: Style, blink_on: bool) -> Drawing:
    look = _look(glass, style)
    cells = list(style.cells("".join(glass.rows)))
    if cursor := glass.cursor:
        if cursor.blink and blink_on:
            cells[cursor.cell] = f"\x1b[7m{cells[cursor.cell]}\x1b[27m"
        elif cursor.underline:
            cells[cursor.cell] = f"\x1b[4m{cells[cursor.cell]}\x1b[24m"
    ink, columns = style.ink(look.driven_dot, look.background), glass.columns
    rows = ["".join(cells[start : start + columns]) for start in range(0, len(cells), columns)]
    return _in_bezel(Drawing(columns + 2, [f"{ink} {row} " for row in rows]), look, style)


def _in_bezel(inside: Drawing, look: Look, style: Style) -> Drawing:
    width, lines = inside
    if style.colors == "none" or not style.unicode:
        rule, side, end = "─" * width, style.cells("│"), RESET * (style.colors != "none")
        top, foot = style.cells(f"┌{rule}┐"), style.cells(f"└{rule}┘")
        return Drawing(width + 2, [top, *(side + line + end + side for line in lines), foot])
    side = f"{RESET}{style.ink(None, _BEZEL)} {RESET}"
    top = style.ink(look.background, _BEZEL) + "▄" * width
    foot = style.ink(_BEZEL, look.background) + "▄" * width
    return Drawing(width + 2, [side + line + side for line in (top, *lines, foot)])

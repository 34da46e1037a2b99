"""Digits two and four rows tall. Each height needs at most four slots, and one for a colon."""

import re
from collections.abc import Sequence

from lcdui import Canvas, Glyph
from lcdui.toolkit import Align, Cell, structure_glyph


def _piece(reads_as: str, art: str, fallback: str) -> Glyph:
    return structure_glyph(reads_as, Glyph(art, fallback))


_PIECES = {
    "*": _piece("•", "..... ..... ..... .###. .###. .###. ..... .....", "."),
    ".": _piece(".", "..... ..... ..... ..... ..... .###. .###. .###.", "."),
    "o": _piece("°", ".###. #...# #...# #...# .###. ..... ..... .....", "o"),
    "/": _piece("/", "...## ...## ..##. ..##. .##.. .##.. ##... ##...", "/"),
}
_CHARACTERS = "0123456789:.-°% "
_ART = {
    2: (
        "█▔█|▔█ |〓〓█|▔〓█|█▂█|█〓〓|█〓〓|▔▔█|█〓█|█〓█|*| |▂▂|o|*/| ",
        "█▂█|▂█▂|█▂▂|▂▂█|  █|▂▂█|█▂█|  █|█▂█|▂▂█|*|.|  | |/*| ",
    ),
    4: (
        "█▀█|▄█ |▀▀█|▀▀█|█ █|█▀▀|█▀▀|▀▀█|█▀█|█▀█| | |  |o|  | ",
        "█ █| █ |▄▄█| ▄█|█▄█|█▄▄|█▄▄|  █|█▄█|█▄█|*| |▄▄| |  | ",
        "█ █| █ |█  |  █|  █|  █|█ █|  █|█ █|  █|*| |  | |*/| ",
        "█▄█|▄█▄|█▄▄|▄▄█|  █|▄▄█|█▄█|  █|█▄█|▄▄█| |.|  | |/*| ",
    ),
}
_FONTS = {
    height: dict(zip(_CHARACTERS, zip(*(row.split("|") for row in art), strict=True), strict=True))
    for height, art in _ART.items()
}
_SOLID = frozenset("0123456789-%")  # These reach their edges, so two would run together.
# One big character, or a run of others with the punctuation that follows it, as in "p.m.".
_TOKEN = re.compile(r"([0-9:.°% -])|([^0-9:.°% -]+[:.]*)")


def paint_big(canvas: Canvas, text: str, align: Align, small: str = "") -> bool:
    """Paint `text` big, with `small` after it. If that cannot be, paint nothing and say so."""
    if canvas.height < 2 or len(text) > 2 * canvas.width or not set(text) & set(_CHARACTERS[:-1]):
        return False
    if not canvas.glyphs:
        return False
    rows = _typeset(canvas, text, 4 if canvas.height >= 4 else 2)
    rows[-1] += canvas.cells(small)
    width = len(rows[-1])
    if width > canvas.width:
        return False
    for number, row in enumerate(rows, (canvas.height - len(rows)) // 2):
        canvas.text(row + [" "] * (width - len(row)), row=number, align=align)
    return True


def _typeset(canvas: Canvas, text: str, height: int) -> list[list[Cell]]:
    rows: list[list[Cell]] = [[] for _ in range(height)]
    previous = ""
    for big, other in _TOKEN.findall(text):
        shape: Sequence[Sequence[Cell]]
        if big:
            gap = " " * (big in _SOLID and previous in _SOLID)
            shape = [_cells(canvas, gap + art) for art in _FONTS[height][big]]
        else:
            cells = canvas.cells(other)
            shape = [*[" " * len(cells)] * (height - 1), cells]
        for row, part in zip(rows, shape, strict=True):
            row += part
        previous = big
    return rows


def _cells(canvas: Canvas, art: str) -> list[Cell]:
    return [_PIECES.get(char) or canvas.cells(char)[0] for char in art]

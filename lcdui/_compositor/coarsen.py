"""Vertical bars can take every slot, so beside other glyphs they give up every second step."""

from collections.abc import Sequence

from lcdui._text.blocks import ROWS_LIT
from lcdui._text.charset import Charset
from lcdui._text.glyph import Cell, Glyph


def coarsened(cells: Sequence[Cell], charset: Charset, slots: int) -> Sequence[Cell]:
    glyphs = {cell for cell in cells if isinstance(cell, Glyph)}
    if not glyphs:
        return cells
    levels = charset.cells(ROWS_LIT)
    # Every level counts, in use or not, so that the choice does not change with the readings.
    if len(glyphs.union(level for level in levels if isinstance(level, Glyph))) <= slots:
        return cells
    rounded = dict(zip(levels[1::2], levels[2::2], strict=True))
    return [rounded.get(cell, cell) if isinstance(cell, Glyph) else cell for cell in cells]

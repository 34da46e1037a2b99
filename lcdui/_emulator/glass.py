"""What a person looking at the panel sees, at one moment."""

import unicodedata
from dataclasses import dataclass, field

from lcdui._compositor.frame import Cursor
from lcdui._controller.panel import Panel
from lcdui._text import blocks
from lcdui._text.bitmaps import bitmap
from lcdui._text.glyph import name_of

_UNKNOWN = "▒"
_UNKNOWN_DOTS = bytes([0b10101, 0b01010] * 4)
# A ROM lends some of its characters to others, and those are what a reader takes them for.
_READINGS = "°·ßµ"


@dataclass(frozen=True)
class Glass:
    codes: tuple[int | None, ...]  # In reading order. None where the cell is not being driven.
    cgram: bytes
    cursor: Cursor | None
    light: tuple[float, float, float]  # Red, green and blue, from 0 to 1.
    panel: Panel = field(compare=False, repr=False)

    @property
    def columns(self) -> int:
        return self.panel.geometry.columns

    @property
    def cell_height(self) -> int:
        return 11 if self.panel.geometry.tall_font else 8

    @property
    def rows(self) -> list[str]:
        """The text, one character a cell. A `Glyph` of your own reads as its fallback."""
        text = "".join(map(self._reading, self.codes))
        return [text[start : start + self.columns] for start in range(0, len(text), self.columns)]

    @property
    def slots(self) -> list[bytes]:
        """The dots of each custom glyph in CGRAM."""
        stride = 16 if self.panel.geometry.tall_font else 8
        return [
            bytes(row & 0x1F for row in self.cgram[start : start + self.cell_height])
            for start in range(0, len(self.cgram), stride)
        ]

    def dots(self, col: int, row: int) -> bytes:
        """A cell's dots without the cursor: one byte a row, with the leftmost dot in bit 4."""
        return self._dots(self.codes[row * self.columns + col]).ljust(self.cell_height, b"\0")

    def _dots(self, code: int | None) -> bytes:
        if code is None:
            return b""
        if code < 0x10:
            return self.slots[(code & 7) >> self.panel.geometry.tall_font]
        char = self.panel.rom.shows.get(code)
        return (char and (blocks.BITMAPS.get(char) or bitmap(char))) or _UNKNOWN_DOTS

    def _reading(self, code: int | None) -> str:
        if code is None or code < 0x10:
            dots = self._dots(code)
            return (name_of(dots) or _UNKNOWN) if any(dots) else " "
        rom = self.panel.rom
        if code < 0x7E and code in rom.shows:
            return rom.shows[code]
        borrowed = (char for char in _READINGS if rom.codes.get(char) == code)
        char = next(borrowed, None) or rom.shows.get(code, _UNKNOWN)
        return char if unicodedata.category(char)[0] != "C" else _UNKNOWN

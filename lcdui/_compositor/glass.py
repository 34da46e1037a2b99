"""What a person looking at the panel sees, at one moment."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

from lcdui._compositor.frame import Cursor
from lcdui._controller.panel import Panel
from lcdui._text import blocks
from lcdui._text.bitmaps import bitmap, character_with

_UNKNOWN = "▒"
_UNKNOWN_DOTS = bytes([0b10101, 0b01010] * 4)
# A ROM lends some of its characters to others, and those are what a reader takes them for.
_READINGS = "°·ßµ"
_BLOCKS = {dots: char for char, dots in blocks.BITMAPS.items()}


@dataclass(frozen=True)
class Glass:
    codes: tuple[int | None, ...]  # In reading order. None where the cell is not being driven.
    cgram: bytes
    cursor: Cursor | None
    light: tuple[float, float, float]  # Red, green and blue, from 0 to 1.
    panel: Panel = field(compare=False, repr=False)
    # Dots do not say which of two twins was meant, nor what a program calls its own glyphs.
    names: Mapping[bytes, str] = field(default_factory=dict, compare=False, repr=False)
    lower_cgram: bytes | None = None  # The second controller's, on a 40x4 panel.
    leds: int | None = None  # As `Display.leds`.

    @property
    def columns(self) -> int:
        return self.panel.geometry.columns

    @property
    def cell_height(self) -> int:
        return 11 if self.panel.geometry.tall_font else 8

    @property
    def rows(self) -> list[str]:
        """The text, one character a cell. A `Glyph` of your own reads as its fallback."""
        text = "".join(map(self._reading, range(len(self.codes))))
        return [text[start : start + self.columns] for start in range(0, len(text), self.columns)]

    @property
    def used_slots(self) -> set[int]:
        """The custom glyphs that some cell shows. What the others hold does not matter."""
        return {code & 7 for code in self.codes if code is not None and code < 0x10}

    @property
    def slots(self) -> list[bytes]:
        """The dots of each custom glyph in CGRAM."""
        step = 2 if self.panel.geometry.tall_font else 1
        return [self._custom(self.cgram, code) for code in range(0, 8, step)]

    def dots(self, col: int, row: int) -> bytes:
        """A cell's dots without the cursor: one byte a row, with the leftmost dot in bit 4."""
        return self._dots(row * self.columns + col).ljust(self.cell_height, b"\0")

    def _custom(self, cgram: bytes, code: int) -> bytes:
        start = 8 * (code & (6 if self.panel.geometry.tall_font else 7))
        return bytes(row & 0x1F for row in cgram[start : start + self.cell_height])

    def _dots(self, cell: int) -> bytes:
        code = self.codes[cell]
        if code is None:
            return b""
        if code < 0x10:
            lower = self.lower_cgram if cell >= len(self.codes) // 2 else None
            return self._custom(lower or self.cgram, code)
        char = self.panel.rom.shows.get(code)
        return (char and (blocks.BITMAPS.get(char) or bitmap(char))) or _UNKNOWN_DOTS

    def _reading(self, cell: int) -> str:
        code = self.codes[cell]
        if code is None or code < 0x10:
            if not any(dots := self._dots(cell)):
                return " "
            top = dots[:8]
            return self.names.get(top) or _BLOCKS.get(top) or character_with(top) or _UNKNOWN
        rom = self.panel.rom
        if code < 0x7E and code in rom.shows:
            return rom.shows[code]
        borrowed = (char for char in _READINGS if rom.codes.get(char) == code)
        char = next(borrowed, None) or rom.shows.get(code, _UNKNOWN)
        return char if unicodedata.category(char)[0] != "C" else _UNKNOWN

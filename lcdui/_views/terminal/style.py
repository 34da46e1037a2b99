"""What a terminal can show, and text made safe to show on it."""

import codecs
import locale
import os
import re
import sys
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from lcdui._views.looks import Color

RESET = "\x1b[0m"
_CUBE = (0, 95, 135, 175, 215, 255)
_ESCAPES = re.compile(r"\x1b(\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(\x07|\x1b\\))")
_HALF_WIDTH = {
    unicodedata.normalize("NFKC", chr(code)): chr(code) for code in range(0xFF61, 0xFF9E)
}
_NARROW = _HALF_WIDTH | dict(
    zip("☕⚡⌛⏰⏩⏪⏫⏬〓￥💧📁📶🔊🔋🔒🔓🔔🔥", "♨↯X◷»«⇈⇊=¥♦▤◢♪▮▣□Ω♠", strict=True)
)
_ASCII = dict(zip("┌┐└┘─│▶◀▲▼→←↑↓█▒°·…✓", "++++-|><^v><^v#?o..x", strict=True))


@dataclass(frozen=True)
class Style:
    colors: Literal["none", "256", "true"] = "none"
    unicode: bool = True
    braille: bool = True

    def ink(self, foreground: Color | None, background: Color | None = None) -> str:
        """The escape that sets these colours. None leaves one as it is."""
        if self.colors == "none":
            return ""
        parts = [
            "{};2;{};{};{}".format(layer, *color)
            if self.colors == "true"
            else f"{layer};5;{_nearest_of_256(color)}"
            for layer, color in ((38, foreground), (48, background))
            if color
        ]
        return f"\x1b[{';'.join(parts)}m" if parts else ""

    def faint(self, text: str) -> str:
        return text if self.colors == "none" else f"\x1b[2m{text}{RESET}"

    def cells(self, text: str) -> str:
        """The same number of characters, each harmless and one column wide."""
        return "".join(_one_column(char, self.unicode) for char in text)

    def log_line(self, text: str, width: int) -> str:
        """A line of the program's output, without its escapes, cut to `width` columns."""
        text = _ESCAPES.sub("", text).rstrip("\r").rpartition("\r")[2].expandtabs()
        return self.cells(unicodedata.normalize("NFC", text[:width]))

    def framed(self, rows: Sequence[str]) -> list[str]:
        rule = "─" * len(rows[0])
        return [self.cells(line) for line in (f"┌{rule}┐", *(f"│{r}│" for r in rows), f"└{rule}┘")]


def detect_style(*, is_terminal: bool) -> Style:
    encodings = [getattr(sys.stdout, "encoding", None) or "utf-8"]
    if is_terminal:
        encodings.append(locale.getencoding())  # Python writes UTF-8 even in the C locale.
    unicode = all(codecs.lookup(name).name == "utf-8" for name in encodings)
    term = os.environ.get("TERM", "")
    braille = term != "linux"  # The kernel's console fonts have none.
    if not is_terminal or os.environ.get("NO_COLOR") or term.startswith("vt"):
        return Style("none", unicode, braille)
    is_true = os.environ.get("COLORTERM", "").lower() in ("truecolor", "24bit")
    return Style("true" if is_true else "256", unicode, braille)


@lru_cache(maxsize=1024)
def _one_column(char: str, unicode: bool) -> str:
    if " " <= char <= "~":
        return char
    if not unicode:
        letter = unicodedata.normalize("NFKD", char)[0]
        is_block = "▀" <= char <= "▐"
        return _ASCII.get(char) or ("#" if is_block else letter if " " <= letter <= "~" else "?")
    kind = unicodedata.category(char)
    is_wide = unicodedata.east_asian_width(char) in "WF"
    if is_wide or kind[0] in "CM" or kind in ("Zl", "Zp"):
        return _NARROW.get(char, "▒")
    return char


@lru_cache(maxsize=256)
def _nearest_of_256(color: Color) -> int:
    def levels(number: int) -> Color:
        if number >= 232:
            return (8 + 10 * (number - 232),) * 3
        number -= 16
        return _CUBE[number // 36], _CUBE[number // 6 % 6], _CUBE[number % 6]

    def distance(number: int) -> int:
        return sum((one - other) ** 2 for one, other in zip(levels(number), color, strict=True))

    return min(range(16, 256), key=distance)

"""Character ROM tables. A ROM cannot be read back, so the spec names it."""

import os
from functools import cache
from pathlib import Path

from lcdui._errors import SpecError

BUILT_IN = (
    *("a00", "a02", "european", "cyrillic", "hebrew", "basic"),
    *("st7032", "us2066-a", "us2066-b", "us2066-c", "ws0010", "cfa635"),
)
FIRST_CODE = 0x10  # Lower codes select CGRAM.
_ASCII = range(0x20, 0x7E)


class Rom:
    """`shows` has the character at each code, and `codes` the reverse, look-alikes included."""

    def __init__(self, listed: dict[int, list[str]]) -> None:
        table = {code: [chr(code)] for code in _ASCII} | listed
        table = {code: chars for code, chars in table.items() if chars and code >= FIRST_CODE}
        self.shows = {code: chars[0] for code, chars in table.items()}
        self.codes = {char: code for code, chars in table.items() for char in chars[1:]}
        self.codes |= {char: code for code, char in self.shows.items()}

    def without(self, codes: bytes) -> "Rom":
        """Their characters are then drawn or replaced, as if the ROM lacked them."""
        if not codes:
            return self
        rom = Rom({})
        rom.shows = self.shows
        rom.codes = {char: code for char, code in self.codes.items() if code not in codes}
        return rom


def load_rom(name: str) -> Rom:
    """A built-in table by name, or the user's own by path."""
    if name.lower() in BUILT_IN:
        return _built_in(name.lower())
    from lcdui._text.rom_file import read_table

    path = Path(os.path.expanduser(name))
    rom = Rom(read_table(path, BUILT_IN))
    if " " not in rom.codes or "?" not in rom.codes:
        raise SpecError(f"{path}: the table needs a space and a '?'; leave 0x20 and 0x3F as ASCII")
    return rom


@cache
def _built_in(name: str) -> Rom:
    """These have only codes and plain characters, so a start is spared the lenient reader."""
    text = (Path(__file__).with_name("roms") / f"{name}.txt").read_text(encoding="utf-8")
    rows = (line.split(" ") for line in text.splitlines() if line.startswith("0x"))
    return Rom({int(code, 16): chars for code, *chars in rows})

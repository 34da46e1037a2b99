"""The 5x8 font, for drawing a ROM in the simulator and for characters that a ROM lacks.

The dots are text art in `font/*.txt`. Most accented letters are built from a letter and an accent.
"""

import unicodedata
from functools import cache, lru_cache
from pathlib import Path

LOOKALIKES: dict[str, str] = {
    char: alike
    for chars, alikes in (
        ("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧΪΫοό", "ABEZHIKMNOPTYXÏŸoó"),  # Greek to Latin.
        ("АВЕКМНОРСТХЅІЈЁЇЀ", "ABEKMHOPCTXSIJËÏÈ"),  # Cyrillic to Latin.
        ("аеорсухѕіјёїѐћ", "aeopcyxsijëïèħ"),
        ("ГПФпк", "ΓΠΦπκ"),  # Cyrillic to Greek.
    )
    for char, alike in zip(chars, alikes, strict=True)
}

_ROWS = 8
_ALPHABETS = range(0xC0, 0x500)  # Latin, Greek and Cyrillic.
_BITS = str.maketrans("#.", "10")
_UNDER_ACCENT = "^"  # In the art, ^A is the form that A takes under an accent.
_COMMA, _CEDILLA = "\u0326", "\u0327"
_LATVIAN = "GKLNRklnr"  # Unicode gives these a cedilla, but it is written as a comma.


@lru_cache(maxsize=1024)
def bitmap(char: str) -> bytes | None:
    """8 rows of 5 bits with bit 4 leftmost, or None if the font cannot draw `char`."""
    if len(char) != 1:
        return None
    # NFC turns duplicates, such as the ohm and angstrom signs, into the letters they stand for.
    char = unicodedata.normalize("NFC", char)
    char = LOOKALIKES.get(char, char)
    return _drawn(char) or _accented(char)


def character_with(dots: bytes) -> str | None:
    """The character that the font draws so. Of several, the one with the lowest code point."""
    return _by_dots().get(dots)


@lru_cache(maxsize=1)
def _by_dots() -> dict[bytes | None, str]:
    drawn = (name for art in _files() for name in _index(art) if len(name) == 1)
    chars = {*map(chr, _ALPHABETS), *drawn}
    return {bitmap(char): char for char in sorted(chars, reverse=True)}


def _accented(char: str) -> bytes | None:
    parts = unicodedata.normalize("NFD", char)
    # There is room for one accent, and dropping a second would show a different letter.
    if len(parts) != 2 or not parts[0].isalpha():
        return None
    letter, mark = LOOKALIKES.get(parts[0], parts[0]), parts[1]
    accent = _drawn(_COMMA if mark == _CEDILLA and letter in _LATVIAN else mark)
    if accent is None:
        return None
    above = any(accent[:2])
    body = (_drawn(_UNDER_ACCENT + letter) if above else None) or _drawn(letter)
    if body is None or any(body[:2] if above else body[-1:]):
        return None
    return bytes(a | b for a, b in zip(accent, body, strict=True))


def _drawn(name: str) -> bytes | None:
    """Only a file that mentions the name is indexed, to start fast on a Pi."""
    for art in _files():
        if (name in art or f"U+{ord(name[0]):04X}" in art) and name in _index(art):
            rows, column = _index(art)[name]
            return bytes(int(row.split()[column].translate(_BITS), 2) for row in rows)
    return None


@cache
def _files() -> list[str]:
    paths = Path(__file__).with_name("font").iterdir()
    fonts = (path for path in paths if path.suffix == ".txt" and path.name[0].islower())
    return [path.read_text(encoding="utf-8") for path in fonts]


@cache
def _index(art: str) -> dict[str, tuple[list[str], int]]:
    """The block and column of each glyph in one file."""
    index = {}
    lines = [line for line in art.splitlines() if line.strip() and not line.startswith("//")]
    for start in range(0, len(lines), 1 + _ROWS):
        header, *rows = lines[start : start + 1 + _ROWS]
        for column, name in enumerate(header.split()):
            index[chr(int(name[2:], 16)) if name.startswith("U+") else name] = rows, column
    return index

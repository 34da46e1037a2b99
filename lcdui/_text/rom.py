"""Character ROM tables. A ROM cannot be read back, so the spec names it."""

import codecs
import csv
import os
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from lcdui._errors import SpecError, describe, suggest

BUILT_IN = ("a00", "a02", "european", "cyrillic", "basic")
FIRST_CODE = 0x10  # Lower codes select CGRAM.
_ASCII = range(0x20, 0x7E)
_MAX_FILE_BYTES = 1 << 20
_CODE_POINT = re.compile(r"U\+([0-9A-F]{4,5})", re.IGNORECASE)
_SPREADSHEET_ROW = re.compile(r'\s*"?\w*"?(?: +(?=[,;]\S))?([,;])')
# Editors put these around Hebrew, and files that were joined keep their byte-order marks.
_DIRECTION_MARKS = re.compile("[\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]")


@dataclass(frozen=True, eq=False)
class Rom:
    shows: dict[int, str]  # The character drawn at each code.
    codes: dict[str, int]  # The code for each character, look-alikes included.


def load_rom(name: str) -> Rom:
    """A built-in table by name, or the user's own by path."""
    if name.lower() in BUILT_IN:
        return _built_in(name.lower())
    return _read(Path(os.path.expanduser(name)))


@cache
def _built_in(name: str) -> Rom:
    return _read(Path(__file__).with_name("roms") / f"{name}.txt")


def _read(path: Path) -> Rom:
    listed: dict[int, list[str]] = {}
    for number, line in enumerate(_text_of(path).splitlines(), 1):
        words = _words(line)
        if not words or words[0].startswith("#") or words[0].lower() == "code":
            continue
        try:
            code = _parse_code(words[0])
            if code in listed:
                raise ValueError(f"{code:#04x} is listed twice; put its characters on one line")
            listed[code] = _parse_characters(code, words[1:])
        except ValueError as error:
            raise SpecError(f"{path}, line {number}: {error}") from None
    if not listed:
        raise SpecError(f"{path} lists no codes; write a code and its character a line: 0xDF °")
    table = {code: [chr(code)] for code in _ASCII} | listed
    table = {code: chars for code, chars in table.items() if chars and code >= FIRST_CODE}
    shows = {code: chars[0] for code, chars in table.items()}
    codes = {char: code for code, chars in table.items() for char in chars[1:]}
    codes |= {char: code for code, char in shows.items()}
    if " " not in codes or "?" not in codes:
        raise SpecError(f"{path}: the table needs a space and a '?'; leave 0x20 and 0x3F as ASCII")
    return Rom(shows, codes)


def _text_of(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(_MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise SpecError(
            f"rom={path} is neither a built-in ROM nor a readable file ({describe(error)}); "
            + suggest(str(path), BUILT_IN)
        ) from None
    if len(raw) > _MAX_FILE_BYTES:
        raise SpecError(f"{path} is over 1 MB, too large for a ROM table; check the path")
    utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return raw.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        raise SpecError(f"{path} is not in UTF-8; save it as UTF-8") from None


def _words(line: str) -> list[str]:
    line = _DIRECTION_MARKS.sub("", line)
    if delimiter := _SPREADSHEET_ROW.match(line):
        line = " ".join(next(csv.reader([line[: csv.field_size_limit()]], delimiter=delimiter[1])))
    # Only a letter with a separate accent is composed: a table may list the ohm sign beside Ω.
    return [unicodedata.normalize("NFC", word) if word[1:] else word for word in line.split()]


def _parse_code(word: str) -> int:
    if not re.fullmatch(r"0x[0-9a-f]{1,2}", word, re.IGNORECASE):
        raise ValueError(f"{word!r} is not a code; start the line with 0x10 to 0xFF")
    return int(word, 16)


def _parse_characters(code: int, words: list[str]) -> list[str]:
    """The characters at the start of a line. A `#` or a plain word begins a remark."""
    chars: list[str] = []
    for word in words:
        if code_point := _CODE_POINT.fullmatch(word):
            chars.append(chr(int(code_point[1], 16)))
        elif word.startswith("#") and (chars or word != chr(code)):
            break
        elif len(word) == 1:
            chars.append(word)
        elif word[:2].isascii() and word[:2].isalpha():
            break
        else:
            raise ValueError(f"{word!r} is not one character; write it as itself or as U+05D0")
    return chars

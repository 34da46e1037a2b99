"""A user's own ROM table, however an editor or a spreadsheet saved it."""

import codecs
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from lcdui._errors import SpecError, describe, suggest
from lcdui._text.rom_rows import CODE, CODE_POINT, is_character, rows_of

_MAX_FILE_BYTES = 1 << 20
# What people put between a code and its character, and words in the names of its look-alikes.
_DASHES = "HYPHEN|DASH|MINUS|PROLONGED|HORIZONTAL"
_SEPARATORS = {"=": "EQUAL", ":": "COLON|RATIO", "|": "VERTICAL|BAR", "→": "."}
_SEPARATORS |= dict.fromkeys("-–—", _DASHES) | dict.fromkeys(",;", "COMMA|SEMICOLON")
_LONG_SEPARATORS = ("->", "=>", "--", "==", ":=")


def read_table(path: Path, built_in: Iterable[str]) -> dict[int, list[str]]:
    """The characters listed for each code. `built_in` has the names that may have been meant."""
    listed: dict[int, list[str]] = {}
    text = _text_of(path, built_in)
    try:
        rows = rows_of(text)
    except ValueError as error:
        raise SpecError(f"{path}, {error}") from None
    leaders = Counter(words[1] for _, words in rows if words[2:] and is_character(words[2]))
    for number, words in rows:
        try:
            code = _parse_code(words[0])
            if code in listed:
                raise ValueError(f"{code:#04x} is listed twice; put its characters on one line")
            if words[1:] and _is_separator(code, words[1:], leaders[words[1]], len(rows)):
                del words[1]
            listed[code] = _parse_characters(code, words[1:])
        except ValueError as error:
            raise SpecError(f"{path}, line {number}: {error}") from None
    if not listed:
        raise SpecError(f"{path} lists no codes; write a code and its character a line: 0xDF °")
    return listed


def _text_of(path: Path, built_in: Iterable[str]) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(_MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise SpecError(
            f"rom={path} is neither a built-in ROM nor a readable file ({describe(error)}); "
            + suggest(str(path), built_in)
        ) from None
    if len(raw) > _MAX_FILE_BYTES:
        raise SpecError(f"{path} is over 1 MB, too large for a ROM table; check the path")
    utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return raw.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        raise SpecError(f"{path} is not in UTF-8; save it as UTF-8") from None


def _is_separator(code: int, words: list[str], uses: int, rows: int) -> bool:
    """Whether the first word only leads to the character. It does that on `uses` of the rows."""
    sign, *rest = words
    if sign not in _SEPARATORS:
        return sign in _LONG_SEPARATORS
    if not (rest and is_character(rest[0])) or rest[0] == "#" != chr(code):
        return uses > 1 and 2 * uses >= rows and sign != chr(code)
    char = _character(rest[0])
    if (uses > 1 and 2 * uses >= rows) or (char.isalnum() and unicodedata.category(char) != "Lm"):
        return True
    if sign == chr(code) or re.search(_SEPARATORS[sign], unicodedata.name(char, "")):
        return False
    if rows > 1:
        raise ValueError(
            f"{sign!r} may be a character or lead to one; remove it or write U+{ord(sign):04X}"
        )
    return True


def _character(word: str) -> str:
    return chr(int(word[2:], 16)) if CODE_POINT.fullmatch(word) else word


def _parse_code(word: str) -> int:
    if not CODE.fullmatch(word):
        raise ValueError(f"{word!r} is not a code; start the line with 0x10 to 0xFF")
    return int(word, 16)


def _parse_characters(code: int, words: list[str]) -> list[str]:
    """The characters at the start of a line. A `#` or a plain word begins a remark."""
    chars: list[str] = []
    for word in words:
        if word.startswith("#") and (chars or word != chr(code)):
            break
        if is_character(word):
            chars.append(_character(word))
        elif word[:2].isascii() and word[:2].isalpha():
            if not chars and is_character(words[-1]) and not _character(words[-1]).isascii():
                raise ValueError(f"put {words[-1]} before its name, or # before a remark")
            break
        else:
            raise ValueError(f"{word!r} is not one character; write it as itself or as U+05D0")
    return chars

"""The rows of a ROM table, typed or from a spreadsheet, each as a code and the words after it."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from itertools import chain

CODE = re.compile(r"0x[0-9a-f]{1,2}", re.IGNORECASE)
CODE_POINT = re.compile(r"U\+[0-9A-F]{4,5}", re.IGNORECASE)
_SPREADSHEET_ROW = re.compile(r'\s*"?\w*"?(?: +(?=[,;]\S))?([,;])')
_LATER_CODE = re.compile(r'(?!\s*"?0x).*?([,;\t]) *"?(?:0x\w\w?|code)"? *(?:\1|$)', re.IGNORECASE)
_GLUED_SIGN = re.compile(r"^(\s*0x[0-9a-f]{1,2})(?:[-=]>(?=.)|[:=])", re.IGNORECASE)
_LIKE_A_CODE = re.compile(r"[0o]x\w*|\W?(?:[0-9a-f]{2}|[0-9]+|0b[01]+)h?\W?", re.IGNORECASE)
_REMARK_HEADING = re.compile("name|desc|remark|comment|note|dec|index|row|col", re.IGNORECASE)
_CHARACTER_HEADING = re.compile(r"\s*(char(acter)?|glyph|symbol)s?\s*", re.IGNORECASE)
# Editors put these around Hebrew, and files that were joined keep their byte-order marks.
_DIRECTION_MARKS = re.compile("[\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]")


def is_character(word: str) -> bool:
    return len(word) == 1 or bool(CODE_POINT.fullmatch(word))


def rows_of(text: str) -> list[tuple[int, list[str]]]:
    """Each with its line number. Titles, headings and columns of names are left out."""
    rows: dict[int, list[str]] = {}
    sheet: dict[int, list[str]] = {}
    headings: list[str] = []
    for number, cells in _records(_DIRECTION_MARKS.sub("", text)):
        words = _words(" ".join(cells))
        if not words or (len(cells) == 1 and words[0].startswith("#")):
            continue
        if len(cells) > 1 and any(CODE.fullmatch(cell.strip()) for cell in cells):
            sheet[number] = cells
        elif words[0].lower() == "code" or cells == headings:
            headings = cells
        elif not (rows or sheet) and _is_title(words):
            headings = cells if len(cells) > 1 else headings
        elif not words[0].startswith("#"):
            rows[number] = words
    return sorted((rows | _sheet_rows(sheet, headings)).items())


def _records(text: str) -> Iterator[tuple[int, list[str]]]:
    """A typed line is one cell."""
    lines = enumerate(text.splitlines(), 1)
    has_tabs = False
    for number, line in lines:
        if re.match(r"""\s*(```|"?sep=|#(?![,;])|"#)""", line):
            continue
        if "\t" in line and line.lower().lstrip('" ').startswith("code"):
            has_tabs = True
        found = _LATER_CODE.match(line) or _SPREADSHEET_ROW.match(line)
        if not (found or (has_tabs and "\t" in line)):
            yield number, [_GLUED_SIGN.sub(r"\1 = ", line)]
            continue
        delimiter = found[1] if found else "\t"
        if delimiter == "\t" and line.count('"') % 2:  # Typed, so the quote is a character.
            yield number, line.split("\t")
            continue
        whole = chain([line.strip(" ")], (f" {more}" for _, more in lines))  # A cell of two lines.
        try:
            yield (
                number,
                next(csv.reader(whole, delimiter=delimiter, strict=line.count('"') % 2 > 0)),
            )
        except csv.Error:
            raise ValueError(f'line {number}: a quote is not closed; write " as U+0022') from None


def _words(text: str) -> list[str]:
    # Only a letter with a separate accent is composed: a table may list the ohm sign beside Ω.
    return [unicodedata.normalize("NFC", word) if word[1:] else word for word in text.split()]


def _is_title(words: list[str]) -> bool:
    """Anything above the table, unless it looks like a row with a mistake in it."""
    has_letter = any(is_character(word) and not word.isascii() for word in words[:2])
    return not (has_letter or _LIKE_A_CODE.fullmatch(words[0]) or CODE.match(words[0]))


def _sheet_rows(sheet: dict[int, list[str]], headings: list[str]) -> dict[int, list[str]]:
    rows: dict[int, list[str]] = {}
    columns: dict[int, dict[int, list[str]]] = {}
    code_place = 0
    for number, cells in sheet.items():
        code_place = next(i for i, cell in enumerate(cells) if CODE.fullmatch(cell.strip()))
        rows[number] = [cells[code_place].strip()]
        for place, cell in enumerate(cells):
            if place != code_place and (words := _words(cell)):
                columns.setdefault(place, {})[number] = words
    heading = dict(enumerate(headings))
    named = [place for place in columns if _CHARACTER_HEADING.fullmatch(heading.get(place, ""))]
    likely = [
        place
        for place, column in sorted(columns.items())
        if place not in named
        and not _REMARK_HEADING.search(heading.get(place, ""))
        and 2 * sum(map(_is_prose, column.values())) <= len(column)
    ]
    after = [place for place in likely if place > code_place]
    chosen = sorted(named) + (after if named or after else likely)
    if columns and not chosen:
        raise ValueError(f"line {min(sheet)}: no column holds single characters; add one")
    for place in chosen:
        for number, words in columns[place].items():
            # In a cell of its own, a sign is a character, and not what leads to one.
            is_sign = len(words) == len(words[0]) == 1 and words[0] != "#"
            is_sign |= words == ["#"] and place in named
            if not (is_sign and len(columns) > 1 and _is_filler(columns[place], words)):
                rows[number] += [f"U+{ord(words[0]):04X}"] if is_sign else words
    return rows


def _is_filler(column: dict[int, list[str]], words: list[str]) -> bool:
    """A whole column of `=` or the like."""
    return len(column) > 1 and words[0] in "=-:→" and all(w == words for w in column.values())


def _is_prose(words: list[str]) -> bool:
    return not is_character(words[0]) or (words[0].isascii() and not is_character(words[-1]))

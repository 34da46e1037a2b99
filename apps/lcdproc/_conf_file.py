"""The syntax of LCDd.conf, and a record of which lines have been put to use."""

import codecs
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from lcdui import LcduiError
from lcdui.apps.lcdproc._text import text_of

T = TypeVar("T")

_LARGEST, _MOST_DIGITS = 1 << 20, 20
_SECTION = re.compile(r"\[\s*([^\]]*?)\s*\]\s*(?:[#;].*)?")
_SETTING = re.compile(r"""([\w-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"\s*|([^"#;]*))(?:[#;].*)?""")
_WHOLE = re.compile(r"[-+]?(?:0[xX][0-9a-fA-F]+|(0[0-7]*)|[1-9][0-9]*)")
_YES, _NO = ("1", "y", "yes", "on", "true"), ("0", "n", "no", "off", "false")


@dataclass
class Line:
    number: int
    text: str
    key: str = ""  # In lower case. A line that cannot be read has none.
    value: str = ""
    is_unicode: bool = True  # Otherwise each of its bytes was taken for Latin-1.
    problem: str | None = "lcdui has no such setting"  # None once it has been used.

    def shown(self, charset: str | None) -> str:
        """Its value for the glass. `charset` counts only in a file that is not in Unicode."""
        if self.is_unicode:
            return text_of(self.value.encode().decode("latin-1"), "utf-8")
        return text_of(self.value, charset or "latin-1")


class BadValueError(ValueError):
    """Its line already holds the reason."""


class UnreadableError(ValueError):
    """LCDd cannot read this value either, and takes its line for absent."""


@dataclass
class Section:
    lines: list[Line] = field(default_factory=list)

    def all(self, key: str) -> list[Line]:
        return [line for line in self.lines if line.key == key.lower()]

    def get(self, key: str, read: Callable[[str], T], default: T) -> T:
        """As in LCDd, the first of several lines counts. `read` raises ValueError with advice."""
        if not (lines := self.all(key)):
            return default
        first, *others = lines
        for line in others:
            line.problem = None if line.value == first.value else f"line {first.number} comes first"
        try:
            value = read(first.value)
        except UnreadableError as error:
            first.problem = f"{error}; as in LCDd, the default applies"
            return default
        except ValueError as error:
            first.problem = str(error)
            raise BadValueError(f"line {first.number} is not usable") from None
        first.problem = None
        return value

    def try_get(self, key: str, read: Callable[[str], T], default: T) -> T:
        """For a setting that the server can do without."""
        try:
            return self.get(key, read, default)
        except BadValueError:
            return default

    def rows(self, key: str, charset: str | None) -> tuple[str, ...] | None:
        """A text for the glass, with a line for each row. None if there is no such line."""
        self.needless(key)
        return tuple(line.shown(charset) for line in self.all(key)) or None

    def needless(self, *keys: str) -> None:
        """Lines that change nothing. One that was read, and found wanting, is still named."""
        for key in keys:
            for line in self.all(key):
                if line.problem == Line.problem:
                    line.problem = None

    def fixed(self, key: str, reason: str, *values: str) -> None:
        """A setting that lcdui lacks, but that with one of these values asks for what it does."""
        for line in self.all(key):
            line.problem = None if line.value.lower() in values else reason

    def fixed_off(self, key: str, reason: str) -> None:
        self.fixed(key, reason, *_NO)

    def fixed_on(self, key: str, reason: str) -> None:
        self.fixed(key, reason, *_YES)


def read_sections(path: str) -> dict[str, Section]:
    """By their names in lower case. Lines above the first are in the section with no name."""
    sections = {"": (section := Section())}
    contents, is_unicode = _text_in(path)
    for number, text in enumerate(re.split(r"\r*\n|\r", contents), 1):
        if not (text := text.strip()) or text.startswith(("#", ";")):
            continue
        if heading := _SECTION.fullmatch(text):
            section = sections.setdefault(heading[1].lower(), Section())
        elif setting := _SETTING.fullmatch(text):
            key, quoted, bare = setting.groups("")
            value = re.sub(r"\\(?:[abfnrtv]|(.))", lambda it: it[1] or " ", quoted) or bare.strip()
            section.lines.append(Line(number, text, key.lower(), value, is_unicode))
        else:
            section.lines.append(Line(number, text, problem="write Key=Value or [section]"))
    for line in sections[""].lines:
        line.problem = "it is in no section"
    return sections


def _text_in(path: str) -> tuple[str, bool]:
    """With whether the file is in Unicode."""
    try:
        with open(path, "rb") as file:
            data = file.read(_LARGEST + 1)
    except OSError as error:
        raise LcduiError(f"cannot read {path}: {error.strerror}; give an LCDd.conf") from error
    if data.startswith(b"\x1f\x8b"):
        raise LcduiError(f"{path} is compressed; unpack it with zcat")
    if len(data) > _LARGEST:
        raise LcduiError(f"{path} is too large for an LCDd.conf; give that file")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace"), True
    try:
        return data.decode("utf-8-sig"), True
    except UnicodeDecodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode("latin-1"), False


def flag(text: str) -> bool:
    if text.lower() not in _YES + _NO:
        raise UnreadableError("write yes or no")
    return text.lower() in _YES


def on_off_or(third: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        if text.lower() not in (*_YES, *_NO, third, "2"):
            raise UnreadableError(f"{text!r} is not on, off or {third}")
        return third if text.lower() in (third, "2") else "on" if flag(text) else "off"

    return read


def whole(text: str) -> int:
    """As C reads it, so a leading 0 means octal."""
    if not (number := _WHOLE.fullmatch(text)) or len(text) > _MOST_DIGITS:
        raise UnreadableError("write a whole number, such as 39 or 0x27")
    return int(text, 8 if number[1] else 0)


def per_mille(text: str) -> int:
    if not 0 <= (number := whole(text)) <= 1000:
        raise UnreadableError("give a number from 0 to 1000")
    return number


def size(text: str) -> tuple[int, int]:
    if not (both := re.match(r"([0-9]{1,3})\s*[xX×]\s*([0-9]{1,3})", text)):
        raise UnreadableError("write columns by rows, such as 20x4")
    return int(both[1]), int(both[2])

"""Bytes to lines, lines to words, and words to values. No I/O.

A word holds one character for each byte that came, so that an id goes back exactly as it arrived.
Only `text_of` decodes.
"""

import re
from collections.abc import Iterator

from lcdui.apps.lcdproc import _limits

_WORD = re.compile(
    r"""(?=[^ \t\r]) ((?:[^ \t\r"{\\]|\\.)*)  # A quote may open mid-word, and ends the word.
        (?: "((?:[^"\\]|\\.)*)" | \{((?:[^}\\]|\\.)*)\} )?""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_CONTROLS = {"n": "\n", "r": "\r", "t": "\t"}
_LEADING_NUMBER = re.compile(r"\s*([+-]?)0*([0-9]{1,11})")
_WHOLE_NUMBER = re.compile(r"\s*([+-]?)(?:0[xX]([0-9a-fA-F]{1,16})|([0-9]{1,20}))")
_LARGEST = 2**31 - 1


class Refused(Exception):
    """The client gets `huh?` and this reason."""


class Lines:
    """Joins packets into lines. None stands for a line that was too long, as soon as it is."""

    def __init__(self) -> None:
        self._start: bytes | None = b""  # None while the rest of a long line is skipped.

    def feed(self, data: bytes) -> Iterator[bytes | None]:
        pieces = data.split(b"\n")
        for number, piece in enumerate(pieces, 1):
            if self._start is not None:
                self._start += piece
                if len(self._start) > _limits.LINE_BYTES:
                    self._start = None
                    yield None
            if number < len(pieces):
                line, self._start = self._start, b""
                if line is not None:
                    yield line


def split(line: bytes) -> list[str]:
    source = line.decode("latin-1")
    words: list[str] = []
    for word in _WORD.finditer(source):
        is_unclosed = word.lastindex == 1 and source[word.end() : word.end() + 1] not in " \t\r"
        if is_unclosed or len(words) == _limits.WORDS:
            raise Refused("Could not parse command")
        words.append(_ESCAPE.sub(_unescaped, "".join(word.groups(""))))
    return words


def _unescaped(escape: re.Match[str]) -> str:
    return _CONTROLS.get(escape[1], escape[1])


def loose_number(word: str) -> int:
    """The number that a word starts with, or 0. Clients send "12.5" and expect 12."""
    number = _LEADING_NUMBER.match(word)
    return _bounded(int(number[1] + number[2])) if number else 0


def strict_number(word: str) -> int | None:
    number = _WHOLE_NUMBER.fullmatch(word)
    if number is None:
        return None
    sign, hexadecimal, decimal = number.groups("")
    return _bounded(int(sign + (hexadecimal or decimal), 16 if hexadecimal else 10))


def _bounded(number: int) -> int:
    return max(-_LARGEST, min(_LARGEST, number))


def new_id(word: str) -> str:
    if len(word) > _limits.ID_BYTES:
        raise Refused(f"Id too long (limit {_limits.ID_BYTES})")
    return word


def require_room(count: int, limit: int, things: str) -> None:
    if count >= limit:
        raise Refused(f"Too many {things} (limit {limit})")

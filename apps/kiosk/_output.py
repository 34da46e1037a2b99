"""From the bytes of a command or of a file to text, and from that text to one value."""

import codecs
import re
from typing import NamedTuple

from lcdui.apps.kiosk._matching import search
from lcdui.apps.kiosk._problems import quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # It begins like the mark of UTF-16, so it comes first.
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_FOR_A_TERMINAL = re.compile(
    r"\x1b(?:\[[0-?]*+[ -/]*+[@-~]|\][^\x07\x1b\n]*+(?:\x07|\x1b\\)?|[ -/]*+[0-~])|[\x0e\x0f]"
)
# Windows' code page is Latin-1, with signs such as € in place of its unused controls.
_LATIN = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(0x80, 0x100)
}
_PADDING = re.compile(r"[\s\0\x1a\u200b\ufeff]*")


class Outcome(NamedTuple):
    output: str = ""
    failure: str | None = None
    is_cut: bool = False
    has_exited: bool = False  # By itself, so that its status is an answer.

    @property
    def whole_lines(self) -> str:
        return self.output.rpartition("\n")[0] if self.is_cut else self.output


def marked_encoding(raw: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None)


def plain_text(raw: bytes, *, is_cut: bool = False) -> str:
    """What a terminal would be left showing: no colours, and a progress line's last state.

    A byte that is not UTF-8 is kept as a surrogate, so that a command can be given it again.
    """
    wide = marked_encoding(raw) or _unmarked_utf16(raw)
    decoder = codecs.getincrementaldecoder(wide or "utf-8")(
        "replace" if wide else "surrogateescape"
    )
    text = _FOR_A_TERMINAL.sub("", decoder.decode(raw, final=not is_cut).lstrip("\ufeff"))
    lines = (line.rstrip("\r").rpartition("\r")[2] for line in text.split("\n"))
    return "\n".join(lines).strip("\n")


def _unmarked_utf16(raw: bytes) -> str | None:
    """Figures, spaces and Latin letters leave every other byte zero."""
    if len(raw) >= 4 and len(raw) % 2 == 0:
        for name, low, high in (("le", raw[::2], raw[1::2]), ("be", raw[1::2], raw[::2])):
            if high.count(0) > len(high) / 2 > 4 * low.count(0):
                return f"utf-16-{name}"
    return None


def legible(text: str) -> str:
    """For the glass: each byte that was not UTF-8 becomes its letter in Latin-1."""
    return text.translate(_LATIN)


async def picked(outcome: Outcome, pattern: re.Pattern[str] | None) -> str:
    """The first line, of everything or else of what the pattern finds. ValueError if nothing."""
    if not pattern:
        return _first_line(outcome.output)
    if not (spans := await search(pattern, legible(outcome.whole_lines))):
        raise ValueError(f"nothing matches {quoted(pattern.pattern)}")
    return picked_from(outcome.output, spans)


def picked_from(text: str, spans: list[list[int]]) -> str:
    """The first group that took part in a match, or else all of the match."""
    groups = spans[1:] or spans
    return _first_line(text[slice(*next((span for span in groups if span[0] >= 0), groups[0]))])


def _first_line(text: str) -> str:
    return trimmed(trimmed(text).partition("\n")[0])


def trimmed(text: str) -> str:
    start, end = (len(found[0]) if (found := _PADDING.match(t)) else 0 for t in (text, text[::-1]))
    return text[start : len(text) - end]


def listed(outcome: Outcome) -> list[tuple[str, str]]:
    """Each whole line as a label and a value, which differ if a tab parts them."""
    parts = (line.partition("\t") for line in outcome.whole_lines.split("\n") if line.strip())
    return [(legible(label), value if tab else label) for label, tab, value in parts]

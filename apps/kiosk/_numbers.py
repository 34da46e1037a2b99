"""Numbers as programs print them and people type them."""

import datetime
import math
import re
import unicodedata
from contextlib import suppress

from lcdui.apps.kiosk._problems import quoted

PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")

_BEGINS_PLAINLY = re.compile(r"-?[0-9]+(?:\.[0-9]+(?= |$)|(?= [A-Za-z%]|$))")
_SIGNS = str.maketrans("−–’", "--'")
_GROUPING_SPACE = re.compile(r"(?<=\d)[\u00a0\u2009\u202f](?=\d{3}(?!\d))")
_NAME = re.compile(r"[^\W\d][^\s=]*+\s*=\s*(?=[^=]*$)")
_FIGURE = re.compile(
    r"""["']?([-+]?)[$€£¥]?([-+]?(?:\d|[.,]\d)(?:[.,']?\d)*+(?:[eE][-+]?\d+)?)(?!\S*\d)"""
)
_IN_DOUBT = re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3}(?![.,']?\d)|(?: \d{3})+,\d)")
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([.,'])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")


def number_in(line: str, scale: float = 1) -> float:
    """The number that begins a line, after any `name=` and before any unit. Else ValueError."""
    with suppress(OverflowError):
        if math.isfinite(number := _number(line) * scale):
            return int(number) if number.is_integer() and abs(number) < 2**53 else number
    raise ValueError(f"{quoted(line)} is not a number")


def as_number(value: object, scale: float = 1) -> float:
    """The number that a field or a setting holds, or that begins its text. Else ValueError."""
    if isinstance(value, datetime.timedelta):
        value = value.total_seconds()
    if not isinstance(value, str | int | float) or isinstance(value, bool):
        raise ValueError(f"{quoted(value)} is not a number")
    return number_in(value if isinstance(value, str) else repr(value), scale)


def _number(line: str) -> float:
    if plain := _BEGINS_PLAINLY.match(line):  # Most are, and this is asked for each frame.
        return float(plain[0])
    text = _GROUPING_SPACE.sub("'", line.strip()).translate(_SIGNS)
    text = "".join(c if c.isdigit() else unicodedata.normalize("NFKC", c) for c in text[:200])
    if name := _NAME.match(text):
        text = text[name.end() :]
    with suppress(ValueError):
        if not _IN_DOUBT.match(text):
            return float(text.partition(" ")[0])
    if not (found := _FIGURE.match(text)):
        if re.search(r"\d", text):
            raise ValueError(f"{quoted(line)} is not a number; pick one out with match")
        return math.nan
    figure = found[1] + found[2]
    if _IN_DOUBT.match(text, found.start(2)):
        raise ValueError(f"{quoted(line)} is ambiguous; write it as 1234 or as 1.234")
    with suppress(ValueError):
        return float(figure.replace(",", "."))
    if grouped := _GROUPED.fullmatch(figure):
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    return math.nan

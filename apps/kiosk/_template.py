"""Text with values in it, such as "{garden.celsius:.1f}°C". Nothing in it is ever run."""

import datetime
import re
from contextlib import suppress
from functools import cache, lru_cache
from string import Formatter
from typing import Any, NamedTuple

from lcdui import widgets
from lcdui.apps.kiosk._numbers import as_number
from lcdui.apps.kiosk._problems import quoted
from lcdui.apps.kiosk._values import NAME, as_text, filled_text

LONGEST_VALUE = 200  # Far more than any row shows.

_AN_EXAMPLE = '"{garden.celsius:.1f}°C"'
_SPEC = re.compile(
    r"(?:.?[<>=^])?[-+ ]?z?#?(?:\d{1,2})?[,_]?(?P<places>\.\d{1,2})?(?P<type>[sbdoxXeEfFgG%]?)"
)
_FOR_A_TIME = re.compile(r".*%[-^]?[A-Za-z].*")


class Part(NamedTuple):
    before: str
    name: str | None
    spec: str


@lru_cache(maxsize=1024)
def parts_of(template: str) -> tuple[Part, ...]:
    """A ValueError says what is wrong with it."""
    try:
        found = list(Formatter().parse(template))
    except ValueError:
        raise ValueError(
            "has a brace with no partner; for a brace itself, write it twice"
        ) from None
    for _, name, spec, conversion in found:
        if name is not None and (conversion or not re.fullmatch(NAME, name)):
            advice = f"name a field or a setting with dots, as in {_AN_EXAMPLE}"
            raise ValueError(f"has {quoted(name + '!' * bool(conversion))} in braces; {advice}")
        if spec and not _is_format(spec):
            advice = "write one such as .1f, >5, .0%, %H:%M or duration"
            raise ValueError(f"has {quoted(spec)}, which is not a format; {advice}")
    return tuple(Part(before, name, spec or "") for before, name, spec, _ in found)


def template(value: Any) -> str:
    parts_of(filled_text(value))
    return str(value)


def _is_format(spec: str) -> bool:
    if spec == "duration" or is_for_a_time(spec):
        return "{" not in spec
    for sample in (1, 1.5, "a") if _SPEC.fullmatch(spec) else ():
        with suppress(ValueError):
            format(sample, spec)
            return True
    return False


@cache
def is_for_a_time(spec: str) -> bool:
    return bool(_FOR_A_TIME.fullmatch(spec))


def lacks_its_f(spec: str) -> bool:
    """Whether it cuts text to a letter or two, where decimal places were probably meant."""
    return bool(re.fullmatch(r"\.[012]", spec))


@cache
def needs_a_number(spec: str) -> bool:
    found = _SPEC.fullmatch(spec)
    return spec == "duration" or bool(found and found["type"] not in ("", "s"))


def formatted(value: Any, text: str, spec: str) -> str:
    """`text` is how the value shows with no format. A ValueError says why it does not suit."""
    if not spec:
        return text
    if is_for_a_time(spec):
        return format(_as_time(value, text), spec)
    if spec == "duration":
        return widgets.Reading("", as_number(value), format="duration").summary()
    if needs_a_number(spec):
        return _figure(as_number(value), spec)
    if type(value) in (int, float) and re.fullmatch(r"-?[\d.]+", text) and spec[-1] != "s":
        return _figure(float(value) if "." in spec else value, spec)
    if re.fullmatch(r"[1-9]\d?", spec) and re.fullmatch(r"-?\d+(\.\d+)?", text):
        return text.rjust(int(spec))  # As a number is, but with its own digits.
    if re.fullmatch(r"0\d", spec):
        return _figure(as_number(value), spec)
    try:
        return format(text, spec)
    except ValueError:  # It has a sign, or separates thousands.
        return _figure(as_number(value), spec)


def one_value(value: Any) -> Any:
    """A ValueError if a field is not one value, or a list of such."""
    if any(isinstance(each, dict) for each in (value if isinstance(value, list) else [value])):
        raise ValueError("it holds other fields; name one of those")
    return one_line(value) if isinstance(value, datetime.time) else value


def one_line(value: Any) -> str:
    """How a field shows."""
    if isinstance(value, list):
        value = value[:LONGEST_VALUE]
    if isinstance(value, datetime.time):
        return value.isoformat("seconds" if value.second else "minutes")
    return " ".join(as_text(one_value(value))[:LONGEST_VALUE].splitlines())


def _figure(number: float, spec: str) -> str:
    text = format(round(number) if spec[-1] in "bdoxX" else number, spec)
    return _figure(0, spec) if number < 0 and not re.search("[1-9a-fA-F]", text) else text


def _as_time(value: Any, text: str) -> datetime.date | datetime.time:
    """From seconds since 1970, or from ISO text. One with a zone is shown in this computer's."""
    if isinstance(value, datetime.date | datetime.time):
        return value
    with suppress(ValueError, OverflowError, OSError):
        if re.fullmatch(r"\d+(\.\d+)?", text):
            return datetime.datetime.fromtimestamp(float(text))
        if text[2:3] == ":":
            return datetime.time.fromisoformat(text)
        moment = datetime.datetime.fromisoformat(text)
        return moment.astimezone() if moment.tzinfo else moment
    raise ValueError(f"{quoted(text)} is not a time")

"""The kinds of value that keys take. Each reader returns one, or says what would fit."""

import datetime
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from lcdui import LcduiError, toolkit, widgets
from lcdui.apps.kiosk._problems import quoted, suggest
from lcdui.apps.kiosk._words import LANGUAGE_CODE, LANGUAGE_NAMES, Words

Reader = Callable[[Any], Any]
Scalar = str | int | float | bool

NAME = r"\w[\w.-]*+"  # Of a setting or a field.
REFERENCE = re.compile(rf"\{{({NAME})\}}")
PARSERS = ("json", "pairs", "text")
LARGEST_NUMBER = 10**12
LONGEST_TEXT = 10_000
_MOST_OPTIONS = 1000
_AN_OPTION = '{ value = "tea", label = { en = "Tea", de = "Tee" } }'


def misfit(wanted: str, value: object) -> ValueError:
    is_quoted = isinstance(value, str) and re.fullmatch(r"-?[\d.]+|true|false", value.lower())
    return ValueError(
        f"must be {wanted}, not {quoted(value)}{'; drop the quotes' * bool(is_quoted)}"
    )


def is_number(value: object) -> bool:
    return type(value) in (int, float) and abs(value) <= LARGEST_NUMBER  # type: ignore[arg-type]


def anything(value: Any) -> Any:
    return value


def text(value: Any) -> str:
    if not isinstance(value, str):
        raise misfit('text in "quotes"', value)
    if "\0" in value:
        raise ValueError("has a NUL character; remove it")
    if len(value) > LONGEST_TEXT:
        raise ValueError(f"is over the limit of {LONGEST_TEXT:,} characters; shorten it")
    return value


def filled_text(value: Any) -> str:
    if not text(value).strip():
        raise ValueError("is empty; fill it in, or remove the key")
    return text(value)


def pattern(value: Any) -> re.Pattern[str]:
    if "\b" in filled_text(value):
        raise ValueError("has a \\b that TOML took for a backspace; put it in 'single quotes'")
    if re.search(r"\[:[a-z]+:\]\S*\]", value):
        raise ValueError(r"has a class such as [:digit:], which Python lacks; write \d, \s or \w")
    try:
        with warnings.catch_warnings(action="ignore"):
            return re.compile(value, re.MULTILINE)
    except (re.error, OverflowError, RecursionError) as error:
        advice = r"write one such as 't=(-?\d+)'"
        raise ValueError(f"is not a regular expression: {error}; {advice}") from None


def pin_or_spec(value: Any) -> str:
    return filled_text(digits(value))


def texts(value: Any) -> list[str]:
    return [filled_text(each) for each in (value if isinstance(value, list) else [value])]


def language(value: Any) -> str:
    if not LANGUAGE_CODE.fullmatch(text(value)):
        codes = {name.lower(): code for code, name in LANGUAGE_NAMES.items()}
        advice = suggest(codes.get(value.lower(), value.lower()), LANGUAGE_NAMES)
        raise ValueError(f"{quoted(value)} is not the code of a language; {advice}")
    return text(value)


def languages(value: Any) -> dict[str, str]:
    """From names to codes."""
    named = options(value).items()
    return {
        LANGUAGE_NAMES.get(label, label) if label == code else label: language(code)
        for label, code in named
    }


def by_language(read: Callable[[Any], str]) -> Reader:
    def read_each(value: Any) -> str:
        if not isinstance(value, dict):
            return read(value)
        if not value:
            raise ValueError('is empty; write it as { en = "Sugar", de = "Zucker" }')
        return Words({language(code): read(each) for code, each in value.items()})

    return read_each


words, filled_words = by_language(text), by_language(filled_text)


def flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise misfit("true or false", value)
    return value


def flag_or_text(value: Any) -> bool | str:
    if isinstance(value, dict):
        return str(filled_words(value))
    if not isinstance(value, bool | str) or str(value) in ("true", "false"):
        raise misfit("true, false or a question", value)
    return value if isinstance(value, bool) else text(value)


def flag_or_name(value: Any) -> bool | str:
    is_name = isinstance(value, str) and re.fullmatch(r"\w[\w.-]{0,63}", value)
    if not isinstance(value, bool) and (not is_name or value in ("true", "false")):
        raise misfit('true, false or a name such as "boiler"', value)
    return value  # type: ignore[no-any-return]


def flag_or_address(value: Any) -> bool | str:
    if isinstance(value, bool):
        return value
    found = re.fullmatch(r"(?:(?:\[[\w:.%]+\]|[\w.-]+):)?([0-9]{1,5})", as_text(scalar(value)))
    if not found or int(found[1]) > 0xFFFF:
        raise misfit('true, false, a port, or an address such as "0.0.0.0:8080"', value)
    return found[0]


def broker(value: Any) -> str:
    """No message repeats it, as it may hold a password."""
    try:
        toolkit.check_broker(value)
    except LcduiError as error:
        raise ValueError(str(error)) from None
    return str(value)


def number(value: Any) -> float:
    if not is_number(value):
        raise misfit("a number of at most 12 digits" if type(value) is int else "a number", value)
    return value  # type: ignore[no-any-return]


def is_reference(value: Any) -> bool:
    return isinstance(value, str) and bool(REFERENCE.fullmatch(value))


def reference(value: Any) -> str:
    if not is_reference(value):
        raise misfit('one name in braces, with no format, such as "{printer.progress}"', value)
    return text(value)


def key(value: Any) -> str:
    return filled_text(value).strip("{}").lower()


def keys(value: Any) -> list[str]:
    return list(map(key, texts(value)))


def duration(value: Any) -> str:
    """Its setting judges the text."""
    if not isinstance(value, str):
        raise misfit('hours and minutes in quotes, such as "1:30"', value)
    return text(value)


def parser(value: Any) -> str:
    if text(value).lower() not in PARSERS:
        raise ValueError(f"{quoted(value)} is not a way to parse; {suggest(value, PARSERS)}")
    return text(value).lower()


def device_class(value: Any) -> str:
    return _sensor_class("device_class", value)


def state_class(value: Any) -> str:
    return _sensor_class("state_class", value)


def _sensor_class(key: str, value: Any) -> str:
    given: dict[str, Any] = {key: text(value).lower()}
    try:
        widgets.Reading("", None, **given)
    except ValueError as error:
        advice = str(error).rpartition("; ")[2].replace("'", '"')
        raise ValueError(f"{quoted(value)} is not one of Home Assistant's; {advice}") from None
    return text(value).lower()


def limit(value: Any) -> float | str:
    if is_reference(value):
        return text(value)
    if isinstance(value, str) and re.fullmatch(r"[^\W\d][\w.-]*", value):
        raise ValueError(f'must be a number; for the value of a setting, write "{{{value[:100]}}}"')
    return number(value)


def hours(value: Any) -> int:
    if type(value) is not int or value not in (12, 24):
        raise misfit("12 or 24", value)
    return value


def positive(value: Any) -> float:
    if number(value) <= 0:
        raise misfit("above 0", value)
    return number(value)


@dataclass(frozen=True)
class Whole:
    low: int
    high: int

    def __call__(self, value: Any) -> int:
        if type(value) is not int or not self.low <= value <= self.high:
            raise misfit(f"a whole number from {self.low} to {self.high}", value)
        return value


def seconds(value: Any) -> float:
    if not is_number(value) or value < 0.1:
        raise misfit("a number of seconds, from 0.1 up", value)
    return number(value)


def seconds_or_none(value: Any) -> float:
    if not is_number(value) or value < 0:
        raise misfit("a number of seconds, from 0 up", value)
    return number(value)


def seconds_or_never(value: Any) -> float | None:
    try:
        return None if value is False else seconds(value)
    except ValueError:
        raise misfit("a number of seconds, or false for never", value) from None


def digits(value: Any) -> str:
    return str(value) if type(value) is int and 0 <= value <= LARGEST_NUMBER else text(value)


def time_of_day(value: Any) -> datetime.time:
    try:
        if isinstance(value, str) and re.fullmatch(r"\d\d?(:\d\d){1,2}", value):
            hour, minute, second, *_ = map(int, f"{value}:0".split(":"))
            value = datetime.time(hour, minute, second)
    except ValueError:
        pass
    if not isinstance(value, datetime.time):
        raise misfit('a time such as "07:30"', value)
    return value


def date(value: Any) -> datetime.date:
    try:
        if isinstance(value, str):
            value = datetime.date.fromisoformat(value)
    except ValueError:
        pass
    if type(value) is not datetime.date:
        raise misfit("a date such as 2030-12-31", value)
    return value


def scalar(value: Any) -> Scalar:
    if isinstance(value, bool) or is_number(value):
        return value  # type: ignore[no-any-return]
    if not isinstance(value, str):
        raise misfit("text, a number, true or false", value)
    return text(value)


def scalars(value: Any) -> list[Scalar]:
    return [scalar(each) for each in (value if isinstance(value, list) else [value])]


def options(value: Any) -> dict[str, Scalar]:
    """From labels to values."""
    if not isinstance(value, list | dict):
        raise misfit('a list such as ["Small", "Large"]', value)
    if not value:
        raise ValueError("is empty; give at least one option")
    if len(value) > _MOST_OPTIONS:
        raise ValueError(f"has over {_MOST_OPTIONS:,} options; use an item of type list")
    if isinstance(value, dict) and any(isinstance(each, dict | list) for each in value.values()):
        advice = f"for labels by language write [{_AN_OPTION}]"
        raise ValueError(f"must have plain values; {advice}, and for a command's lines use load")
    pairs = value.items() if isinstance(value, dict) else [_option(each) for each in value]
    labels, values = [label for label, _ in pairs], [scalar(each) for _, each in pairs]
    seen: set[tuple[str, Scalar]] = set()
    for label, each in zip(labels, values, strict=True):
        if seen & (marks := {("label", label), ("value", each)}):
            raise ValueError(f"has {quoted(each)} twice; remove one")
        seen |= marks
    return dict(zip(labels, values, strict=True))


def _option(written: Any) -> tuple[str, Scalar]:
    if not isinstance(written, dict):
        return as_text(scalar(written)), written
    table = {key.lower(): each for key, each in written.items()}
    if table.keys() != {"value", "label"}:
        raise ValueError(f"has a table that is not a value and a label; write {_AN_OPTION}")
    return words(table["label"]), table["value"]


def as_text(value: object) -> str:
    """A setting's value as a command gets it."""
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case datetime.timedelta():
            return "{}:{:02}".format(*divmod(int(value.total_seconds()) // 60, 60))
        case float():
            return f"{value:.12f}".rstrip("0").rstrip(".") if "e" in str(value) else str(value)
        case list() | tuple():
            return ",".join(map(as_text, value))
    return str(value)

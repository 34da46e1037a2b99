"""The tests in a condition's table: what each compares, and whether a value passes."""

import datetime
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from lcdui import widgets
from lcdui.apps.kiosk import _values as v
from lcdui.apps.kiosk._feeds.built_in import WEEKDAYS
from lcdui.apps.kiosk._names import Names, name_in
from lcdui.apps.kiosk._numbers import as_number
from lcdui.apps.kiosk._problems import quoted, suggest
from lcdui.apps.kiosk._settings import fitted
from lcdui.apps.kiosk._template import one_line
from lcdui.toolkit import nearest

RANGES = ("above", "below", "between")
TESTS = (*RANGES, "not", "known")

_ON_OR_OFF, _DURATIONS = widgets.Toggle("").kind, widgets.DurationEntry("").kind
# For each type of setting that has an order: how a bound is written, and how a value is compared.
_Scale = tuple[v.Reader, v.Reader]
_NUMBERS: _Scale = v.number, as_number
_TIMES: _Scale = v.time_of_day, v.time_of_day
_SCALES: dict[str, _Scale] = {
    **dict.fromkeys(["number", "slider"], _NUMBERS),
    "duration": (lambda text: _DURATIONS.reported(v.duration(text)), as_number),
    "time": _TIMES,
    "date": (v.date, v.date),
}


class Reference(NamedTuple):
    name: str


class Test(NamedTuple):
    name: str
    how: str  # One of TESTS, or "" for "is among".
    values: list[Any]  # A range's may be references.
    read: Callable[[Any], Any]  # From a value to its place on the scale, or else to the verdict.

    @property
    def names(self) -> list[str]:
        return [self.name, *(each.name for each in self.values if isinstance(each, Reference))]


def is_in_range(how: str, value: Any, *bounds: Any) -> bool:
    if how != "between":
        return bool(value > bounds[0] if how == "above" else value < bounds[0])
    low, high = bounds
    if isinstance(value, datetime.time):  # It may pass midnight, and ends as `high` begins.
        return bool(low <= value < high if low <= high else not high <= value < low)
    return bool(low <= value <= high)


def split_test(written: str, names: Names) -> tuple[str, str]:
    """The name and the test. A setting may itself be called `above`."""
    name, _, last = written.rpartition(".")
    if names.setting(written) or not name:
        return written, ""
    return (name, last.lower()) if last.lower() in TESTS else (written, "")


def why_no_name(name: str, names: Names) -> str:
    subject, _, last = name.rpartition(".")
    if subject in names:
        return f"{quoted(last)} is not a test; {suggest(last, TESTS)}"
    return f"{quoted(name.lower())} {names.why_not(name)}"


def make_test(name: str, how: str, values: list[Any], names: Names, folder: Path) -> Test:
    """Its values are put in the form that they are compared in. A misfit is a ValueError."""
    if names.field(name) and (test := _test_within(name)):
        raise ValueError(f"has a table under {test}; give it a value, or one name in quotes")
    setting, clock = names.setting(name), _part_of_time(name, names)
    if how == "known":
        if setting and "read" not in setting.keys:
            raise ValueError("would always hold, as this setting has no read; remove it")
        return Test(name, how, [v.flag(values[0] if len(values) == 1 else values)], bool)
    if clock == "weekday" and how == "between":
        how, values = "", _days_between(*map(_weekday, _counted(how, values)))
    if how in RANGES:
        return _range_test(name, how, _counted(how, values), names)
    if setting:
        values = [fitted(setting, folder, each) for each in values]
        among = _is_ticked if setting.type == "multichoice" else lambda value, all: value in all
    else:
        read = {"clock": v.time_of_day, "weekday": _weekday}.get(clock, v.scalar)
        values, among = list(map(read, values)), _is_among
    return Test(name, how, values, lambda value: among(value, values) != (how == "not"))


def misspelt_test(name: str) -> str | None:
    """In a field's path, only the feed can tell that from a key."""
    path, _, last = name.lower().rpartition(".")
    others = {"over": "above", "under": "below"}
    return others.get(last, nearest(last, RANGES)) if "." in path else None


def _test_within(name: str) -> str | None:
    """As in `{ below = { settings.frost = true } }`, which would be taken for a long path."""
    return next((part for part in name.lower().split(".")[2:-1] if part in (*RANGES, "not")), None)


def _range_test(name: str, how: str, values: list[Any], names: Names) -> Test:
    if (scale := _scale_of(name, names)) is None:
        raise ValueError("needs a number, a time or a date to compare; list the values instead")
    bounds = []
    for each in values:
        if not (other := isinstance(each, str) and name_in(each)):
            bounds.append(scale[0](each))
        elif other not in names:
            raise ValueError(f"{each} {names.why_not(other)}")
        elif _scale_of(other, names) is not scale and not names.feeds.get(_feed_of(other, names)):
            raise ValueError(f"{each} cannot be compared with {name}; name one of the same type")
        else:
            bounds.append(Reference(other))
    is_fixed = how == "between" and not any(isinstance(each, Reference) for each in bounds)
    if is_fixed and (bounds[0] == bounds[1] if scale is _TIMES else bounds[0] > bounds[1]):
        raise ValueError("could never hold; give the start first, and a later end")
    return Test(name, how, bounds, scale[1])


def _feed_of(name: str, names: Names) -> str:
    return field.feed if (field := names.field(name)) else ""


def _part_of_time(name: str, names: Names) -> str:
    is_built_in = _feed_of(name, names) == "time" and "time" not in names.feeds
    return name.lower().partition(".")[2] if is_built_in else ""


def _scale_of(name: str, names: Names) -> _Scale | None:
    if setting := names.setting(name):
        return _SCALES.get(setting.type)
    return {"": _NUMBERS, "clock": _TIMES}.get(_part_of_time(name, names))


def _counted(how: str, values: list[Any]) -> list[Any]:
    if len(values) != 1 + (how == "between"):
        two = 'two values, such as [18, 24] or ["22:00", "06:30"]'
        raise ValueError(f"takes {two if how == 'between' else 'one value'}")
    return values


def _weekday(value: Any) -> str:
    start = v.text(value).title()
    if day := next((day for day in WEEKDAYS if len(start) > 2 and day.startswith(start)), None):
        return day
    raise ValueError(f"{quoted(value)} is not a day; {suggest(value, WEEKDAYS)}")


def _days_between(first: str, last: str) -> list[str]:
    days = [*WEEKDAYS, *WEEKDAYS][WEEKDAYS.index(first) :]
    return days[: days.index(last) + 1]


def _is_ticked(value: list[Any], wanted: list[Any]) -> bool:
    return any(set(value) & set(each) for each in wanted) if wanted else not value


def _is_among(value: Any, wanted: list[Any]) -> bool:
    """A ValueError if the field is nothing like any of them, as "unavailable" is unlike 1."""
    if isinstance(value, list):
        return any(_is_among(each, wanted) for each in value) if wanted else not value
    misfits = []
    for each in wanted:
        try:
            if _equals(value, each):
                return True
        except ValueError as error:
            misfits.append(error)
    if misfits and len(misfits) == len(wanted):
        raise misfits[0]
    return False


def _equals(value: Any, wanted: Any) -> bool:
    if isinstance(wanted, bool):
        return _ON_OR_OFF.reported(value) == wanted
    if isinstance(wanted, int | float):
        return as_number(value) == wanted
    return one_line(value).casefold() == one_line(wanted).casefold()

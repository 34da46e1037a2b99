"""Times, dates and addresses."""

from collections.abc import Callable
from datetime import date, datetime, time
from ipaddress import IPv4Address
from typing import Any, Unpack

from lcdui._app.widget import Widget
from lcdui.widgets._menu.fields import Field, FieldEditor, Numbers
from lcdui.widgets._menu.prompt import Entry
from lcdui.widgets._menu.setting import SettingOptions

_CLOCK = (
    Field("hour", lambda _: (0, 23)),
    Field("minute", lambda _: (0, 59)),
    Field("second", lambda _: (0, 59)),
)
_OCTETS = [Field(f"{n} of 4", lambda _: (0, 255), digits=3, padded=False) for n in range(1, 5)]


class TimeEntry(Entry[time]):
    """A time of day on the 24-hour clock, given as a `datetime.time` or as text like "07:30"."""

    def __init__(
        self,
        label: str,
        value: time | str = time(0, 0),
        *,
        seconds: bool = False,
        **options: Unpack[SettingOptions],
    ) -> None:
        self._seconds = seconds
        super().__init__(label, value, **options)  # type: ignore[arg-type]

    def _checked(self, value: Any) -> time:
        try:
            # "7:30" is how people write it, although ISO wants the 0.
            text = f"0{value}" if isinstance(value, str) and value[1:2] == ":" else value
            given = value if isinstance(value, time) else time.fromisoformat(text)
        except (TypeError, ValueError):
            raise ValueError(f"{value!r} is not a time such as '07:30'") from None
        return time(given.hour, given.minute, given.second if self._seconds else 0)

    def _text(self, value: time) -> str:
        return value.isoformat("seconds" if self._seconds else "minutes")

    def _to_json(self, value: time) -> str:
        return self._text(value)

    def _editor(self, accept: Callable[[time], None], cancel: Callable[[], None]) -> Widget:
        def finish(numbers: Numbers) -> None:
            accept(time(numbers[0], numbers[1], numbers[2] if self._seconds else 0))

        count, now = 3 if self._seconds else 2, self._value
        numbers = (now.hour, now.minute, now.second)[:count]
        return FieldEditor(self.label, _CLOCK[:count], ":", numbers, finish, cancel)


def _date(value: Any) -> date:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    try:
        return date.fromisoformat(value)
    except (TypeError, ValueError):
        raise ValueError(f"{value!r} is not a date such as '2030-01-31'") from None


class DateEntry(Entry[date]):
    """A `datetime.date`, or ISO text, from `min` to `max`. By default, the day nearest today."""

    def __init__(
        self,
        label: str,
        value: date | str | None = None,
        *,
        min: date | str | None = None,
        max: date | str | None = None,
        **options: Unpack[SettingOptions],
    ) -> None:
        try:
            first = self._first = date.min if min is None else _date(min)
            last = self._last = date.max if max is None else _date(max)
            if first > last:
                raise ValueError(f"min {first} is after max {last}; swap them")
        except ValueError as error:
            raise ValueError(f"{label!r}: {error}") from None
        start = sorted([first, date.today(), last])[1] if value is None else value
        super().__init__(label, start, **options)  # type: ignore[arg-type]

    def _checked(self, value: Any) -> date:
        if not self._first <= (day := _date(value)) <= self._last:
            raise ValueError(f"{day} is not from {self._first} to {self._last}")
        return day

    def _to_json(self, value: date) -> str:
        return value.isoformat()

    def _limits(self, before: Numbers) -> tuple[int, int]:
        from calendar import monthrange

        first, last, place = self._first.timetuple(), self._last.timetuple(), len(before)
        most = monthrange(before[0], before[1])[1] if place == 2 else 12
        low = first[place] if tuple(before) == first[:place] else 1
        return low, last[place] if tuple(before) == last[:place] else most

    def _editor(self, accept: Callable[[date], None], cancel: Callable[[], None]) -> Widget:
        fields = (
            Field("year", self._limits, digits=4, wraps=False),
            Field("month", self._limits),
            Field("day", self._limits),
        )
        numbers = self._value.timetuple()[:3]
        return FieldEditor(self.label, fields, "-", numbers, lambda n: accept(date(*n)), cancel)


class IPEntry(Entry[str]):
    """An IPv4 address, as text."""

    def __init__(
        self, label: str, value: str = "0.0.0.0", **options: Unpack[SettingOptions]
    ) -> None:
        super().__init__(label, value, **options)

    def _checked(self, value: Any) -> str:
        try:
            return str(IPv4Address(str(value)))
        except ValueError:
            raise ValueError(f"{value!r} is not an address such as '192.168.1.20'") from None

    def _editor(self, accept: Callable[[str], None], cancel: Callable[[], None]) -> Widget:
        def finish(numbers: Numbers) -> None:
            accept(".".join(map(str, numbers)))

        numbers = IPv4Address(self._value).packed
        return FieldEditor(self.label, _OCTETS, ".", numbers, finish, cancel)

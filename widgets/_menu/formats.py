"""How a value reads: `format=` is a format string, a function or "duration"."""

from collections.abc import Callable
from string import Formatter
from typing import Any

from lcdui.widgets._menu.quick import require_quick

Format = str | Callable[[Any], object] | None


def checked_format(format: Format, label: str) -> Format:
    role = f"the format of {label!r}"
    if callable(format):
        require_quick(format, role, gets="the value")
    elif format is not None and format != "duration":
        advice = 'give one such as "{:.1f} bar", a function, or "duration"'
        if not isinstance(format, str):
            raise TypeError(f"{role} cannot be {format!r}; {advice}")
        try:
            fields = [name for _, name, _, _ in Formatter().parse(format) if name is not None]
        except ValueError as error:
            raise ValueError(f"{role} is not valid ({error}); {advice}") from None
        if not fields:
            raise ValueError(f"{role} has no place for the value; {advice}")
    return format


def formatted(format: str | Callable[[Any], object], value: Any) -> str:
    if callable(format):
        return str(format(value))
    return _duration(value) if format == "duration" else format.format(value, value=value)


def _duration(seconds: float) -> str:
    minutes, second = divmod(round(abs(seconds)), 60)
    hours, minute = divmod(minutes, 60)
    clock = f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"
    return f"-{clock}" if round(seconds) < 0 else clock

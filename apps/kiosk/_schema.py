"""The format as data: the keys of the file and of each type of item. Keys are never removed."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lcdui.apps.kiosk import _values as v

MOST_ITEMS = 5000
DEEPEST = 16
COMMAND_KEYS = ("run", "load", "on_change")


class Kind(NamedTuple):
    keys: dict[str, v.Reader]
    required: tuple[str, ...] = ()


@dataclass
class Node:
    """One table of the file, with those of its keys that are valid."""

    table: str  # As it is written, such as menu.Settings.sugar.
    type: str
    keys: dict[str, Any]
    children: "list[Node]" = field(default_factory=list)
    is_sound: bool = True

    @property
    def key(self) -> str:
        return self.table.lower().partition(".")[2]

    @property
    def label(self) -> str:
        name = self.table.rpartition(".")[2].replace("_", " ")
        return str(self.keys.get("label", name[:1].upper() + name[1:]))

    @property
    def is_secret(self) -> bool:
        return self.type == "pin" or self.keys.get("masked", False)

    def pick(self, *names: str) -> dict[str, Any]:
        return {name: self.keys[name] for name in names if name in self.keys}

    def descendants(self) -> "list[Node]":
        return [each for child in self.children for each in (child, *child.descendants())]


FILE = Kind(
    {
        "title": v.text,
        "display": v.filled_text,
        "inputs": v.texts,
        "state": v.filled_text,
        "home_after": v.seconds_or_never,
        "sleep_after": v.seconds_or_never,
        "farewell": v.text,
        "menu": v.anything,
        "home": v.anything,
    }
)

_ITEM: dict[str, v.Reader] = {
    "type": v.text,
    "label": v.text,
    "hidden": v.condition,
    "disabled": v.condition,
}
_COMMAND: dict[str, v.Reader] = {"timeout": v.seconds, "env": v.environment}
_ACTION: dict[str, v.Reader] = {
    "run": v.command,
    "confirm": v.flag_or_text,
    "busy": v.text,
    "output": v.flag,
    **_COMMAND,
}
_SOURCE: dict[str, v.Reader] = {
    "run": v.command,
    "file": v.filled_text,
    "every": v.seconds,
    "scale": v.number,
    **_COMMAND,
}
_RANGE: dict[str, v.Reader] = {"min": v.number, "max": v.number}
_STEPS: dict[str, v.Reader] = {**_RANGE, "step": v.positive, "unit": v.text, "live": v.flag}
_READING: dict[str, v.Reader] = {**_SOURCE, "decimals": v.whole(0, 12), "unit": v.text}


def _setting(default: v.Reader, *required: str, **keys: v.Reader) -> Kind:
    return Kind({**_ITEM, "default": default, **keys, "on_change": v.command, **_COMMAND}, required)


SETTINGS = {
    "toggle": _setting(v.flag, on=v.text, off=v.text),
    "number": _setting(v.number, "min", "max", **_STEPS),
    "slider": _setting(v.number, "min", "max", **_STEPS),
    "choice": _setting(v.scalar, "options", options=v.options, live=v.flag),
    "multichoice": _setting(v.scalars, "options", options=v.options),
    "text": _setting(
        v.text,
        min_length=v.whole(0, 1000),
        max_length=v.whole(1, 1000),
        alphabet=v.filled_text,
        masked=v.flag,
    ),
    "pin": _setting(v.digits, length=v.whole(1, 12)),
    "time": _setting(v.time_of_day, seconds=v.flag),
    "date": _setting(v.date, min=v.date, max=v.date),
    "ip": _setting(v.text),
    "file": _setting(v.filled_text, "folder", folder=v.filled_text, pattern=v.filled_text),
}
IN_MENU = {
    "menu": Kind({**_ITEM, "pin": v.digits}),
    "action": Kind({**_ITEM, **_ACTION}, ("run",)),
    "list": Kind({**_ITEM, "load": v.command, "pin": v.digits, **_ACTION}, ("load",)),
    **SETTINGS,
    "reading": Kind({**_ITEM, **_READING}),
    "note": Kind({**_ITEM, "text": v.filled_text}, ("text",)),
}

_ROW: dict[str, v.Reader] = {"type": v.text, "hidden": v.condition}
ON_HOME = {
    "reading": Kind({**_ROW, "label": v.text, **_READING}),
    "bar": Kind({**_ROW, "label": v.text, **_SOURCE, **_RANGE}),
    "note": Kind({**_ROW, "text": v.filled_text}, ("text",)),
    "clock": Kind({**_ROW, "format": v.filled_text, "big": v.flag}),
}

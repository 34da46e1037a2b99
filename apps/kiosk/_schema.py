"""The format as data: the keys of the file and of each type of item. Keys are never removed."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lcdui.apps.kiosk import _values as v

MOST_ITEMS = 5000
DEEPEST = 16
CONDITIONS = ("hidden", "disabled")
_COMMAND_KEYS = ("run", "load", "on_change", "read", *CONDITIONS, "on_start", "on_stop")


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
    ask: "Node | None" = None  # The setting that an action asks for first.
    limits: dict[str, str] = field(default_factory=dict)  # The keys that min and max follow.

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

    @property
    def commands(self) -> dict[str, list[str]]:
        picked = self.pick(*_COMMAND_KEYS)
        return {key: value for key, value in picked.items() if isinstance(value, list)}

    def pick(self, *names: str) -> dict[str, Any]:
        return {name: self.keys[name] for name in names if name in self.keys}

    def descendants(self) -> "list[Node]":
        return [each for child in self.children for each in (child, *child.descendants())]


FILE = Kind(
    {
        "title": v.words,
        "display": v.filled_text,
        "inputs": v.texts,
        "buzzer": v.pin_or_spec,
        "state": v.filled_text,
        "home_after": v.seconds_or_never,
        "sleep_after": v.seconds_or_never,
        "dim_after": v.seconds_or_never,
        "farewell": v.words,
        "language": v.language,
        "wrap": v.flag,
        "bind": v.bindings,
        "control": v.flag_or_name,
        "web": v.flag_or_address,
        "mqtt": v.broker,
        "on_start": v.command,
        "on_stop": v.command,
        "stop_timeout": v.seconds,
        "timeout": v.seconds,
        "env": v.environment,
        "menu": v.anything,
        "home": v.anything,
    }
)

Keys = dict[str, v.Reader]

_COMMAND: Keys = {"timeout": v.seconds, "env": v.environment, "every": v.seconds}
_NAMED: Keys = {"type": v.text, "label": v.words}
_SHOWN: Keys = {"hidden": v.condition, "remote": v.flag, **_COMMAND}
_ITEM: Keys = {**_NAMED, "hidden": v.condition, "disabled": v.condition, **_SHOWN}
_ACTION: Keys = {"run": v.command, "confirm": v.flag_or_text, "busy": v.words, "output": v.flag}
_SUBMENU: Keys = {"pin": v.digits, "wrap": v.flag, "by_letter": v.flag}
_SOURCE: Keys = {"run": v.command, "file": v.filled_text, "match": v.pattern, "scale": v.number}
_FORMAT: Keys = {"format": v.filled_words}
_READING: Keys = {**_SOURCE, "decimals": v.whole(0, 12), "unit": v.words, **_FORMAT}
_STEPS: Keys = {
    "min": v.limit,
    "max": v.limit,
    "step": v.positive,
    "unit": v.words,
    "wrap": v.flag,
    "accelerate": v.flag,
    **_FORMAT,
}


def _value(default: v.Reader, *required: str, **keys: v.Reader) -> Kind:
    return Kind({**_NAMED, "default": default, **keys}, required)


ASKED = {
    "toggle": _value(v.flag, on=v.words, off=v.words),
    "number": _value(v.number, "min", "max", **_STEPS),
    "slider": _value(v.number, "min", "max", **_STEPS),
    "choice": _value(v.scalar, "options", options=v.options, wrap=v.flag, by_letter=v.flag),
    "multichoice": _value(v.scalars, "options", options=v.options),
    "text": _value(
        v.text,
        min_length=v.whole(0, 1000),
        max_length=v.whole(1, 1000),
        alphabet=v.filled_text,
        masked=v.flag,
        groups=v.flag,
    ),
    "pin": _value(v.digits, length=v.whole(1, 12)),
    "time": _value(v.time_of_day, seconds=v.flag, hours=v.hours, **_FORMAT),
    "date": _value(v.date, min=v.date, max=v.date, **_FORMAT),
    "ip": _value(v.text),
    "file": _value(
        v.filled_text, "folder", folder=v.filled_text, pattern=v.filled_text, by_letter=v.flag
    ),
}


def _setting(name: str, kind: Kind) -> Kind:
    keys = {**kind.keys, "on_change": v.command, "store": v.flag, **_ITEM}
    if name != "pin":
        keys |= {"read": v.command, "match": v.pattern}
    if name in ("number", "slider", "choice"):
        keys["live"] = v.flag
    if "options" in keys:
        keys["load"] = v.command
    return Kind(keys, kind.required)


SETTINGS = {name: _setting(name, kind) for name, kind in ASKED.items()}
SETTINGS["language"] = Kind(
    {**_ITEM, "default": v.language, "options": v.languages, "store": v.flag, "wrap": v.flag}
)
# For each type of setting, the keys that are its widget's arguments of the same name.
_NOT_ARGUMENTS = {*_ITEM, "default", "on_change", "store", "read", "match", "load"}
ARGUMENTS = {name: kind.keys.keys() - _NOT_ARGUMENTS for name, kind in SETTINGS.items()}
IN_MENU = {
    "menu": Kind({**_ITEM, **_SUBMENU}),
    "list": Kind({**_ITEM, "load": v.command, **_SUBMENU, **_ACTION}, ("load",)),
    **SETTINGS,
    "reading": Kind({**_ITEM, **_READING}),
    "action": Kind({**_ITEM, **_ACTION, "ask": v.anything}, ("run",)),
    "note": Kind({**_ITEM, "text": v.filled_words}, ("text",)),
    "heading": Kind({**_NAMED, **_SHOWN}),
}

_ROW: Keys = {"type": v.text, **_SHOWN}
ON_HOME = {
    "reading": Kind({**_ROW, **_NAMED, **_READING}),
    "bar": Kind({**_ROW, **_NAMED, **_SOURCE, "min": v.number, "max": v.number}),
    "note": Kind({**_ROW, "text": v.filled_words}, ("text",)),
    "clock": Kind({**_ROW, "format": v.filled_text, "big": v.flag}),
}

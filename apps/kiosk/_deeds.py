"""Readers for the keys that make something happen, or stop it: commands, conditions, bindings."""

import json
import re
import shlex
from typing import Any

from lcdui.apps.kiosk._problems import quoted, suggest
from lcdui.apps.kiosk._values import LONGEST_TEXT, is_number, is_reference, key, misfit, text

GESTURES = ("turn", "press", "hold")


def bindings(value: Any) -> dict[str, dict[str, str]]:
    """From the names of inputs and keys to the keys of items, by gesture or else under ""."""
    if not isinstance(value, dict) or not all(isinstance(v, str | dict) for v in value.values()):
        raise ValueError('must be a table such as { volume = "settings.volume" }')
    if value.keys() & {"", "*"}:
        raise ValueError('cannot bind "*" or ""; name one input or one key')
    return {name: _gestures(name, each) for name, each in value.items()}


def _gestures(name: str, value: str | dict[str, Any]) -> dict[str, str]:
    if isinstance(value, str):
        return {"": value.strip("{}").lower()}
    for gesture in value or [""]:
        if gesture.lower() not in GESTURES:
            advice = suggest(gesture, GESTURES)
            raise ValueError(f"{quoted(name)} has no gesture {quoted(gesture)}; {advice}")
    return {gesture.lower(): key(each) for gesture, each in value.items()}


def command_or_field(value: Any) -> list[str] | str:
    return text(value) if is_reference(value) else command(value)


def command_or_message(value: Any) -> list[str] | dict[str, Any]:
    """A table is read later, by the keys of its own kind."""
    return value if isinstance(value, dict) else command(value)


def command(value: Any) -> list[str]:
    if isinstance(value, str):
        advice = f"write {as_arguments(value)}"
        raise ValueError(f"must be a list of arguments, as no shell reads it; {advice}")
    if not isinstance(value, list):
        raise misfit('a list such as ["brew", "espresso"]', value)
    if not value or value[0] == "":
        raise ValueError("names no program; put it first in the list")
    return [_argument(each) for each in value]


def as_arguments(line: str) -> str:
    """The list that does what a shell would do with this line."""
    try:
        words = shlex.split(line[:LONGEST_TEXT]) or ["program"]
    except ValueError:
        words = line.split()
    if needs_a_shell(line):
        words = ["sh", "-c", line]
    shown = json.dumps(words, ensure_ascii=False)
    return shown if len(shown) <= 200 else f"{shown[:200]}…"


def needs_a_shell(line: str) -> bool:
    unquoted = re.sub(r""""[^"$`]*"|'[^']*'""", "", line[:LONGEST_TEXT])
    return bool(re.search(r"[|&;<>*$`]", unquoted))


def _argument(value: Any) -> str:
    if type(value) is int and is_number(value):
        return str(value)
    if isinstance(value, dict):
        raise ValueError('has a table in it; a value is written in quotes, as "{settings.sugar}"')
    if not isinstance(value, str):
        raise ValueError(f'has {quoted(value)} in it; put each argument in "quotes"')
    return text(value)


def environment(value: Any) -> dict[str, str]:
    if not isinstance(value, dict):
        raise misfit('a table such as { SUGAR = "{settings.sugar}" }', value)
    for name in value:
        if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name):
            raise ValueError(f"{quoted(name)} cannot name a variable; use letters, digits and _")
    return {name: _argument(each) for name, each in value.items()}


def condition(value: Any) -> bool | list[str] | dict[str, list[Any]]:
    """A command, or each name, with any test joined to it, and the values that go with it."""
    if isinstance(value, list):
        return command(value)
    if isinstance(value, bool):
        return value
    if not isinstance(value, dict) or not value:
        raise misfit(
            "true, false, a command in a list, or a table such as { settings.milk = false }", value
        )
    wanted: dict[str, list[Any]] = {}
    waiting = list(value.items())
    while waiting:
        name, each = waiting.pop(0)
        if isinstance(each, dict) and each:
            waiting += [(f"{name}.{part}", inner) for part, inner in each.items()]
        else:
            wanted[name] = each if isinstance(each, list) else [each]
    return wanted

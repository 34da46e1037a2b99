"""An item's value as a payload, and a payload as a value."""

import json
import re
from contextlib import suppress
from typing import Any

from lcdui._remote.model import Entry

LONGEST_STATE = 255  # Home Assistant refuses more.
UNKNOWN = "None"
PRESS = "PRESS"


def state_of(entry: Entry) -> str:
    kind, value = entry["type"], entry["value"]
    if kind == "choice":
        return next(iter(_names_of([value], entry)), UNKNOWN)
    if value is None:
        return UNKNOWN if kind in ("toggle", "number", "reading") else ""  # Text has no unknown.
    if kind == "toggle":
        return "ON" if value else "OFF"
    if kind == "multichoice":
        value = _names_of(value, entry)
        if not any("," in name or name.startswith(("[", '"')) for name in value):
            value = ", ".join(value)
    elif kind == "reading" and isinstance(value, str):
        value = entry["text"]
    state = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return state if len(state) <= LONGEST_STATE else f"{state[: LONGEST_STATE - 1]}…"


def value_in(payload: str, entry: Entry) -> object:
    """What to hand to the model, which checks it."""
    if entry["type"] == "choice":
        return options_of(entry).get(payload, payload)
    text: str = _json_or_text(payload, '"')
    if entry["type"] != "multichoice":
        return text
    names, options = _json_or_text(text, "["), options_of(entry)
    if isinstance(names, str):
        names = [name.strip() for name in names.split(",") if name.strip()]
    return [options.get(name, name) if isinstance(name, str) else name for name in names]


def options_of(entry: Entry) -> dict[str, object]:
    """The stored values by their labels, made distinct and such that a select can show them."""
    options: dict[str, object] = {}
    for place, option in enumerate(entry["options"], 1):
        name = option["label"].strip()[: LONGEST_STATE - 15]
        if name.lower() in ("", "none", "unknown", "unavailable"):  # These mean no value there.
            name = f"({name})"
        while name in options:
            name = f"{name} ({place})"
        options[name] = option["value"]
    return options


def measure_of(entry: Entry) -> tuple[str, int] | None:
    """A reading's unit and decimal places, if the panel shows its very number and then a unit."""
    shown = re.fullmatch(r"\s*([-+]?\d+(?:\.(\d+))?)\s*([^\d\s.,:]\D{0,11}?)\s*", entry["text"])
    if not (shown and isinstance(entry["value"], int | float)):
        return None
    places = len(shown[2] or "")
    if f"{entry['value']:.{places}f}" != shown[1].lstrip("+"):
        return None  # The format scales it, as from 0.5 to 50%.
    return shown[3], places


def _names_of(values: list[object], entry: Entry) -> list[str]:
    wanted = set(map(repr, values))  # True is not 1.
    return [name for name, value in options_of(entry).items() if repr(value) in wanted]


def _json_or_text(text: str, opening: str) -> Any:
    if text.startswith(opening):
        with suppress(ValueError, RecursionError):
            return json.loads(text)
    return text

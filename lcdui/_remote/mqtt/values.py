"""An item's value as a payload, and a payload as a value."""

import json
import math
import re
from contextlib import suppress
from decimal import Decimal
from typing import Any

from lcdui._remote.model import Entry

LONGEST_STATE = 255  # Home Assistant refuses more.
UNKNOWN = "None"
PRESS = "PRESS"
_NUMBER = re.compile(r"[-+]?(\d{1,30}(\.\d{0,30})?|\.\d{1,30})([eE][-+]?\d\d?)?", re.ASCII)


def state_of(entry: Entry) -> str:
    kind, value = entry["type"], entry["value"]
    if kind == "choice":
        return next(iter(_names_of([value], entry)), UNKNOWN)
    if value is None:
        return UNKNOWN if kind in ("toggle", "number") else ""  # Text has no unknown.
    if kind == "toggle":
        return "ON" if value else "OFF"
    if kind == "multichoice":
        value = _names_of(value, entry)
        if not any("," in name or name.startswith(("[", '"')) for name in value):
            value = ", ".join(value)
    return clipped(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))


def clipped(state: str) -> str:
    return state if len(state) <= LONGEST_STATE else f"{state[: LONGEST_STATE - 1]}…"


def value_in(payload: str, entry: Entry) -> object:
    """What to hand to the model, which checks it."""
    if entry["type"] == "choice":
        return options_of(entry).get(payload, payload)
    text: str = _json_or_text(payload, '"')
    if entry["type"] == "number":
        return _nearest_step(text, entry)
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


def range_of(entry: Entry) -> tuple[float, float]:
    """A number's limits, widened for a machine beyond them: Home Assistant drops such a state."""
    value, low, high = entry["value"], entry["min"], entry["max"]
    if not isinstance(value, int | float) or not math.isfinite(value) or low <= value <= high:
        return low, high
    exact, limit, step = _decimals(entry, "value", "min" if value < low else "max", "step")
    # By 1, 2, 4... steps, or a noisy value would be announced at each reading.
    margin = step * 2 ** (math.ceil(abs(exact - limit) / step) - 1).bit_length()
    return (float(limit - margin), high) if value < low else (low, float(limit + margin))


def _nearest_step(text: str, entry: Entry) -> str:
    """Home Assistant sends what was typed. Whatever is unfit is left for the model to refuse."""
    figure = re.sub(r",(?!\d{3}$)", ".", text.strip())  # 1,000 may be a thousand.
    if not _NUMBER.fullmatch(figure) or float(figure) == entry["value"]:
        return text
    sent, (low, high, step) = Decimal(figure), _decimals(entry, "min", "max", "step")
    if not low <= sent <= high:
        return text
    below = low + step * math.floor((sent - low) / step)
    above = min(below + step, high)
    nearest = below if sent - below < above - sent else above
    return text if nearest == sent else f"{nearest:f}"


def _decimals(entry: Entry, *names: str) -> list[Decimal]:
    return [Decimal(str(entry[name])) for name in names]


def _names_of(values: list[object], entry: Entry) -> list[str]:
    wanted = set(map(repr, values))  # True is not 1.
    return [name for name, value in options_of(entry).items() if repr(value) in wanted]


def _json_or_text(text: str, opening: str) -> Any:
    if text.startswith(opening):
        with suppress(ValueError, RecursionError):
            return json.loads(text)
    return text

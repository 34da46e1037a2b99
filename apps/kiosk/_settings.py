"""From a setting's table to its widget, which is also the judge of what values fit it."""

from pathlib import Path
from typing import Any

from lcdui import widgets
from lcdui.apps.kiosk._command import Value
from lcdui.apps.kiosk._items import LanguageChoice, PinRow
from lcdui.apps.kiosk._numbers import number_in
from lcdui.apps.kiosk._output import legible
from lcdui.apps.kiosk._problems import quoted
from lcdui.apps.kiosk._schema import SETTINGS, Node
from lcdui.apps.kiosk._values import as_text
from lcdui.apps.kiosk._words import Words

Setting = Any  # Each has a `value`, but they share no public base.

_ON, _OFF = ("true", "on", "yes", "1"), ("false", "off", "no", "0")
_WIDGETS: dict[str, Any] = {
    "toggle": widgets.Toggle,
    "number": widgets.Number,
    "slider": widgets.Slider,
    "choice": widgets.Choice,
    "multichoice": widgets.MultiChoice,
    "text": widgets.TextEntry,
    "pin": PinRow,
    "time": widgets.TimeEntry,
    "date": widgets.DateEntry,
    "ip": widgets.IPEntry,
    "file": widgets.FilePicker,
    "language": LanguageChoice,
}
# The keys that are a widget's arguments of the same name.
_ARGUMENTS = (
    *("on", "off", "min", "max", "step", "unit", "live", "wrap", "accelerate", "format"),
    *("options", "by_letter", "min_length", "max_length", "alphabet", "masked", "groups"),
    *("seconds", "hours", "pattern"),
)


def make_setting(node: Node, folder: Path, value: Any = None, **options: Any) -> Setting:
    """The widget, holding `value` or else its type's own default. A misfit is a ValueError."""
    keys = node.keys
    options = node.pick(*_ARGUMENTS) | options
    if "load" in keys:  # Its options will be lines of text.
        options.setdefault("options", dict)
        if value is not None:
            value = list(map(as_text, value)) if isinstance(value, list) else as_text(value)
    if value is not None:
        options["value"] = value
    if node.type == "pin":
        options["length"] = keys.get("length", len(keys.get("default", "")) or 4)
    if node.type == "file":
        options["folder"] = beside(folder, keys["folder"])
    return _WIDGETS[node.type](node.label, **options)


def fitted(node: Node, folder: Path, written: Any) -> Any:
    """A value from the file, as its setting would hold it."""
    try:
        value = SETTINGS[node.type].keys["default"](written)
        _refuse_other_type(node, value)
        return make_setting(node, folder, value, format=None).value
    except TypeError as error:
        raise ValueError(str(error)) from None


def _refuse_other_type(node: Node, value: Any) -> None:
    options = list(node.keys.get("options", {}).values())
    for each in value if isinstance(value, list) else [value]:
        twins = [option for option in options if as_text(option) == as_text(each)]
        if twins and each not in options:
            advice = "drop the quotes" if isinstance(each, str) else "put it in quotes"
            raise ValueError(f"{quoted(each)} is not the option {quoted(twins[0])}; {advice}")


def for_command(node: Node, value: Any) -> Value:
    if node.type == "time":
        return Value(value.isoformat("seconds" if node.keys.get("seconds") else "minutes"))
    is_printed = node.type in ("choice", "multichoice") and not _are_options(node, value)
    return Value(as_text(value), is_foreign=node.type == "text" or is_printed)


def _are_options(node: Node, value: Any) -> bool:
    written = node.keys.get("options", {}).values()
    return all(each in written for each in (value if isinstance(value, list) else [value]))


def from_output(node: Node, folder: Path, line: str) -> Any:
    """The value for which a command has printed this line. A misfit is a ValueError."""
    options = {as_text(each): each for each in node.keys.get("options", {}).values()}
    match node.type:
        case "toggle":
            if line.lower() not in _ON + _OFF:
                raise ValueError(f"{quoted(legible(line))} is neither true nor false")
            return line.lower() in _ON
        case "number" | "slider":
            return number_in(legible(line))
        case "choice":
            return options.get(legible(line), line)
        case "multichoice":
            return [
                options.get(legible(each), each) for each in map(str.strip, line.split(",")) if each
            ]
        case "file":
            return fitted(node, folder, line) if line else None
    return fitted(node, folder, legible(line))


def try_formats(node: Node, folder: Path) -> None:
    """A ValueError unless its format, in each language, suits the values that it may have."""
    keys, format = node.keys, node.keys["format"]
    values = (
        [keys["min"], keys["min"] + keys.get("step", 1)]
        if "min" in keys and node.type != "date"
        else [None]
    )
    for each in format.by_language.values() if isinstance(format, Words) else [format]:
        if node.type == "reading":
            make_setting(Node("", "number", {"min": 0.5, "max": 1, "format": each}), folder)
            continue
        for value in values:
            make_setting(node, folder, value and min(value, keys["max"]), format=each)


def beside(folder: Path, written: str) -> Path:
    """A path in a menu file starts from the file's folder, or with ~/ from the user's home."""
    return Path.home() / written[2:] if written.startswith("~/") else folder / written

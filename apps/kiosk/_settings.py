"""From a setting's table to its widget, which is also the judge of what values fit it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from lcdui import widgets
from lcdui.apps.kiosk._files import beside
from lcdui.apps.kiosk._names import Value
from lcdui.apps.kiosk._numbers import PLAIN_NUMBER, number_in
from lcdui.apps.kiosk._output import legible
from lcdui.apps.kiosk._problems import quoted
from lcdui.apps.kiosk._schema import ARGUMENTS, LIVE, SETTINGS, Node
from lcdui.apps.kiosk._template import one_value
from lcdui.apps.kiosk._values import as_text
from lcdui.apps.kiosk._words import versions_of
from lcdui.widgets import Setting


class _LanguageChoice(widgets.Choice[str]):
    """The app speaks the language that it holds."""

    def __init__(self, label: str, **options: Any) -> None:
        super().__init__(label, on_change=self._speak, **options)

    def on_attach(self) -> None:
        super().on_attach()
        self.app.language = self.value

    async def _speak(self, code: str) -> None:
        self.app.language = code


_WIDGETS: dict[str, Callable[..., Setting[Any]]] = {
    "toggle": widgets.Toggle,
    "number": widgets.Number,
    "slider": widgets.Slider,
    "choice": widgets.Choice,
    "multichoice": widgets.MultiChoice,
    "text": widgets.TextEntry,
    "pin": widgets.PinEntry,
    "time": widgets.TimeEntry,
    "date": widgets.DateEntry,
    "duration": widgets.DurationEntry,
    "ip": widgets.IPEntry,
    "file": widgets.FilePicker,
    "language": _LanguageChoice,
}


def make_setting(node: Node, folder: Path, value: Any = None, **options: Any) -> Setting[Any]:
    """The widget, holding `value` or else its type's own default. A misfit is a ValueError."""
    keys = node.keys
    options = node.pick(*ARGUMENTS[node.type]) | options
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
    typed = value if isinstance(value, int | float | list) else None
    return Value(as_text(value), node.type in ("text", "file") or is_printed, typed, node.is_secret)


def field_for_command(value: Any) -> Value:
    """A number is no option, though it may begin with a minus sign."""
    text = as_text(one_value(value))
    is_plain = isinstance(value, int | float) or PLAIN_NUMBER.fullmatch(text)
    return Value(text, not is_plain, value if isinstance(value, int | float | list) else None)


def _are_options(node: Node, value: Any) -> bool:
    written = node.keys.get("options", {}).values()
    return all(each in written for each in (value if isinstance(value, list) else [value]))


def from_output(node: Node, setting: Setting[Any], line: str) -> Any:
    """The value for which a command has printed this line. A misfit is a ValueError."""
    if node.type in ("number", "slider"):
        return number_in(legible(line))
    is_name = "load" in node.keys or node.type == "file"  # It must reach a command byte for byte.
    return setting.kind.reported(line if is_name else legible(line))


def try_formats(node: Node, folder: Path) -> None:
    """A ValueError unless its format, in each language, suits the values that it may have."""
    keys, format = node.keys, node.keys["format"]
    values = (
        [keys["min"], keys["min"] + keys.get("step", 1)]
        if "min" in keys and node.type != "date"
        else [None]
    )
    for each in versions_of(format):
        if node.type in LIVE:
            make_setting(Node("", "number", {"min": 0.5, "max": 1, "format": each}), folder)
            continue
        for value in values:
            make_setting(node, folder, value and min(value, keys["max"]), format=each)

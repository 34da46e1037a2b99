"""From a setting's table to its widget, which is also the judge of what values fit it."""

from pathlib import Path
from typing import Any

from lcdui import widgets
from lcdui.apps.kiosk._command import Value
from lcdui.apps.kiosk._schema import SETTINGS, Node
from lcdui.apps.kiosk._values import as_text

Setting = Any  # Each has a `value`, but they share no public base.


def make_setting(node: Node, folder: Path, value: Any = None, **options: Any) -> Setting:
    """The widget, holding `value` or else its type's own default. A misfit is a ValueError."""
    label, keys = node.label, node.keys
    if value is not None:
        options["value"] = value
    match node.type:
        case "toggle":
            return widgets.Toggle(label, **node.pick("on", "off"), **options)
        case "number" | "slider":
            kind = widgets.Number if node.type == "number" else widgets.Slider
            return kind(label, **node.pick("min", "max", "step", "unit", "live"), **options)
        case "choice":
            return widgets.Choice(label, **node.pick("options", "live"), **options)
        case "multichoice":
            return widgets.MultiChoice(label, keys["options"], **options)
        case "text":
            limits = node.pick("min_length", "max_length", "alphabet", "masked")
            return widgets.TextEntry(label, **limits, **options)
        case "pin":
            length = keys.get("length", len(keys.get("default", "")) or 4)
            return widgets.PinEntry(label, length=length, **options)
        case "time":
            return widgets.TimeEntry(label, **node.pick("seconds"), **options)
        case "date":
            return widgets.DateEntry(label, **node.pick("min", "max"), **options)
        case "ip":
            return widgets.IPEntry(label, **options)
    root = beside(folder, keys["folder"])
    return widgets.FilePicker(label, root, **node.pick("pattern"), **options)


def fitted(node: Node, folder: Path, written: Any) -> Any:
    """A value from the file, as its setting would hold it."""
    try:
        return make_setting(node, folder, SETTINGS[node.type].keys["default"](written)).value
    except TypeError as error:
        raise ValueError(str(error)) from None


def for_command(node: Node, value: Any) -> Value:
    if node.type == "time":
        return Value(value.isoformat("seconds" if node.keys.get("seconds") else "minutes"))
    return Value(as_text(value), is_foreign=node.type == "text")


def beside(folder: Path, written: str) -> Path:
    """A path in a menu file starts from the file's folder, or with ~/ from the user's home."""
    return Path.home() / written[2:] if written.startswith("~/") else folder / written

"""What is allowed, but probably not meant: it depends on this computer, or on the panel's size."""

import os
import shutil
from collections.abc import Iterator
from contextlib import suppress

from lcdui import SpecError, hardware
from lcdui.apps.kiosk._command import placeholder
from lcdui.apps.kiosk._menu_file import MenuFile
from lcdui.apps.kiosk._problems import quoted
from lcdui.apps.kiosk._schema import COMMAND_KEYS, SETTINGS, Node
from lcdui.apps.kiosk._settings import beside, make_setting

_SHELL_WORDS = {"|", "||", "&&", "&", ">", ">>", "<", "2>&1"}
_ROWS_FOR_A_TITLE = 3
_NARROW = 12  # Below this width a menu gives each value a row of its own.


def add_warnings(file: MenuFile) -> None:
    for node in file.nodes:
        for key, message in (*_about_commands(node, file), *_about_paths(node, file)):
            file.report.warn(node.table, key, message)
    display = file.display or _usual_display()
    title = file.top.keys.get("title", "")
    _about_labels(file, file.menu, display, title, has_back=bool(file.home.children))


def _usual_display() -> hardware.DisplaySpec:
    with suppress(SpecError):
        return hardware.parse_display(os.environ.get("LCDUI_DISPLAY", ""))
    return hardware.parse_display("pcf8574,size=20x4")


def _about_commands(node: Node, file: MenuFile) -> Iterator[tuple[str, str]]:
    commands = node.pick(*COMMAND_KEYS)
    for key, (program, *arguments) in commands.items():
        if not placeholder(program) and (fault := _program_fault(program, node, file)):
            yield key, fault
        if word := next((each for each in arguments if each in _SHELL_WORDS), None):
            yield key, f"{word} is only an argument, as no shell reads it; put this in a script"
    if node.is_sound and not commands:
        for key in node.pick("env", "live"):
            yield key, "does nothing, as this item has no command"


def _program_fault(program: str, node: Node, file: MenuFile) -> str | None:
    name, path = quoted(program), beside(file.folder, program)
    if "/" in program:
        if not os.path.isfile(path):
            return f"there is no program {name}; paths start from the menu file's folder"
        if not os.access(path, os.X_OK):
            return f"{name} is not executable; run chmod +x on it"
        with suppress(OSError), path.open("rb") as script:
            if (first := script.readline(256)).startswith(b"#!") and first.endswith(b"\r\n"):
                return f"{name} has Windows line ends, so it cannot start; save it with LF"
        return None
    if shutil.which(program, path=node.keys.get("env", {}).get("PATH")):
        return None
    if os.path.isfile(path):
        return f'{name} is not on the PATH; for the one beside this file, write "./{program}"'
    if " " in program:
        return f"there is no program {name}; give each argument quotes of its own"
    return f"there is no program {name} on this computer; install it, or check its spelling"


def _about_paths(node: Node, file: MenuFile) -> Iterator[tuple[str, str]]:
    for key, exists in (("file", os.path.isfile), ("folder", os.path.isdir)):
        if key in node.keys and not exists(beside(file.folder, node.keys[key])):
            yield key, f"there is no {key} {quoted(node.keys[key])} on this computer"


def _about_labels(
    file: MenuFile, menu: Node, display: hardware.DisplaySpec, title: str, *, has_back: bool = True
) -> None:
    columns, rows = display.size or (16, 2)
    panel = f"a {columns}x{rows} panel"
    has_title = bool(title) and rows >= _ROWS_FOR_A_TITLE
    if has_title and menu is file.menu and (cells := display.measure(title)) > columns:
        file.report.warn("", "title", f"takes {cells} cells, and {panel} has {columns}; shorten it")
    is_narrow = columns < _NARROW and rows > 1
    scrolls = len(menu.children) + has_back > rows - has_title and not is_narrow
    for node in menu.children:
        value = 0 if is_narrow else _value_cells(node, file, display)
        room = max(0, columns - len("▶") - scrolls - (value and value + 1))
        if (cells := display.measure(node.label)) > room:
            fault = f"{quoted(node.label)} takes {cells} cells, and {panel} has room for {room}"
            beside_value = " beside its value" * (node.type in SETTINGS)
            file.report.warn(node.table, "label", f"{fault}{beside_value}; it will scroll")
        if node.children:
            _about_labels(file, node, display, node.label)


def _value_cells(node: Node, file: MenuFile, display: hardware.DisplaySpec) -> int:
    """The most that stands to the right of the label, as far as the file says."""
    if node.type not in SETTINGS or not node.is_sound:
        return int(node.type in ("menu", "list"))
    keys = node.keys
    if node.type == "choice":
        return max(map(display.measure, keys["options"]))
    extremes: dict[str, list[object]] = {
        "toggle": [True, False],
        "number": [keys.get("min"), keys.get("max")],
    }
    values = extremes.get(node.type, [keys.get("default")])
    return max(display.measure(make_setting(node, file.folder, each).summary()) for each in values)

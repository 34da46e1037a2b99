"""What is allowed, but probably not meant: it depends on this computer, or on the panel's size."""

import os
import shlex
import shutil
from collections.abc import Iterator
from contextlib import suppress

from lcdui import SpecError, hardware
from lcdui.apps._broker import with_files_at
from lcdui.apps.kiosk._deeds import as_arguments, needs_a_shell
from lcdui.apps.kiosk._feed_warnings import about_feeds
from lcdui.apps.kiosk._files import beside
from lcdui.apps.kiosk._links import bound_keys, texts_of
from lcdui.apps.kiosk._menu_file import MenuFile
from lcdui.apps.kiosk._messages import names_of
from lcdui.apps.kiosk._names import OWN_VALUE, placeholder
from lcdui.apps.kiosk._problems import quoted
from lcdui.apps.kiosk._remotes import classes_of, reachable, why_off
from lcdui.apps.kiosk._schema import CLASSES, LIVE, PUSHED, SETTINGS, Node
from lcdui.apps.kiosk._settings import make_setting
from lcdui.apps.kiosk._words import in_language
from lcdui.toolkit import nearest

_SHELL_WORDS = {"|", "||", "&&", "&", ">", ">>", "<", "2>&1"}
_ROWS_FOR_A_TITLE = 3
_NARROW = 12  # Below this width a menu gives each value a row of its own.


def add_warnings(file: MenuFile) -> None:
    for node in (file.top, *file.nodes):
        for key, message in (*_about_commands(node, file), *_about_paths(node, file)):
            file.report.warn(node.table, key, message)
    for node, key, message in about_feeds(file):
        file.report.warn(node.table, key, message)
    _about_languages(file)
    _about_remotes(file)
    for key, message in _about_bindings(file):
        file.report.warn("", key, message)
    display = file.display or _usual_display()
    title = file.top.keys.get("title", "")
    for code in file.languages:
        _about_labels(file, file.menu, display, title, code, has_back=bool(file.home.children))
    file.report.warnings[:] = dict.fromkeys(file.report.warnings)


def _about_languages(file: MenuFile) -> None:
    for node in (file.top, *file.nodes):
        for key, text in texts_of(node):
            for code in file.languages:
                if not text.by_language.keys() & {code, code.replace("-", "_").split("_")[0]}:
                    shown = quoted(in_language(text, code))
                    file.report.warn(node.table, key, f"has no {code}, so {shown} will show")
        if node.type == "language" and len(file.languages) == 1:
            advice = 'give options such as ["en", "de"], or labels by language'
            file.report.warn(node.table, "", f"has only one language to offer; {advice}")


def _about_remotes(file: MenuFile) -> None:
    def look_for(name: str) -> None:
        if not os.path.isfile(beside(file.folder, name)):
            file.report.warn("", "mqtt", f"there is no file {quoted(name)} on this computer")

    with_files_at(file.top.keys.get("mqtt", ""), look_for)
    offered = {node.table for node in (*reachable(file.menu), *file.home.children)}
    for node in file.nodes:
        if node.keys.get("remote") and node.table not in offered:
            fault = "does nothing, as remotes cannot reach this item; `lcdui check --keys` says why"
            file.report.warn(node.table, "remote", fault)
        elif node.keys.get("remote") and node.type == "menu":
            fault = "does nothing on a submenu; give it to each action that may skip its confirm"
            file.report.warn(node.table, "remote", fault)
        for key in node.pick(*CLASSES):
            if node.table not in offered or why_off(node):
                file.report.warn(node.table, key, "does nothing, as remotes cannot reach this item")
            elif key not in classes_of(node):
                fault = f"does nothing, as {quoted(node.keys['device_class'])} is not for numbers"
                file.report.warn(node.table, key, f"{fault}; remove it")


def _about_bindings(file: MenuFile) -> Iterator[tuple[str, str]]:
    bound = file.top.keys.get("bind", {})
    for spec in file.inputs or ():
        names_a_device = isinstance(spec, hardware.Evdev) and not (spec.path or spec.device)
        if not names_a_device and (name := getattr(spec, "name", None)) and name not in bound:
            meant = nearest(name, list(bound))
            advice = (
                f"[bind] has {quoted(meant)}; spell them alike" if meant else "add it to [bind]"
            )
            yield "inputs", f"{quoted(name)} does nothing, as it has no item; {advice}"
    locks = [node for node in file.menu.descendants() if "pin" in node.keys]
    if "knob" in file.top.keys and not file.home.children:
        yield "knob", "does nothing, as it works on the home screen; add a [home.NAME] row"
    for place, _, key in bound_keys(file.top):
        if lock := next((each for each in locks if key.startswith(f"{each.key}.")), None):
            yield place, f"works without the PIN of [{lock.table}]"


def _usual_display() -> hardware.DisplaySpec:
    with suppress(SpecError):
        return hardware.parse_display(os.environ.get("LCDUI_DISPLAY", ""))
    return hardware.parse_display("pcf8574,size=20x4")


def _about_commands(node: Node, file: MenuFile) -> Iterator[tuple[str, str]]:
    commands = node.commands
    for key, (program, *arguments) in commands.items():
        if not placeholder(program) and (fault := _program_fault(program, node, file)):
            yield key, fault
        if word := next((each for each in arguments if each in _SHELL_WORDS), None):
            line = " ".join(w if w in _SHELL_WORDS else shlex.quote(w) for w in commands[key])
            advice = f"write {as_arguments(line)}"
            if any(map(placeholder, commands[key])):
                advice = "put this in a script"
            yield key, f"{word} is only an argument, as no shell reads it; {advice}"
    if node.is_sound:
        yield from _about_idle_keys(node)
    if "read" in node.keys:
        if "on_change" not in node.keys and node.is_sound:
            yield "read", "has no on_change, so each change snaps back; add one, or use a reading"
        for key in node.pick("default", "store"):
            yield key, "does nothing, as the value comes from read and is never stored"
    if node.ask and "run" in node.keys:
        uses = map(placeholder, [*commands.get("run", ()), *node.keys.get("env", {}).values()])
        sent = (name.lower() for each in node.messages.values() for name in names_of(each))
        if OWN_VALUE not in (*uses, *sent):
            yield "ask", 'its answer is never used; add "{value}" to run or to env'


def _about_idle_keys(node: Node) -> Iterator[tuple[str, str]]:
    commands = node.commands
    if not commands:
        unused = ["env"] if node.messages else ["env", "live", *["timeout"] * (not node.table)]
        for key in node.pick(*unused):
            lack = "this item has no command" if node.table else "there is no on_start or on_stop"
            yield key, f"does nothing, as {lack}"
    is_polled = commands.keys() - {"run", "on_change", *["load"] * (node.type == "list")}
    is_fetched = (node.type in LIVE or node.is_feed) and node.type not in PUSHED
    is_fetched = is_fetched and (node.type == "sparkline" or not node.pick("value", "show"))
    if "every" in node.keys and not (is_fetched or is_polled - {"stream"}):
        is_a_field = node.pick("value", "show", "read")
        advice = "give it to the feed" if is_a_field else "remove it"
        yield "every", f"does nothing, as nothing here is read again and again; {advice}"
    if "match" in node.keys and not (node.is_feed or node.type in LIVE or "read" in commands):
        lack = "its read is a field; give it to the feed"
        lack = lack if "read" in node.keys else "this setting has no read; add one, or remove it"
        yield "match", f"does nothing, as {lack}"


def _program_fault(program: str, node: Node, file: MenuFile) -> str | None:
    name, path = quoted(program), beside(file.folder, program)
    if needs_a_shell(program) and not os.path.isfile(path):
        return f"there is no program {name}, and no shell reads it; write {as_arguments(program)}"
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
    file: MenuFile,
    menu: Node,
    display: hardware.DisplaySpec,
    title: str,
    code: str,
    *,
    has_back: bool = True,
) -> None:
    title = in_language(title, code)
    columns, rows = display.size or (16, 2)
    panel = f"a {columns}x{rows} panel"
    has_title = bool(title) and rows >= _ROWS_FOR_A_TITLE
    if has_title and menu is file.menu and (cells := display.measure(title)) > columns:
        file.report.warn("", "title", f"takes {cells} cells, and {panel} has {columns}; shorten it")
    is_narrow = columns < _NARROW and rows > 1
    scrolls = len(menu.children) + has_back > rows - has_title and not is_narrow
    for node in menu.children:
        value = 0 if is_narrow else _value_cells(node, file, display, code)
        label = in_language(node.label, code)
        room = max(0, columns - len("▶") - scrolls - (value and value + 1))
        if (cells := display.measure(label)) > room:
            fault = f"{quoted(label)} takes {cells} cells, and {panel} has room for {room}"
            fate = "it will be cut" if node.type == "heading" else "it will scroll"
            beside_value = " beside its value" * (node.type in SETTINGS)
            file.report.warn(node.table, "label", f"{fault}{beside_value}; {fate}")
        if node.children:
            _about_labels(file, node, display, node.label, code)


def _value_cells(node: Node, file: MenuFile, display: hardware.DisplaySpec, code: str) -> int:
    """The most that stands to the right of the label, as far as the file says."""
    if node.type not in SETTINGS or not node.is_sound or node.field_limits:
        return int(node.type in ("menu", "list", "alarms"))
    keys = node.keys
    if node.type in ("choice", "language"):
        return max(display.measure(in_language(each, code)) for each in keys.get("options", "-"))
    spoken = {
        k: in_language(each, code) for k, each in node.pick("on", "off", "unit", "format").items()
    }
    extremes: dict[str, list[object]] = {
        "toggle": [True, False],
        "number": [keys.get("min"), keys.get("max")],
    }
    values = extremes.get(node.type, [keys.get("default")])
    settings = (make_setting(node, file.folder, each, **spoken) for each in values)
    return max(display.measure(setting.summary()) for setting in settings)

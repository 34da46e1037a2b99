import ast
import grp
import os
import pwd
import re
import stat
import sys
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from lcdui import App, LcduiError, Widget, hardware
from lcdui.apps._commands import serve, system
from lcdui.apps._commands.flags import add_hardware_flags
from lcdui.apps._commands.service_after_stop import after_stop_command
from lcdui.apps._commands.service_hook import shutdown_hook
from lcdui.apps._commands.service_polkit import power_notes
from lcdui.apps._commands.service_remotes import pass_on_password, pass_on_sockets, remote_flags
from lcdui.apps._commands.service_unit import Unit
from lcdui.apps._run.script import is_script
from lcdui.apps.kiosk._menu_file import MenuFile
from lcdui.plugins import DisplayKind, InputKind

_BUILT_IN = ("demo", "system", "serve")
_GROUPS = ("i2c", "spi", "gpio", "input", "dialout")
# A traceback in the journal when the watchdog strikes, and prints as they happen.
_PYTHON_SETTINGS = {"PYTHONFAULTHANDLER": "1", "PYTHONUNBUFFERED": "1"}
_PASSED_ON = ("GPIOZERO_PIN_FACTORY", "PYTHONPATH")

_Device = hardware.DisplaySpec | hardware.InputSpec | hardware.Buzzer


@dataclass
class _Target:
    """What is to run, and the hardware that it names itself."""

    name: str
    words: list[str]
    file: Path | None = None
    display: hardware.DisplaySpec | None = None
    inputs: list[hardware.InputSpec] | None = None
    is_program: bool = False
    names_display: bool = False
    has_control: bool = False
    broker: str | None = None
    language: str = "en"
    written_display: str | None = None  # A program's, where it is plain text.


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "target", metavar="FILE", help="a menu file or a Python program; or demo, system or serve"
    )
    add_hardware_flags(parser)
    parser.add_argument(
        "--state", metavar="FILE", help="where settings are kept (default: as when run by hand)"
    )
    parser.add_argument("--user", metavar="NAME", help="who it runs as (default: you)")
    parser.add_argument(
        "--after-stop",
        metavar="COMMAND",
        action="append",
        help="have systemd run this after every end, even a kill, as to switch a heater off",
    )
    parser.add_argument(
        "--language", metavar="CODE", help="for system or --shutdown-hook: such as de or pt-BR"
    )
    parser.add_argument(
        "--shutdown-hook",
        action="store_true",
        help='print instead a script that shows "Safe to unplug" at the end of a power-off',
    )
    serve.add_server_arguments(parser, "for serve")


def run(arguments: Namespace) -> None:
    target, user = _find_target(arguments.target), _find_user(arguments.user)
    _add_own_flags(target, arguments)
    # A flag beats the file, and the file beats the environment, here as when run by hand.
    flag_display = None if arguments.display is None else _display(arguments.display)
    flag_inputs = [_input(text) for text in arguments.input or ()]
    environment = dict(_PYTHON_SETTINGS)
    display, inputs = flag_display or target.display, flag_inputs or target.inputs
    if display is None and (text := os.environ.get("LCDUI_DISPLAY", "").strip()):
        environment["LCDUI_DISPLAY"] = str(display := _display(text))
    if inputs is None and (text := os.environ.get("LCDUI_INPUT", "").strip()):
        inputs = [_input(each) for each in text.split(";") if each.strip()]
        environment["LCDUI_INPUT"] = ";".join(map(str, inputs))
    buzzer = flag_buzzer = hardware.parse_buzzer(arguments.buzzer) if arguments.buzzer else None
    if arguments.buzzer is None and (text := os.environ.get("LCDUI_BUZZER", "").strip()):
        environment["LCDUI_BUZZER"] = str(buzzer := hardware.parse_buzzer(text))
    specs: list[_Device] = [*filter(None, [display]), *(inputs or ()), *filter(None, [buzzer])]
    hardware.check_pins(specs)

    # -P keeps the working directory, which may hold a folder called lcdui, off the import path.
    command = [sys.executable, "-P", "-m", "lcdui", *target.words]
    command += _flags(arguments, flag_display, flag_inputs)
    command += [] if arguments.buzzer is None else ["--buzzer", str(flag_buzzer or "")]
    groups = [] if arguments.simulate else _groups(specs, may_need_any=target.is_program)
    unit = Unit(target.name, command, user.pw_name, groups, environment | _passed_on())
    if target.file and _may_write(user, target.file.parent):
        unit.folder = str(target.file.parent)
    unit.after_stop = [after_stop_command(text, _warn) for text in arguments.after_stop or ()]
    _place_settings(unit, arguments.state, target, user)
    _serve_remotes(unit, arguments, target)
    if arguments.target == "system" and user.pw_uid != 0 and not arguments.simulate:
        unit.notes += power_notes(unit.name, user.pw_name)
    is_roots = isinstance(display, hardware.CharLCD | hardware.LCD2USB) and not arguments.simulate
    if display and is_roots and user.pw_uid != 0:
        check = f"lcdui doctor --display {display.kind}"
        unit.notes += [
            "Only root may open this panel until a udev rule gives it to the serial ports' group.",
            f"If that is still to do, `{check}` as {user.pw_name} says how.",
        ]
    text = str(unit)
    if arguments.shutdown_hook:
        panel = _panel_for_hook(target, flag_display, display, arguments.simulate)
        text = shutdown_hook(unit, user, panel, _unplug_words(target.language))
    elif not (display or target.names_display or arguments.simulate):
        _warn("no display is named, so the service will only simulate one; add --display SPEC")
    sys.stdout.flush()
    sys.stdout.buffer.write(f"{text}\n".encode(errors="surrogateescape"))  # Whatever the locale.


def _panel_for_hook(
    target: _Target,
    by_flag: hardware.DisplaySpec | None,
    display: hardware.DisplaySpec | None,
    simulate: bool,
) -> hardware.DisplaySpec:
    if target.names_display and not by_flag:
        display = _display(target.written_display) if target.written_display else None
    if simulate:
        raise LcduiError("--shutdown-hook is for a real panel; remove --simulate")
    if display is None:
        raise LcduiError("--shutdown-hook cannot tell which panel it is for; add --display SPEC")
    if isinstance(display, hardware.CharLCD):
        raise LcduiError(
            'a charlcd needs no --shutdown-hook: the kernel writes "Power off." over its words'
        )
    return display


def _unplug_words(language: str) -> str:
    app = App(root := Widget())
    with suppress(ValueError):  # Only the app has the words, and it leaves them for the hook.
        app.language = language
    app.attach_widgets(root)
    return root.translated("Safe to unplug")


def _find_target(word: str) -> _Target:
    if word in _BUILT_IN:
        return _Target(f"lcdui-{word}", [word])
    file = Path(os.path.abspath(word))
    if not os.path.isfile(file):
        raise LcduiError(f"there is no file {word}; give a menu, a program, demo, system or serve")
    is_common = file.stem in ("app", "main", "__main__", "menu", "run")
    name = re.sub(r"[^a-z0-9]+", "-", (file.parent.name if is_common else file.stem).lower())
    # The prefix keeps a file such as ssh.toml from replacing a unit of the system's.
    target = _Target(f"lcdui-{name[:64].strip('-') or 'app'}", ["run", str(file)], file)
    if is_script(str(file)):
        written = _keywords_in(file)
        target.names_display, target.written_display = "display" in written, written.get("display")
        return replace(target, is_program=True, language=written.get("language") or "en")

    menu = MenuFile(word)
    menu.report.raise_first()
    users = (*menu.feeds.values(), *menu.messages)
    brokers = (url for node in (menu.top, *users) for url in node.pick("mqtt", "broker").values())
    target.has_control, target.broker = bool(menu.top.keys.get("control")), next(brokers, None)
    target.language = menu.top.keys.get("language", "en")
    return replace(target, display=menu.display, inputs=menu.inputs)


def _add_own_flags(target: _Target, arguments: Namespace) -> None:
    """Those that one command alone takes, checked as it would check them."""
    words = serve.server_flags(arguments)
    if arguments.target == "serve":
        target.display = serve.settings(arguments).display
    elif words and arguments.conf is not None:
        raise LcduiError(f"{arguments.conf!r} is one argument too many; only serve takes a file")
    elif words:
        hint = "did you mean --web-address?" if words[0] in ("--host", "--port") else "remove it"
        raise LcduiError(f"{words[0]} is only for serve; {hint}")
    if arguments.language is not None:
        if arguments.target != "system" and not arguments.shutdown_hook:
            raise LcduiError("--language is only for system; a menu or a program names its own")
        target.language = system.app_in(arguments.language).language
        words += ["--language", arguments.language]
    target.words += words


def _keywords_in(file: Path) -> dict[str | None, str | None]:
    """The keyword arguments in a program, each with its text if it is only ever given one.

    The program is read, not run: this command may be under sudo.
    """
    try:
        tree = ast.parse(file.read_bytes())
    except (OSError, SyntaxError, ValueError) as error:
        raise LcduiError(f"cannot read {file}: {error}; try it with `lcdui run` first") from None
    found: dict[str | None, str | None] = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.keyword):
            value = node.value.value if isinstance(node.value, ast.Constant) else None
            is_plain = isinstance(value, str) and found.get(node.arg, value) == value
            found[node.arg] = str(value) if is_plain else None
    return found


def _find_user(name: str | None) -> pwd.struct_passwd:
    if name is None and os.getuid() == 0:
        name = os.environ.get("SUDO_USER")
    try:
        return pwd.getpwuid(os.getuid()) if name is None else pwd.getpwnam(name)
    except (KeyError, ValueError):
        who = f"with id {os.getuid()}" if name is None else repr(name)
        raise LcduiError(
            f"there is no user {who}; give --user an account of this computer"
        ) from None


def _display(text: str) -> hardware.DisplaySpec:
    spec = hardware.parse_display(text)
    paths: dict[str, Any] = {"rom": spec.rom} if spec.rom and os.path.isfile(spec.rom) else {}
    has_socket = isinstance(spec, hardware.LCD2USB)  # Its port is no file.
    if _is_serial(spec) and not has_socket and (port := vars(spec)["port"]):
        paths["port"] = port
    paths = {option: os.path.abspath(path) for option, path in paths.items()}
    return hardware.parse_display(str(replace(spec, **paths))) if paths else spec


def _input(text: str) -> hardware.InputSpec:
    spec = hardware.parse_input(text)
    if isinstance(spec, hardware.Evdev) and spec.path:
        return hardware.parse_input(str(replace(spec, path=os.path.abspath(spec.path))))
    return spec


def _flags(
    arguments: Namespace, display: hardware.DisplaySpec | None, inputs: list[hardware.InputSpec]
) -> list[str]:
    values = [("--display", display), *(("--input", spec) for spec in inputs)]
    words = [word for flag, value in values if value is not None for word in (flag, str(value))]
    return words + remote_flags(arguments) + ["--simulate"] * arguments.simulate


def _serve_remotes(unit: Unit, arguments: Namespace, target: _Target) -> None:
    """A program is not run here, so it may have any of them."""
    if arguments.control or arguments.control_name or target.has_control or target.is_program:
        pass_on_sockets(unit)
    if (broker := arguments.mqtt or target.broker) or target.is_program:
        for warning in pass_on_password(unit, broker):
            _warn(warning)


def _groups(specs: list[_Device], may_need_any: bool) -> list[str]:
    """Only groups that exist, since any other fails the unit."""
    needed = set()
    for spec in specs:
        if _is_serial(spec):
            needed.add("dialout")
        elif isinstance(spec, DisplayKind | InputKind):  # A plug-in does not say what it opens.
            may_need_any = True
        elif isinstance(spec, hardware.RW1063SPI):
            needed |= {"spi", "gpio"}
        else:
            is_evdev = isinstance(spec, hardware.Evdev)
            needed.add("input" if is_evdev else "i2c" if hasattr(spec, "address") else "gpio")
    groups = []
    for name in _GROUPS if may_need_any else sorted(needed, key=_GROUPS.index):
        # Arch Linux gives its serial ports to uucp.
        if found := _group(name) or (name == "dialout" and _group("uucp")):
            groups.append(found)
        elif name in needed:
            _warn(f"this computer has no group {name}; see that the user may open the device")
    return groups


def _group(name: str) -> str | None:
    try:
        return grp.getgrnam(name).gr_name
    except KeyError:
        return None


def _is_serial(spec: _Device) -> bool:
    return hasattr(spec, "port") and type(spec).__module__.startswith("lcdui.")


def _may_write(user: pwd.struct_passwd, folder: Path) -> bool:
    with suppress(OSError):
        details = folder.stat()
        is_writable = (
            details.st_mode & stat.S_IWUSR and not os.statvfs(folder).f_flag & os.ST_RDONLY
        )
        return bool(is_writable) and user.pw_uid in (0, details.st_uid)
    return False


def _passed_on() -> dict[str, str]:
    settings = {name: os.environ[name] for name in _PASSED_ON if os.environ.get(name)}
    if path := settings.get("PYTHONPATH"):
        settings["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, path.split(os.pathsep)))
    return settings


def _place_settings(unit: Unit, flag: str | None, target: _Target, user: pwd.struct_passwd) -> None:
    if named := flag or os.environ.get("LCDUI_STATE"):
        path = os.path.abspath(os.path.expanduser(named))
        if flag and target.file:
            unit.command += ["--state", path]
        else:
            unit.environment["LCDUI_STATE"] = path
        return
    home = os.path.join(user.pw_dir, ".local/state")
    if user.pw_uid == os.getuid() and os.path.isabs(os.environ.get("XDG_STATE_HOME", "")):
        home = unit.environment["XDG_STATE_HOME"] = os.environ["XDG_STATE_HOME"]
    elif not _may_write(user, Path(user.pw_dir)):
        home = unit.environment["XDG_STATE_HOME"] = unit.own_folder
    unit.notes.append(f"Unless the app names a file, its settings are in {home}/lcdui/.")


def _warn(text: str) -> None:
    print(f"lcdui: warning: {text if text.isprintable() else ascii(text)}", file=sys.stderr)

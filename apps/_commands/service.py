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

from lcdui import LcduiError, hardware
from lcdui.apps._commands.flags import add_hardware_flags
from lcdui.apps._commands.service_unit import Unit
from lcdui.apps._run.script import is_script

_BUILT_IN = ("demo", "system", "serve")
_GROUPS = ("i2c", "spi", "gpio", "input")
# A traceback in the journal when the watchdog strikes, and prints as they happen.
_PYTHON_SETTINGS = {"PYTHONFAULTHANDLER": "1", "PYTHONUNBUFFERED": "1"}
_PASSED_ON = ("GPIOZERO_PIN_FACTORY", "PYTHONPATH")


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


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "target", metavar="FILE", help="a menu file or a Python program; or demo, system or serve"
    )
    add_hardware_flags(parser)
    parser.add_argument(
        "--state", metavar="FILE", help="where settings are kept (default: as when run by hand)"
    )
    parser.add_argument("--user", metavar="NAME", help="who it runs as (default: you)")
    parser.add_argument("--port", type=int, metavar="N", help="for serve: where clients connect")
    parser.add_argument("--host", help="for serve: the address to listen on")


def run(arguments: Namespace) -> None:
    target, user = _find_target(arguments.target), _find_user(arguments.user)
    if (arguments.port, arguments.host) != (None, None) and arguments.target != "serve":
        raise LcduiError("--port and --host are only for serve; did you mean --web-address?")
    if not 0 <= (arguments.port or 0) <= 65535:
        raise LcduiError(f"there is no port {arguments.port}; give a number from 0 to 65535")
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
    specs = [*filter(None, [display]), *(inputs or ())]
    hardware.check_pins(specs)

    # -P keeps the working directory, which may hold a folder called lcdui, off the import path.
    command = [sys.executable, "-P", "-m", "lcdui", *target.words]
    command += _flags(arguments, flag_display, flag_inputs)
    groups = [] if arguments.simulate else _groups(specs, may_need_any=target.is_program)
    unit = Unit(target.name, command, user.pw_name, groups, environment | _passed_on())
    if target.file and _may_write(user, target.file.parent):
        unit.folder = str(target.file.parent)
    _place_settings(unit, arguments.state, target, user)
    if not (display or target.names_display or arguments.simulate):
        _warn("no display is named, so the service will only simulate one; add --display SPEC")
    sys.stdout.flush()
    sys.stdout.buffer.write(f"{unit}\n".encode())  # A unit is UTF-8, whatever the locale.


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
        return replace(target, is_program=True, names_display=_mentions_display(file))
    from lcdui.apps.kiosk._menu_file import MenuFile

    menu = MenuFile(word)
    menu.report.raise_first()
    return replace(target, display=menu.display, inputs=menu.inputs)


def _mentions_display(file: Path) -> bool:
    """The program is read, not run: this command may be under sudo."""
    try:
        tree = ast.parse(file.read_bytes())
    except (OSError, SyntaxError, ValueError) as error:
        raise LcduiError(f"cannot read {file}: {error}; try it with `lcdui run` first") from None
    return any(isinstance(node, ast.keyword) and node.arg == "display" for node in ast.walk(tree))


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
    if spec.rom and os.path.isfile(spec.rom):
        return hardware.parse_display(str(replace(spec, rom=os.path.abspath(spec.rom))))
    return spec


def _input(text: str) -> hardware.InputSpec:
    spec = hardware.parse_input(text)
    if isinstance(spec, hardware.Evdev) and spec.path:
        return hardware.parse_input(str(replace(spec, path=os.path.abspath(spec.path))))
    return spec


def _flags(
    arguments: Namespace, display: hardware.DisplaySpec | None, inputs: list[hardware.InputSpec]
) -> list[str]:
    values = [("--display", display), *(("--input", spec) for spec in inputs)]
    values += [("--web-address", arguments.web_address)]
    values += [("--host", arguments.host), ("--port", arguments.port)]
    words = [word for flag, value in values if value is not None for word in (flag, str(value))]
    return words + [f"--{flag}" for flag in ("web", "simulate") if getattr(arguments, flag)]


def _groups(
    specs: list[hardware.DisplaySpec | hardware.InputSpec], may_need_any: bool
) -> list[str]:
    """Only groups that exist, since any other fails the unit."""
    needed = set()
    for spec in specs:
        if isinstance(spec, hardware.RW1063SPI):
            needed.add("spi")
        is_evdev = isinstance(spec, hardware.Evdev)
        needed.add("input" if is_evdev else "i2c" if hasattr(spec, "address") else "gpio")
    groups = []
    for name in _GROUPS if may_need_any else sorted(needed, key=_GROUPS.index):
        try:
            groups.append(grp.getgrnam(name).gr_name)
        except KeyError:
            if name in needed:
                _warn(f"this computer has no group {name}; see that the user may open the device")
    return groups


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

"""What a unit needs for its remotes. Any user can read a unit, so it never holds a password."""

import os
from argparse import Namespace
from collections.abc import Iterator
from urllib.parse import urlsplit

from lcdui import toolkit
from lcdui.apps._broker import with_files_at
from lcdui.apps._commands.service_unit import Unit

_PASSWORD, _PASSWORD_FILE = "LCDUI_MQTT_PASSWORD", "LCDUI_MQTT_PASSWORD_FILE"
_HOW = "put it in a file that the service's user can read, and add ?password_file=FILE to the URL"


def remote_flags(arguments: Namespace) -> list[str]:
    values = {"--web-address": arguments.web_address, "--control-name": arguments.control_name}
    if arguments.mqtt:
        toolkit.check_broker(arguments.mqtt)
        values["--mqtt"] = with_files_at(arguments.mqtt, _in_full)
    words = [word for flag, value in values.items() if value is not None for word in (flag, value)]
    return words + [f"--{flag}" for flag in ("web", "control") if getattr(arguments, flag)]


def pass_on_sockets(unit: Unit) -> None:
    """Otherwise this shell's `lcdui ctl` would look where the service does not listen."""
    if folder := os.environ.get("LCDUI_SOCKETS"):
        unit.environment["LCDUI_SOCKETS"] = os.path.abspath(folder)


def pass_on_password(unit: Unit, url: str | None) -> Iterator[str]:
    """Yields warnings. The URL is None for a program, which may name a broker of its own."""
    if "password_file=" in (url or ""):
        return
    if file := os.environ.get(_PASSWORD_FILE):
        unit.environment[_PASSWORD_FILE] = os.path.abspath(file)
        return
    if os.environ.get(_PASSWORD):
        yield f"{_PASSWORD} is left out, as any user can read a unit; {_HOW}"
    if url and urlsplit(url).username:
        unit.notes += [
            "If the broker wants a password, add ?password_file=FILE to its URL.",
            "Or keep the file for root alone, and add these to [Service]:",
            "  LoadCredential=mqtt:/etc/lcdui/mqtt-password",
            f"  Environment={_PASSWORD_FILE}=%d/mqtt",
        ]


def _in_full(path: str) -> str:
    return os.path.abspath(os.path.expanduser(path))

"""Check that a library is there and new enough, before it fails in some way that says nothing.

pip checks only the extras that it was asked for, and a venv with --system-site-packages sees the
system's older copies of the others.
"""

import os
import re
import sys
from contextlib import suppress
from importlib.util import find_spec
from typing import NamedTuple

from lcdui._errors import Brief, LcduiError, with_brief


class Library(NamedTuple):
    module: str
    lowest: str  # As in pyproject.toml, which a test compares.
    extra: str | None = None


LIBRARIES = {
    "aiohttp": Library("aiohttp", "3.10", "web"),
    "anyio": Library("anyio", "4.16"),
    "evdev": Library("evdev", "1.6.1", "evdev"),
    "gpiozero": Library("gpiozero", "2.0.1.post3"),
    "paho-mqtt": Library("paho.mqtt", "2.1", "mqtt"),
    "pillow": Library("PIL", "9.4", "pictures"),
    "pyusb": Library("usb", "1.2.1", "usb"),
    "serialx": Library("serialx", "1.15", "serial"),
    "smbus2": Library("smbus2", "0.5"),
}


def require_library(name: str, user: str, kind: type[Exception] = LcduiError) -> None:
    """`user` is what needs it, for the error's words. The library is not imported."""
    module, lowest, extra = LIBRARIES[name]
    folder = _folder_of(module)
    if folder is None:
        advice = install_command(f"lcdui[{extra}]" if extra else name)
        raise with_brief(kind(f"{user} needs {name}; run {advice}"), Brief.MISSING, name)
    found = _version_in(folder, name)
    if found and _numbers(found) < _numbers(lowest):
        cause = f"{user} needs {name} {lowest} or later, and {folder} has {found}"
        advice = install_command(f"{name}>={lowest}")
        raise with_brief(kind(f"{cause}; run {advice}"), Brief.TOO_OLD, name)


def install_command(requirement: str) -> str:
    """With this interpreter, since a bare `pip` may be another environment's."""
    return f"`{sys.executable} -m pip install '{requirement}'`"


def _folder_of(module: str) -> str | None:
    """The folder that a package is installed in, or "" if it is in none."""
    try:
        spec = find_spec(module)
    except ImportError:
        return None
    except ValueError:  # The program has put a stand-in of its own in `sys.modules`.
        return ""
    if spec is None:
        return None
    return os.sep.join((spec.origin or "").split(os.sep)[: -2 - module.count(".")])


def _version_in(folder: str, name: str) -> str | None:
    """From the name of its metadata, since importlib.metadata is slow to import."""
    start, entries = f"{name.replace('-', '_')}-", []
    with suppress(OSError):
        entries = [entry for entry in map(str.lower, os.listdir(folder)) if start in entry]
    versions = [
        entry.removeprefix(start).rpartition(".")[0].partition("-")[0]
        for entry in entries
        if entry.startswith(start) and entry.endswith((".dist-info", ".egg-info"))
    ]
    return max(filter(_numbers, versions), key=_numbers, default=None)


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]

"""Notice the usual programs that hold a panel's port without locking it."""

import logging
import os
from pathlib import Path

from lcdui._serial.finding import read

log = logging.getLogger("lcdui")

PROCESSES = Path("/proc")
_PANEL_DRIVERS = ("LCDd", "lcd4linux")
_LOGINS = ("agetty", "getty")  # One runs on nearly every machine, so it is worth no warning.


def holder_of(port: str) -> str | None:
    """Only root can see what another user's process has open, so that one gets a warning."""
    if not (os.path.exists(port) and PROCESSES.is_dir()):
        return None
    for number in filter(str.isdigit, os.listdir(PROCESSES)):
        name = read(PROCESSES / number / "comm")
        try:
            if name in (*_PANEL_DRIVERS, *_LOGINS) and _has_open(number, port):
                return f"{name} (process {number})"
        except OSError as error:  # Any other means that it has just ended.
            if isinstance(error, PermissionError) and name in _PANEL_DRIVERS:
                log.warning("%s is running; if it drives %s too, stop it", name, port)
    return None


def _has_open(process: str, port: str) -> bool:
    folder = PROCESSES / process / "fd"
    return os.path.realpath(port) in (os.path.realpath(folder / n) for n in os.listdir(folder))

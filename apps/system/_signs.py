"""This computer's vital signs as plain values, under the keys that remotes and menu files use."""

import socket
from collections.abc import Callable
from typing import Any

from lcdui.apps.system._readings import Computer, Usage


def vital_signs() -> dict[str, Callable[[], Any]]:
    """Each function gives None if this computer has no such thing."""
    computer = Computer()  # Its own, as the processor's figure is since the last reading.
    busy: float | None = None

    def cpu() -> int | None:
        nonlocal busy
        if (share := computer.cpu()) is not None:  # Two readings within one tick have none.
            busy = share
        return _percent(busy)

    return {
        "hostname": socket.gethostname,
        "address": lambda: next((ip for ip, _ in computer.addresses() or ()), None),
        "cpu": cpu,
        "load": lambda: next(iter(computer.load() or ()), None),
        "temperature": lambda: _tenths(computer.temperature()),
        "memory": lambda: _used(computer.memory()),
        "disk": lambda: _used(computer.disk()),
        "uptime": lambda: _tenths(computer.uptime(), per=3600),
    }


def _percent(share: float | None) -> int | None:
    return None if share is None else round(100 * share)


def _used(usage: Usage | None) -> int | None:
    return _percent(usage.used / usage.total if usage else None)


def _tenths(number: float | None, per: float = 1) -> float | None:
    return None if number is None else round(number / per, 1)

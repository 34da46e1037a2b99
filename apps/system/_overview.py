"""The pages, which a remote sees as a menu of readings under the computer's name."""

import socket
from collections.abc import Callable
from functools import partial
from typing import Any

from lcdui.apps.system._readings import Computer, Usage
from lcdui.widgets import Carousel, Menu, Reading

_INTERVAL = 5.0


class Overview(Carousel):
    def remote_handle(self) -> Any:
        computer = Computer()  # Its own, as the processor's figure is since the last reading.
        reading = partial(Reading, every=_INTERVAL)
        return Menu(
            reading("IP", partial(_address, computer), key="address"),
            reading("CPU", lambda: _percent(computer.cpu()), format="{}%", key="cpu"),
            reading("Temperature", partial(_celsius, computer), format="{}°C", key="temperature"),
            reading("Memory", partial(_used, computer.memory), format="{}%", key="memory"),
            reading("Disk", partial(_used, computer.disk), format="{}%", key="disk"),
            reading("Uptime", partial(_hours, computer), format="{} h", key="uptime"),
            title=socket.gethostname(),
        ).remote_handle()


def _address(computer: Computer) -> str | None:
    return next((ip for ip, _ in computer.addresses() or ()), None)


def _percent(share: float | None) -> int | None:
    return None if share is None else round(100 * share)


def _celsius(computer: Computer) -> float | None:
    return None if (celsius := computer.temperature()) is None else round(celsius, 1)


def _used(read: Callable[[], Usage | None]) -> int | None:
    return _percent(usage.used / usage.total if (usage := read()) else None)


def _hours(computer: Computer) -> float | None:
    return None if (seconds := computer.uptime()) is None else round(seconds / 3600, 1)

"""The pages, which a remote sees as a menu of readings under the computer's name."""

from typing import Any

from lcdui.apps.system._signs import vital_signs
from lcdui.widgets import Carousel, Menu, Reading

_INTERVAL = 5.0
_READINGS = {
    "address": ("IP", None),
    "cpu": ("CPU", "{}%"),
    "temperature": ("Temperature", "{}°C"),
    "memory": ("Memory", "{}%"),
    "disk": ("Disk", "{}%"),
    "uptime": ("Uptime", "{} h"),
}


class Overview(Carousel):
    def remote_handle(self) -> Any:
        signs = vital_signs()
        readings = (
            Reading(label, signs[key], every=_INTERVAL, format=format, key=key)
            for key, (label, format) in _READINGS.items()
        )
        return Menu(*readings, title=signs["hostname"]()).remote_handle()

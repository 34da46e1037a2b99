"""The panel's light, as `lcdui ctl light` and Home Assistant work it."""

import re
from typing import Any

import anyio

from lcdui._driver.driver import Driver
from lcdui._phrases import phrase

_WORDS = {"on": True, "off": False, "auto": None}


class RemoteLight:
    def __init__(self, navigator: Any, driver: Driver) -> None:
        self._navigator, self._driver = navigator, driver

    def describe(self) -> dict[str, Any]:
        """`on` is as the last frame has it, whatever was asked for. A flashing light is on."""
        ordered = self._navigator.light
        return {
            "on": self._driver.frame_light.level > 0 or self._driver.frame.needs_light,
            "mode": {each: word for word, each in _WORDS.items()}[ordered.is_on],
            "percent": round(100 * ordered.brightness) if self._driver.backend.can_dim else None,
        }

    def set(self, order: object) -> None:
        """A ValueError says what would do."""
        word, light = str(order).strip().lower(), self._navigator.light
        percent = re.fullmatch(r"(100|[0-9]{1,2}) ?%?", word)
        if word in _WORDS:
            brightness = 1.0 if word == "auto" else light.brightness
            light = light._replace(is_on=_WORDS[word], brightness=brightness)
        elif not percent:
            raise ValueError(phrase("the light takes on, off, auto or a percentage from 0 to 100"))
        elif 0 < (share := int(percent[1]) / 100) < 1 and not self._driver.backend.can_dim:
            raise ValueError(phrase("this panel's light cannot be dimmed; give on or off"))
        else:
            light = light._replace(is_on=share > 0, brightness=share or light.brightness)
        self._navigator.order_light(light, anyio.current_time())

"""A reading as a sensor of text or of numbers, or as a binary one, by what it has given so far."""

import math
import re
from contextlib import suppress
from datetime import datetime
from typing import Any, Literal

from lcdui._remote.model import Entry
from lcdui._remote.mqtt import classes
from lcdui._remote.mqtt.retained import trusted_part
from lcdui._remote.mqtt.units import Measure, shown_in
from lcdui._remote.mqtt.values import LONGEST_STATE, UNKNOWN, clipped

Config = dict[str, Any]

PLATFORMS = SENSOR, BINARY = "sensor", "binary_sensor"
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_FLAGS = dict.fromkeys(["on", "true", "yes", "1", "1.0"], True)
_FLAGS |= dict.fromkeys(["off", "false", "no", "0", "0.0"], False)


class Sensor:
    def __init__(self) -> None:
        # A numeral is a number that may as well be a name, such as a song called 1979.
        self._sort: Literal["text", "numeral", "number", "binary"] | None = None
        self._measure = Measure()
        self._device_class: str | None = None
        self._state_class: str | None = None
        self._recalled: tuple[str, Config] | None = None  # It stands until the first value.

    def take(self, entry: Entry) -> tuple[str, Config, str]:
        """The platform, its part of the config, and the state."""
        self._device_class, self._state_class = entry.get("device_class"), entry.get("state_class")
        value = _typed_value(entry)
        if self._device_class in classes.NOT_NUMERIC:
            state = UNKNOWN if value is None else _state_as(self._device_class, value, entry)
            return SENSOR, {"device_class": self._device_class}, state
        if value is not None:
            value = self._as_declared(value)
            self._learn(value, entry)
        platform, config = self._announcement()
        return platform, config, _state(value, entry, platform, is_numeric=bool(config))

    def recall(self, platform: str, payload: bytes) -> bool:
        """Adopt a config of an earlier run, unless this run knows better."""
        if self._sort or self._recalled or self._device_class in classes.NOT_NUMERIC:
            return False
        config = trusted_part(payload, is_binary=platform == BINARY)
        if config is None or not self._may_be(platform):
            return False
        if config or platform == BINARY:
            self._recalled = platform, config
            self._measure.unit = config.get("unit_of_measurement", "")
            self._measure.places = config.get("suggested_display_precision")
        return True

    def _may_be(self, platform: str) -> bool:
        if self._device_class in classes.ONLY_BINARY:
            return platform == BINARY
        is_open = not self._device_class or self._device_class in classes.BINARY_OR_NUMERIC
        return platform == SENSOR or (is_open and not self._state_class)

    def _as_declared(self, value: float | str) -> float | str:
        """Only a declared class makes a number or a flag of text."""
        flag = _FLAGS.get(str(value).strip().lower(), str(value))
        if not self._may_be(SENSOR):
            return flag
        if isinstance(value, bool):
            return value if self._may_be(BINARY) else int(value)
        if not (isinstance(value, str) and (self._device_class or self._state_class)):
            return value
        if len(ways := shown_in(value)) == 1:
            return ways[0].figure if ways[0].places else int(ways[0].figure)
        return flag if self._may_be(BINARY) and self._sort != "number" else value

    def _learn(self, value: float | str, entry: Entry) -> None:
        is_declared = bool(self._device_class or self._state_class)
        if isinstance(value, bool):
            self._sort = "binary"
        elif not isinstance(value, str):
            if entry.get("scaled"):
                self._measure = Measure()
            else:
                self._measure.learn(entry["text"], value)
            is_sure = self._sort == "number" or is_declared or self._measure.unit
            self._sort = "number" if is_sure or not entry.get("numeral") else "numeral"
        elif self._sort in (None, "numeral") and not is_declared:
            self._sort, self._measure = "text", Measure()

    def _announcement(self) -> tuple[str, Config]:
        device_class, state_class = self._device_class, self._state_class
        is_binary = self._sort == "binary" or not self._may_be(SENSOR)
        if self._sort is None and self._recalled:
            platform, old = self._recalled
            is_binary = platform == BINARY
            if state_class is None and device_class in (None, old.get("device_class")):
                state_class = old.get("state_class", "")
            if device_class is None:
                device_class = old.get("device_class", "")
        elif self._sort in (None, "text") and not (device_class or state_class):
            return SENSOR, {}
        if is_binary:
            return BINARY, {"device_class": device_class} if device_class else {}
        config: Config = classes.numeric_config(self._measure.unit, device_class, state_class)
        if self._measure.unit and self._measure.places is not None:
            config["suggested_display_precision"] = self._measure.places
        return SENSOR, config


def _typed_value(entry: Entry) -> float | str | None:
    value = None if entry["value"] is None else entry.get("typed", entry["value"])
    if not isinstance(value, int | float):
        return None if value is None else str(value)
    with suppress(OverflowError):
        return value if math.isfinite(value) else None
    return None


def _state(value: float | str | None, entry: Entry, platform: str, *, is_numeric: bool) -> str:
    if isinstance(value, bool):
        return "ON" if value else "OFF"
    if value is None or platform == BINARY:
        return UNKNOWN
    if isinstance(value, str):
        return UNKNOWN if is_numeric else clipped(entry["text"])
    written = str(entry["value"])  # It has a Decimal's own digits.
    return (
        written
        if len(written) <= LONGEST_STATE and _PLAIN_NUMBER.fullmatch(written)
        else str(value)
    )


def _state_as(device_class: str, value: float | str, entry: Entry) -> str:
    if device_class == "enum":
        return clipped(str(entry["value"]))
    with suppress(ValueError, OverflowError, OSError):
        is_text = isinstance(value, str) and not _PLAIN_NUMBER.fullmatch(value)
        when = (
            datetime.fromisoformat(str(value)) if is_text else datetime.fromtimestamp(float(value))
        )
        if device_class == "date":
            return when.date().isoformat()
        return (when if when.tzinfo else when.astimezone()).isoformat()
    return UNKNOWN

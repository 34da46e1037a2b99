"""What can be taken from a sensor's retained config, which anyone on the broker may have sent."""

import json
import re
from collections.abc import Callable
from typing import Any

from lcdui._remote.mqtt import classes
from lcdui._remote.mqtt.units import LONGEST_UNIT

Checks = dict[str, Callable[[Any], object]]

_LARGEST_CONFIG = 65_536  # Bytes.
_OF_A_BINARY_SENSOR: Checks = {
    "device_class": lambda name: name in (*classes.ONLY_BINARY, *classes.BINARY_OR_NUMERIC)
}
_OF_A_SENSOR: Checks = {
    "unit_of_measurement": lambda unit: (
        isinstance(unit, str) and 0 < len(unit) <= LONGEST_UNIT and unit.isprintable()
    ),
    "device_class": lambda name: (
        isinstance(name, str)
        and re.fullmatch(r"[a-z][a-z0-9_]{1,40}", name)
        and name not in classes.ONLY_BINARY
    ),
    "state_class": lambda name: name in classes.STATE_CLASSES,
    "suggested_display_precision": lambda places: type(places) is int and 0 <= places <= 20,
}


def trusted_part(payload: bytes, *, is_binary: bool) -> dict[str, Any] | None:
    """None if it is no config at all."""
    try:
        config = json.loads(payload) if len(payload) <= _LARGEST_CONFIG else None
    except (ValueError, RecursionError):
        return None
    if not isinstance(config, dict):
        return None
    checks = _OF_A_BINARY_SENSOR if is_binary else _OF_A_SENSOR
    return {name: config[name] for name, fits in checks.items() if fits(config.get(name))}

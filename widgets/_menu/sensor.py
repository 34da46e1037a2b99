"""What a reading tells Home Assistant besides its text. A plain menu never imports it."""

import math
from contextlib import suppress
from decimal import Decimal
from enum import Enum
from numbers import Integral, Real
from typing import Any

from lcdui.toolkit import suggest
from lcdui.widgets._arguments import require_text

# As in Home Assistant 2026.12.
STATE_CLASSES = ("measurement", "measurement_angle", "total", "total_increasing")
NUMERIC = (
    *("absolute_humidity", "apparent_power", "aqi", "area", "atmospheric_pressure", "battery"),
    *("blood_glucose_concentration", "carbon_dioxide", "carbon_monoxide", "conductivity"),
    *("current", "data_rate", "data_size", "distance", "duration", "energy", "energy_distance"),
    *("energy_storage", "frequency", "gas", "humidity", "illuminance", "irradiance", "moisture"),
    *("monetary", "nitrogen_dioxide", "nitrogen_monoxide", "nitrous_oxide", "ozone", "ph", "pm1"),
    *("pm10", "pm25", "pm4", "power", "power_factor", "precipitation", "precipitation_intensity"),
    *("pressure", "radon", "reactive_energy", "reactive_power", "signal_strength"),
    *("sound_pressure", "speed", "sulphur_dioxide", "temperature", "temperature_delta"),
    *("volatile_organic_compounds", "volatile_organic_compounds_parts", "voltage", "volume"),
    *("volume_flow_rate", "volume_storage", "water", "weight", "wind_direction", "wind_speed"),
)
NOT_NUMERIC = ("date", "enum", "timestamp", "uptime")
BINARY = (
    *("battery", "battery_charging", "carbon_monoxide", "cold", "connectivity", "door"),
    *("garage_door", "gas", "glass_break", "heat", "light", "lock", "moisture", "motion", "moving"),
    *("occupancy", "opening", "plug", "power", "presence", "problem", "running", "safety", "smoke"),
    *("sound", "tamper", "update", "vibration", "window"),
)
_CHOICES = {
    "device_class": sorted({*NUMERIC, *NOT_NUMERIC, *BINARY}),
    "state_class": list(STATE_CLASSES),
}


def checked_classes(label: str, **given: str | None) -> dict[str, str]:
    classes = {name: each for name, each in given.items() if each is not None}
    for name, each in classes.items():
        role = f"the {name} of {label!r}"
        if require_text(each, role) and each not in _CHOICES[name]:
            raise ValueError(f"{role} cannot be {each!r}; {suggest(each, _CHOICES[name])}")
    if classes.get("state_class") and (kind := classes.get("device_class")) and kind not in NUMERIC:
        raise ValueError(f"the device_class {kind!r} of {label!r} takes no state_class; remove one")
    return classes


def typed_fields(raw: Any) -> dict[str, Any]:
    """For a flag or a number that an entry's `value` has as text. `typed` is None for a NaN."""
    if type(raw) is int or (type(raw) is float and math.isfinite(raw)) or isinstance(raw, Enum):
        return {}
    if getattr(type(raw), "dtype", None) is not None and getattr(raw, "shape", None) == ():
        raw = raw.item()  # NumPy's bool is no bool.
    if isinstance(raw, bool):
        return {"typed": raw}
    if not isinstance(raw, Real | Decimal):
        return {}
    number = None
    with suppress(OverflowError, ValueError):
        if math.isfinite(raw):
            number = int(raw) if isinstance(raw, Integral) else float(raw)
    return {"typed": number} | ({"numeral": True} if isinstance(raw, Decimal) else {})

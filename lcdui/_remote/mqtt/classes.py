"""Home Assistant's device and state classes: which a unit implies, and which go together."""

from lcdui._remote.mqtt.units import spelt_for

STATE_CLASSES = ("measurement", "measurement_angle", "total", "total_increasing")
NOT_NUMERIC = ("date", "enum", "timestamp", "uptime")
BINARY_OR_NUMERIC = ("battery", "carbon_monoxide", "gas", "moisture", "power")
ONLY_BINARY = (
    *("battery_charging", "cold", "connectivity", "door", "garage_door", "glass_break", "heat"),
    *("light", "lock", "motion", "moving", "occupancy", "opening", "plug", "presence", "problem"),
    *("running", "safety", "smoke", "sound", "tamper", "update", "vibration", "window"),
)

_UNITS_BEYOND_DOUBT = {
    "temperature": ("°C", "°F"),
    "power": ("W", "kW"),
    "energy": ("Wh", "kWh", "MWh"),
    "voltage": ("mV", "V"),
    "current": ("mA", "A"),
    "frequency": ("Hz", "kHz", "MHz", "GHz"),
    "illuminance": ("lx",),
    "signal_strength": ("dBm",),
    "duration": ("ms", "s", "min", "h"),
    "volume_flow_rate": ("L/min",),
    "weight": ("kg",),  # A g may be an acceleration.
    "data_size": ("B", "kB", "MB", "GB", "TB", "KiB", "MiB", "GiB", "TiB"),
}
_CLASS_OF_UNIT = {unit: name for name, units in _UNITS_BEYOND_DOUBT.items() for unit in units}
_TOTALS = ("total_increasing", "total")
_ALLOWED = {  # The usual one is first. Any other class allows at least measurement.
    **dict.fromkeys(["energy", "reactive_energy", "gas", "volume", "water"], _TOTALS),
    **dict.fromkeys(["data_size", "duration", "weight"], ("measurement", *_TOTALS)),
    "monetary": ("total",),
    "wind_direction": ("measurement_angle",),
}


def numeric_config(unit: str, device_class: str | None, state_class: str | None) -> dict[str, str]:
    """A class that is None has not been declared, and an empty one has been declined."""
    if device_class is None:
        device_class = _CLASS_OF_UNIT.get(unit, "")
        if state_class and state_class not in _allowed_by(device_class):
            device_class = ""
    if state_class is None:
        state_class = _allowed_by(device_class)[0]
    if device_class:
        unit = spelt_for(device_class, unit)
    if state_class == "measurement_angle" and unit != "°":
        state_class = ""  # Home Assistant would refuse the entity.
    config = {"unit_of_measurement": unit, "device_class": device_class, "state_class": state_class}
    return {name: each for name, each in config.items() if each}


def _allowed_by(device_class: str) -> tuple[str, ...]:
    return _ALLOWED.get(device_class, ("measurement",))

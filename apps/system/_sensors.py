"""Find the processor's temperature among the thermal zones and hwmon chips in /sys."""

import re
from collections.abc import Iterator
from pathlib import Path

_PROCESSOR = re.compile(r"cpu|soc|x86_pkg|coretemp|k8temp|k10temp|zenpower|via_cputemp")
# The whole chip. Tdie is before Tctl, which on some Ryzens is raised to drive the fans harder.
_WHOLE_CHIP = ("package id", "physical id"), ("tdie",), ("tctl",)


def processor_celsius(root: Path) -> float | None:
    """It stops at the first source that answers, since some chips are slow to read."""
    for sensors in _sources(root):
        if readings := [each for each in map(_celsius, sensors) if each is not None]:
            return max(readings)
    return None


def _sources(root: Path) -> Iterator[list[Path]]:
    """Groups of sensors, the most trusted first. The hottest of a group counts."""
    zones = sorted(root.glob("sys/class/thermal/thermal_zone*"))
    yield from ([zone / "temp"] for zone in zones if _PROCESSOR.match(_word(zone / "type")))
    chips = sorted(root.glob("sys/class/hwmon/hwmon*"))
    own = _labels([chip for chip in chips if _PROCESSOR.match(_word(chip / "name"))])
    for beginnings in _WHOLE_CHIP:
        yield [sensor for sensor, label in own.items() if label.startswith(beginnings)]
    yield list(own)
    # The board's own sensor at the socket. It still beats ACPI's zone, which is often a constant.
    yield from ([sensor] for sensor, label in _labels(chips).items() if label.startswith("cpu"))
    yield from ([zone / "temp"] for zone in zones)


def _labels(chips: list[Path]) -> dict[Path, str]:
    sensors = (sensor for chip in chips for sensor in sorted(chip.glob("temp*_input")))
    return {each: _word(each.with_name(each.name.replace("input", "label"))) for each in sensors}


def _word(path: Path) -> str:
    try:
        return path.read_text("ascii", "replace").strip().lower()
    except OSError:
        return ""


def _celsius(sensor: Path) -> float | None:
    try:
        return int(_word(sensor)) / 1000
    except ValueError:
        return None

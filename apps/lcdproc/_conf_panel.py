"""What a driver's section of LCDd.conf comes to, and the lines that several drivers share."""

from collections.abc import Mapping
from dataclasses import dataclass

from lcdui.apps.lcdproc._conf_file import Section, UnreadableError, per_mille, whole


@dataclass
class Panel:
    options: list[str]  # The parts of its spec, starting with the kind.
    key_names: Mapping[str, str] | None = None  # What clients call each key. None has no `keys=`.
    times_keys: bool = False  # It tells a long press from a short one, and so has `hold=`.
    is_light_fixed: bool = False  # LCDd would never switch it.
    charset: str | None = None  # What the section expects clients to send.


def port(section: Section) -> str:
    return f"port={section.get('Device', _device, '/dev/lcd')}"


def speed(section: Section, *rates: int) -> list[str]:
    """With `rates`, LCDd knows only those. The spec's default is always the driver's own."""

    def read(text: str) -> int:
        baud = whole(text)
        if rates and baud not in rates:
            raise UnreadableError(f"give {' or '.join(map(str, rates))}")
        return baud

    return [f"baud={baud}"] if (baud := section.get("Speed", read, 0)) else []


def contrast(section: Section, usual: int, most: int) -> str:
    return f"contrast={section.get('Contrast', per_mille, usual) * most // 1000}"


def brightness(section: Section, usual: tuple[int, int] = (1000, 0)) -> list[str]:
    on = section.get("Brightness", per_mille, usual[0])
    off = section.get("OffBrightness", per_mille, usual[1])
    return [f"brightness={on / 1000}", f"off_brightness={off / 1000}"]


def _device(text: str) -> str:
    if not text or set(text) & set(",;"):
        raise ValueError("give a serial port, such as /dev/ttyUSB0")
    return text

"""The connections of [hd44780] in which the file says which pin is which: I2C and GPIO."""

import re
from contextlib import suppress
from enum import Flag, auto
from pathlib import Path

from lcdui.apps.lcdproc._conf_file import Section, flag, whole

_SYSFS = Path("/sys/class/gpio")
_HEADER, _OFFSETS = range(28), range(0x10000)
# For each of a spec's pins: LCDd's name, and its default as an I2C port's bit and on a Pi.
_PINS = {
    "rs": ("RS", 4, 7),
    "e": ("EN", 6, 8),
    "d4": ("D4", 0, 25),
    "d5": ("D5", 1, 24),
    "d6": ("D6", 2, 23),
    "d7": ("D7", 3, 18),
}


class Light(Flag):
    """What the file's `Backlight` lines let LCDd use."""

    SWITCH = auto()  # The connection's: a pin, a bit or a command.
    OWN = auto()  # The controller's instructions.


def i2c(section: Section, light: Light) -> list[str]:
    bits = {
        pin: section.get(f"i2c_line_{name}", _bit, str(bit))
        for pin, (name, bit, _) in _PINS.items()
    }
    for pin, name, bit in (("rw", "RW", "5"), ("backlight", "BL", "7")):
        bits[pin] = section.get(f"i2c_line_{name}", _bit, "none" if bit in bits.values() else bit)
    # With no light to switch, LCDd leaves the bit high, which is therefore "on" for good.
    is_high = section.get("BacklightInvert", flag, False) or Light.SWITCH not in light
    if light is Light.OWN:
        bits["backlight"] = "none"  # Such a bit stays low.
    pins = (f"{pin}={bit}" for pin, bit in bits.items())
    return ["pcf8574", *_on_a_bus(section, 0), *pins, f"backlight_low={'off' if is_high else 'on'}"]


def piplate(section: Section, light: Light) -> list[str]:
    return ["mcp23017", *_on_a_bus(section, 1)]


def raspberrypi(section: Section, light: Light) -> list[str]:
    usual = {name: gpio for name, _, gpio in _PINS.values()} | {"EN2": 22, "BL": 17}
    return _gpio(section, _pins(section, light, usual), _HEADER)


def gpiod(section: Section, light: Light) -> list[str]:
    if not (chip := section.get("gpiochip", _chip, "")):
        raise ValueError("its section needs gpiochip, such as /dev/gpiochip0")
    pins = _pins(section, light, {}) | _read_write_pin(section)
    return [*_gpio(section, pins, _OFFSETS), f"chip={chip}"]


def sysfs(section: Section, light: Light) -> list[str]:
    """Its numbers run through all the computer's chips, and a spec's are those on one."""
    pins = _pins(section, light, {}) | _read_write_pin(section)
    needed = {number for pin, number in pins.items() if pin != "backlight"}
    every_chip = _numbered_chips()
    chips = [(label, lines) for label, lines in every_chip if needed & set(lines)]
    if not chips and needed <= set(_HEADER):
        return _gpio(section, pins, _HEADER)  # A Pi's header was numbered from 0 until Linux 6.6.
    for label, lines in chips:
        is_named_alone = [each for each, _ in every_chip].count(label) == 1
        if is_named_alone and needed <= set(lines):
            return [*_gpio(section, pins, lines), f"chip={_chip(label)}"]
    raise ValueError(f"its pins are not those of one chip in {_SYSFS}")


def _pins(section: Section, light: Light, usual: dict[str, int]) -> dict[str, int]:
    names = {pin: name for pin, (name, _, _) in _PINS.items()}
    names |= {"e2": "EN2"} if any("," in line.value for line in section.all("vspan")) else {}
    names |= {"backlight": "BL"} if Light.SWITCH in light else {}
    pins = {}
    for pin, name in names.items():
        if (number := section.get(f"pin_{name}", whole, usual.get(name, -1))) >= 0:
            pins[pin] = number
        elif pin != "backlight":  # Without that one, LCDd goes on.
            raise ValueError(f"its section needs pin_{name}")
    section.needless("pin_EN2", "pin_BL")
    return pins


def _read_write_pin(section: Section) -> dict[str, int]:
    return {"rw": number} if (number := section.get("pin_RW", whole, -1)) >= 0 else {}


def _gpio(section: Section, pins: dict[str, int], lines: range) -> list[str]:
    """`lines` has the numbers that the file may use for the chip's lines."""
    light = pins.get("backlight")
    if light is not None and (light not in lines or [*pins.values()].count(light) > 1):
        del pins["backlight"]  # As LCDd does, it goes on without.
        for line in section.all("pin_BL") or section.all("Backlight"):
            line.problem = f"the light cannot have GPIO {light}; give pin_BL a free one"
    held_low = ["write_only"] if "rw" in pins else []
    return ["gpio", *(f"{pin}={number - lines.start}" for pin, number in pins.items()), *held_low]


def _numbered_chips() -> list[tuple[str, range]]:
    chips = []
    for folder in _SYSFS.glob("gpiochip*"):
        with suppress(OSError, ValueError):  # It has just been unplugged.
            base, count = (int((folder / name).read_text()) for name in ("base", "ngpio"))
            chips.append(((folder / "label").read_text().strip(), range(base, base + count)))
    return chips


def _chip(text: str) -> str:
    if not text or set(text) & set(",;"):
        raise ValueError("give a GPIO chip, such as /dev/gpiochip0")
    return text


def _on_a_bus(section: Section, usual_bus: int) -> list[str]:
    bus, address = section.get("Device", _bus, usual_bus), section.get("Port", _address, None)
    if address is None:
        raise ValueError("its section needs the I2C address, such as Port=0x27")
    return [f"bus={bus}", f"address={address:#04x}"]


def _bus(text: str) -> int:
    if not (device := re.fullmatch(r"/dev/i2c[-/]([0-9]{1,3})", text)):
        raise ValueError("give an I2C bus, such as /dev/i2c-1")
    return int(device[1])


def _address(text: str) -> int:
    if (address := whole(text)) not in range(0x80):  # LCDd takes bit 7 to mean a PCA9554.
        raise ValueError("give a 7-bit address, such as 0x27; a PCA9554 is not supported")
    return address


def _bit(text: str) -> str:
    if (mask := whole(text)) not in range(0x100) or mask.bit_count() > 1:
        raise ValueError("give a mask with one bit set, from 0x01 to 0x80")
    return str(mask.bit_length() - 1) if mask else "none"

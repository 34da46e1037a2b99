"""From a driver's section of LCDd.conf to a display spec. What a section omits is as in LCDd.

A further driver is one entry in `DRIVERS`, and a further connection one in `_CONNECTIONS`.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from lcdui.apps.lcdproc import _conf_serial
from lcdui.apps.lcdproc._conf_file import Section, flag, size, whole


class Panel(NamedTuple):
    spec: str
    charset: str | None = None  # What the section expects clients to send.


_CHARMAPS = {
    "hd44780_default": ("a00", None),
    "hd44780_euro": ("a02", None),
    "sed1278f_0b": ("european", None),
    "hd44780_koi8_r": ("cyrillic", "koi8-r"),
    "hd44780_cp1251": ("cyrillic", "cp1251"),
    "hd44780_8859_5": ("cyrillic", "iso8859-5"),
}
# For each of a spec's pins: LCDd's name, and its default as an I2C port's bit and as a GPIO.
_PINS = {
    "rs": ("RS", 4, 7),
    "e": ("EN", 6, 8),
    "d4": ("D4", 0, 25),
    "d5": ("D5", 1, 24),
    "d6": ("D6", 2, 23),
    "d7": ("D7", 3, 18),
}


def _hd44780(section: Section) -> Panel:
    if not section.all("ConnectionType"):
        raise ValueError("with no ConnectionType it is on a parallel port, which is not supported")
    wiring = _CONNECTIONS[section.get("ConnectionType", _connection, "")](section)
    rom, charset = section.try_get("CharMap", _charmap, _CHARMAPS["hd44780_default"])
    options = [wiring, "size={}x{}".format(*section.get("Size", size, (20, 4)))]
    options += [f"rom={rom}"] if rom != "a00" else []
    if (seconds := section.try_get("RefreshDisplay", whole, 0)) > 0:
        options.append(f"refresh={seconds}")
    section.needless("DelayMult", "DelayBus", "Speed")
    section.fixed_on("Lastline", "glyphs always have 8 rows")
    section.fixed_off("KeepAliveDisplay", "use RefreshDisplay")
    section.fixed_off("OutputPort", "lcdui drives no outputs")
    section.fixed_off("ExtendedMode", "name the panel's controller in --display")
    if not wiring.startswith(("ezio", "los-panel")):
        _pass_over_keys(section, wiring)
    return Panel(",".join(options), charset)


def _pass_over_keys(section: Section, wiring: str) -> None:
    has_keys = section.try_get("Keypad", flag, False)
    if not wiring.startswith("mcp23017"):  # The plate's buttons work as they are.
        section.fixed_off("Keypad", "name the keys in --input")
    for line in section.lines:
        if line.key.startswith(("keymatrix_", "keydirect_")):
            line.problem = "lcdui's keys have fixed names" if has_keys else None


def _i2c(section: Section) -> str:
    bits = {
        pin: section.get(f"i2c_line_{name}", _bit, str(bit))
        for pin, (name, bit, _) in _PINS.items()
    }
    for pin, name, bit in (("rw", "RW", "5"), ("backlight", "BL", "7")):
        bits[pin] = section.get(f"i2c_line_{name}", _bit, "none" if bit in bits.values() else bit)
    section.needless("Backlight")
    low = "off" if section.get("BacklightInvert", flag, False) else "on"
    pins = ",".join(f"{pin}={bit}" for pin, bit in bits.items())
    return f"pcf8574,{_on_a_bus(section)},{pins},backlight_low={low}"


def _piplate(section: Section) -> str:
    section.needless("Backlight")
    return f"mcp23017,{_on_a_bus(section)}"


def _raspberrypi(section: Section) -> str:
    pins = {pin: section.get(f"pin_{name}", whole, gpio) for pin, (name, _, gpio) in _PINS.items()}
    if section.get("vspan", _is_two_halves, False):
        pins["e2"] = section.get("pin_EN2", whole, 22)
    if section.get("Backlight", _has_light_pin, False):
        pins["backlight"] = section.get("pin_BL", whole, 17)
    section.needless("Port", "Device", "pin_EN2", "pin_BL")
    return ",".join(["gpio", *(f"{pin}={gpio}" for pin, gpio in pins.items())])


_CONNECTIONS: dict[str, Callable[[Section], str]] = {
    "i2c": _i2c,
    "piplate": _piplate,
    "raspberrypi": _raspberrypi,
    "ezio": _conf_serial.ezio,
    "los-panel": _conf_serial.los_panel,
}
# By the driver's name in lower case. Each raises ValueError if it cannot give a spec.
DRIVERS: dict[str, Callable[[Section], Panel]] = {
    "hd44780": _hd44780,
    "mtxorb": lambda section: Panel(_conf_serial.matrix_orbital(section)),
    "cfontzpacket": lambda section: Panel(_conf_serial.crystalfontz(section)),
    "icp_a106": lambda section: Panel(_conf_serial.icp(section)),
}


def _connection(text: str) -> str:
    if text.lower() not in _CONNECTIONS:
        raise ValueError(f"this connection is not supported, only {', '.join(_CONNECTIONS)}")
    return text.lower()


def _charmap(text: str) -> tuple[str, str | None]:
    if text.lower() not in _CHARMAPS:
        raise ValueError("lcdui has no table for this ROM; give one as rom= in --display")
    return _CHARMAPS[text.lower()]


def _on_a_bus(section: Section) -> str:
    bus, address = section.get("Device", _bus, None), section.get("Port", _address, None)
    if bus is None or address is None:
        raise ValueError("its section needs both Device and Port")
    return f"bus={bus},address={address:#04x}"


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


def _is_two_halves(text: str) -> bool:
    if (spans := text.replace(" ", "")) not in ("1", "2", "4", "2,2"):
        raise ValueError("lcdui drives one panel, or the two halves of a 40x4")
    return spans == "2,2"


def _has_light_pin(text: str) -> bool:
    """Versions after 0.5.9 have words for it."""
    return text.lower() != "none" and (text.lower() == "external" or flag(text))

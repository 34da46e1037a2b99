"""What the datasheets have to say about a dark panel, and about 5 V."""

from lcdui.hardware import (
    GPIO,
    MCP23008,
    MCP23017,
    PCF8574,
    RW1063,
    RW1063SPI,
    CharLCD,
    DisplaySpec,
)
from lcdui.plugins import DisplayKind

NOTHING_ANSWERS = (
    "nothing answers at any address that a panel may have; check its power and ground, "
    "SDA (header pin 3) and SCL (pin 5)"
)
CHIP_SELECT = "A Midas I2C module answers only with its pin 12 (CSB) tied to ground."
NOT_ON_I2C = (
    "A panel on GPIO or SPI cannot be found by looking. Name it, as in "
    "`lcdui doctor --display gpio,rs=25,e=24,d4=23,d5=17,d6=18,d7=22`. Nor can the front "
    "panel of a firewall or a NAS: try ezio,port=/dev/ttyS1 or qnap,port=/dev/ttyS1."
)
_TRIMMER = (
    "Turn the contrast trimmer slowly from end to end. Lit but blank is nearly always contrast; "
    "one row of solid blocks means that the panel has power but has not been started."
)
_CONTRAST = {
    "lcd2usb": "Its contrast is set in software: try contrast= from 150 to 255.",
    "st7032": "Its contrast is set in software: try contrast= from 20 to 50, and volts=5 on 5 V.",
    "us2066": "An OLED has no trimmer. On a 5 V supply add volts=5.",
    "ws0010": "An OLED has no trimmer, so check its power and each wire.",
    "aip31068": "Its backlight is a chip of its own: add board=grove, waveshare or dfrobot.",
}
_OTHERS = {
    range(0x20, 0x28): "a relay board or another port expander",
    range(0x38, 0x3C): "a port expander or a sensor",
    range(0x3C, 0x40): "a graphic OLED or a port expander",
}


def something_else(address: int) -> str:
    return next(words for addresses, words in _OTHERS.items() if address in addresses)


def size(spec: DisplaySpec) -> str:
    if isinstance(spec, CharLCD):
        return "give them as the overlay's display_width and display_height, and as size="
    if isinstance(spec, DisplayKind):
        return "give size="
    return "give size=, with offsets= if the panel's datasheet has unusual row addresses"


def contrast(spec: DisplaySpec) -> str:
    if isinstance(spec, CharLCD):
        return f"{_TRIMMER} The kernel cannot tell if a wire is loose, so check the overlay's pins."
    if isinstance(spec, DisplayKind) and spec.kind not in _CONTRAST:
        rate = " Wrong characters mean a wrong baud= or the wrong kind." * hasattr(spec, "baud")
        return f"If it is blank, check its power, its cable and its contrast.{rate}"
    if isinstance(spec, GPIO | RW1063 | RW1063SPI) and spec.kind not in _CONTRAST:
        return f"{_TRIMMER} The panel's pin 3 needs that trimmer, of 10 to 20 kΩ."
    return _CONTRAST.get(spec.kind, _TRIMMER)


def backlight(spec: DisplaySpec) -> str:
    if isinstance(spec, CharLCD):
        return "For the backlight, check its jumper, and that the overlay has the right pin_bl."
    if isinstance(spec, DisplayKind):
        return "Its light may have been saved as off, or may not be one that can be switched."
    if spec.kind == "aip31068":
        return _CONTRAST[spec.kind]
    inverted = ", or try backlight_low" if hasattr(spec, "backlight_low") else ""
    return f"For the backlight, check its jumper and the panel's pins 15 and 16{inverted}."


def voltage(spec: DisplaySpec) -> str:
    if isinstance(spec, DisplayKind):
        return (
            "A Pi's pins take only 3.3 V. If the panel is wired to them, mind its signals' level."
        )
    if isinstance(spec, PCF8574 | MCP23008 | MCP23017):
        return (
            "Most panels need 5 V to show anything, and a Pi's pins take only 3.3 V. A 5 V "
            "backpack usually pulls SDA and SCL above that, so put a level shifter between them."
        )
    if isinstance(spec, GPIO):
        return (
            "A 5 V panel accepts the Pi's 3.3 V signals, but damages the pins if it drives them. "
            "Tie R/W (pin 5) to ground, unless the panel runs at 3.3 V or is level-shifted."
        )
    return (
        "A Pi's pins take only 3.3 V. On a 5 V module, see that nothing pulls a signal up to 5 V."
    )

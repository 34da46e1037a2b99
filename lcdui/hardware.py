"""Hardware specs as typed objects. `str()` of one gives the text that parses back into it."""

from lcdui._specs.displays import (
    GPIO,
    MCP23008,
    MCP23017,
    PCF8574,
    RW1063,
    RW1063SPI,
    ST7032,
    US2066,
    WS0010,
    AiP31068,
    parse_display,
)
from lcdui._specs.inputs import Buttons, Encoder, Evdev, InputSpec, Keypad, parse_input
from lcdui._specs.panel import DisplaySpec
from lcdui._specs.spec import check_pins
from lcdui._survey import Survey

__all__ = [
    "GPIO",
    "MCP23008",
    "MCP23017",
    "PCF8574",
    "RW1063",
    "RW1063SPI",
    "ST7032",
    "US2066",
    "WS0010",
    "AiP31068",
    "Buttons",
    "DisplaySpec",
    "Encoder",
    "Evdev",
    "InputSpec",
    "Keypad",
    "Survey",
    "check_pins",
    "parse_display",
    "parse_input",
]

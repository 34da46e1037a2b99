"""From steps to the levels on a panel's pins. Everything here blocks, so it runs in a worker."""

from lcdui._controller.panel import Panel
from lcdui._specs import displays
from lcdui._specs.panel import DisplaySpec
from lcdui._wiring.board import Board
from lcdui._wiring.control_byte import ControlByteLink
from lcdui._wiring.expanders import MCP23008Link, MCP23017Link, PCF8574Link
from lcdui._wiring.gpio import GPIOLink
from lcdui._wiring.link import Link
from lcdui._wiring.spi import SPILink


def link_for(spec: DisplaySpec, panel: Panel, board: Board) -> Link:
    match spec:
        case displays.PCF8574():
            return PCF8574Link(spec, spec._layout(), panel, board)
        case displays.MCP23008():
            return MCP23008Link(spec, spec._layout(), panel, board)
        case displays.MCP23017():
            return MCP23017Link(spec, panel, board)
        case displays.NativeI2C():
            return ControlByteLink(spec, panel, board)
        case displays.RW1063SPI():
            return SPILink(spec, panel, board)
        case displays.GPIO():
            return GPIOLink(spec, panel, board)
    raise TypeError(f"{type(spec).__name__} is not a wiring; use one of its subclasses")

"""From steps to the levels on a panel's pins. Everything here blocks, so it runs in a worker."""

from typing import TYPE_CHECKING, cast

from lcdui._controller.panel import Panel
from lcdui._specs.panel import DisplaySpec
from lcdui._wiring.board import Board
from lcdui._wiring.link import Link

if TYPE_CHECKING:
    from lcdui._specs import backpacks, native, pinned


def link_for(spec: DisplaySpec, panel: Panel, board: Board) -> Link:
    """It goes by the kind's name, so that no other wiring's spec or link is imported."""
    match getattr(spec, "kind", None):
        case "pcf8574":
            from lcdui._wiring.pcf8574 import PCF8574Link

            return PCF8574Link(cast("backpacks.PCF8574", spec), panel, board)
        case "mcp23008":
            from lcdui._wiring.mcp import MCP23008Link

            spec = cast("backpacks.MCP23008", spec)
            return MCP23008Link(spec, spec._layout(), panel, board)
        case "mcp23017":
            from lcdui._wiring.mcp import MCP23017Link

            return MCP23017Link(cast("backpacks.MCP23017", spec), panel, board)
        case "rw1063" | "aip31068" | "st7032" | "us2066":
            from lcdui._wiring.control_byte import ControlByteLink

            return ControlByteLink(cast("native.NativeI2C", spec), panel, board)
        case "rw1063-spi":
            from lcdui._wiring.spi import SPILink

            return SPILink(cast("pinned.RW1063SPI", spec), panel, board)
        case "gpio" | "ws0010":
            from lcdui._wiring.gpio import GPIOLink

            return GPIOLink(cast("pinned.GPIO", spec), panel, board)
    raise TypeError(f"{type(spec).__name__} is not a wiring; use one of its subclasses")

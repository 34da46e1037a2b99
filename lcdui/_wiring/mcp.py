"""The expanders that have registers: the MCP23008 and the MCP23017."""

from contextlib import suppress

from lcdui._controller.panel import Panel
from lcdui._specs.backpacks import MCP23017
from lcdui._specs.boards import ADAFRUIT_PLATE
from lcdui._wiring.board import Board
from lcdui._wiring.expanders import ExpanderLink
from lcdui._wiring.link import Light

# The MCP23008's registers, which are also the MCP23017's port A with BANK = 1.
IODIR, IPOL, IOCON, GPPU, GPIO = 0x00, 0x01, 0x05, 0x06, 0x09
PORT_B = 0x10
SEQOP, BANK = 0x20, 0x80
_IOCON_IN_BANK_0 = 0x0A


class MCP23008Link(ExpanderLink):
    _register = GPIO
    _port = 0

    def reset(self, *, in_use: bool) -> None:
        self._configure()
        super().reset(in_use=in_use)

    def _configure(self) -> None:
        # SEQOP keeps the register pointer still, so that bytes stream to the port.
        self._device.write_registers((IOCON, SEQOP), (IPOL, 0))

    def _release_data_lines(self) -> None:
        self._device.write_registers((self._port + IODIR, self._encoder.data_lines))

    def _drive_outputs(self) -> None:
        self._device.write_registers((self._port + IODIR, 0))


class MCP23017Link(MCP23008Link):
    """Adafruit's plate: the panel and blue on port B; red, green and five buttons on port A."""

    BUTTONS = ("select", "right", "down", "up", "left")  # From bit 0.
    _register = PORT_B + GPIO
    _port = PORT_B
    _BUTTON_PINS, _RED, _GREEN = 0x1F, 0x40, 0x80

    def __init__(self, spec: MCP23017, panel: Panel, board: Board) -> None:
        super().__init__(spec, ADAFRUIT_PLATE, panel, board)
        self._banked = False

    def _configure(self) -> None:
        # With BANK = 0 a stream would alternate between the ports. The first write selects
        # BANK = 0 from either state, so that the second finds IOCON.
        self._banked = True
        self._device.write_registers(
            (IOCON, 0),
            (_IOCON_IN_BANK_0, BANK | SEQOP),
            (GPIO, self._red_and_green()),
            (IODIR, 0xFF & ~(self._RED | self._GREEN)),
            (GPPU, self._BUTTON_PINS),
            (IPOL, 0),
            (PORT_B + IPOL, 0),
        )

    def set_light(self, light: Light) -> None:
        super().set_light(light)
        self._device.write_registers((GPIO, self._red_and_green()))

    def _is_lit(self) -> bool:
        return self._has_channel(2)

    def _has_channel(self, channel: int) -> bool:
        """Each colour is on or off, so it is on if it is a large part of the mixture."""
        level, color = self._light.level, self._light.color
        return level > 0 and color[channel] * 2 > max(color)

    def _red_and_green(self) -> int:
        return (not self._has_channel(0)) * self._RED | (not self._has_channel(1)) * self._GREEN

    def pressed(self) -> set[str]:
        bits = ~self._device.read(GPIO) & self._BUTTON_PINS
        # After a power cut that register is another one, which reads as every button down.
        if bits and self._device.read(IOCON) != BANK | SEQOP:
            return set()
        return {name for bit, name in enumerate(self.BUTTONS) if bits >> bit & 1}

    def close(self) -> None:
        if self._banked and self._bus is not None:
            with suppress(OSError):  # BANK = 1 outlives a program, and breaks other libraries.
                self._device.write_registers((IOCON, 0))
        super().close()

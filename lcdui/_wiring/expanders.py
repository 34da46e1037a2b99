"""What the panels behind an I2C port expander share."""

from collections.abc import Sequence

from lcdui._controller.instructions import Step
from lcdui._controller.panel import Panel
from lcdui._specs.boards import Layout
from lcdui._specs.i2c import I2CDisplay
from lcdui._wiring.board import Board
from lcdui._wiring.i2c import I2CLink
from lcdui._wiring.link import BURST_TIME, Light
from lcdui._wiring.nibbles import NibbleEncoder, mask


class ExpanderLink(I2CLink):
    _register: int | None = None  # Where the port's bytes are written.

    def __init__(self, spec: I2CDisplay, layout: Layout, panel: Panel, board: Board) -> None:
        super().__init__(spec, panel, board)
        self._use(layout)

    def _use(self, layout: Layout) -> None:
        self._layout = layout
        self.has_light = layout.backlight is not None
        self.cannot_read = "R/W is not wired to the expander" if layout.rw is None else None

    def _identify(self) -> Layout:
        """The layout of the board that has just answered."""
        return self._layout

    def open(self) -> None:
        super().open()
        if (layout := self._identify()) != self._layout:
            self._use(layout)
        header = 1 if self._register is None else 2
        self._encoder = NibbleEncoder(
            self._layout, self._chip.byte_time, self._shortest_byte, header
        )
        self.burst = max(1, int(BURST_TIME / (self._encoder.cost * self._longest_byte)))

    def send(self, steps: Sequence[Step]) -> None:
        for stream, wait in self._encoder.encode(steps):
            self._device.write(stream, register=self._register)
            if wait:
                self._board.sleep(wait)

    def reset(self, *, in_use: bool) -> None:
        encoder = self._encoder
        encoder.light = self._light_bit()
        # After power-on every pin is high, and lowering E alone ends that as a read, not a write.
        # A dead program or a failed write may have left E high too, with the rest at any level.
        rest = encoder.rs | encoder.rw | encoder.data_lines
        if not in_use and self._device.can_read:
            rest &= self._device.read(self._register)
        self._put(rest | encoder.light)
        self._drive_outputs()
        # The fall of E may have started any instruction.
        self._board.sleep(self._chip.byte_time if in_use else self._chip.clear_time)

    def set_light(self, light: Light) -> None:
        super().set_light(light)
        encoder = self._encoder
        encoder.light = self._light_bit()
        self._put(encoder.port & ~mask(self._layout.backlight) | encoder.light)

    def read(self, *, is_data: bool, controller: int) -> int:
        if self.cannot_read:  # With R/W grounded, the same pulses would write.
            return super().read(is_data=is_data, controller=controller)
        self._release_data_lines()
        return self._read(is_data, controller)

    def _read(self, is_data: bool, controller: int, before: bytes = b"") -> int:
        encoder = self._encoder
        byte = 0
        first, second, last = encoder.read(is_data, controller, opens_transfer=not before)
        for stream in (before + first, second):
            levels = self._device.exchange(stream, register=self._register)
            byte = byte << 4 | encoder.levels.index(levels & encoder.data_lines)
        self._device.write(last, register=self._register)
        self._drive_outputs()
        return byte

    def _put(self, port: int) -> None:
        self._device.write(bytes([port]), register=self._register)
        self._encoder.port = port

    def _is_lit(self) -> bool:
        return self._light.level > 0 and any(self._light.color)

    def _light_bit(self) -> int:
        return mask(self._layout.backlight) if self._is_lit() != self._layout.backlight_low else 0

    def _release_data_lines(self) -> None:
        """Let the panel drive the data lines."""

    def _drive_outputs(self) -> None:
        """Make every pin an output."""

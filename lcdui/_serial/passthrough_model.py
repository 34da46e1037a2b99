"""Emulated prefix-byte panels: a little firmware in front of an emulated HD44780.

None reads the driver's `Dialect`, so that a mistake in that table shows.
"""

from random import Random

from lcdui._compositor.glass import Glass
from lcdui._emulator.bench import Bench
from lcdui._emulator.cells import read_cells
from lcdui._emulator.controller import Controller
from lcdui._serial.model import Decoder, SerialModel
from lcdui._serial.passthrough import PassthroughKind
from lcdui._serial.passthrough_kinds import LosPanel

_ARDUINO_BOOT_TIME = 2.5
_EZIO_300_BITS = {"up": 0x01, "down": 0x02, "enter": 0x04, "escape": 0x08}


class PassthroughModel(SerialModel):
    """As it stands, a vdr-lcd. Others change `take_byte` or `take_instruction`."""

    data_lines = 4

    def __init__(self, spec: PassthroughKind, bench: Bench) -> None:
        super().__init__(spec, bench)
        self._wiring = spec._wiring()
        self._chip = Controller("hd44780", bench.complain)

    def power_on(self) -> None:
        super().power_on()
        self._chip.power_on(0.0)
        # The firmware must start a chip on four lines. One on eight may be left as it wakes.
        self._chip.on = self._chip.two_lines = self.data_lines == 4
        self.cgram = self._chip.cgram

    def decode(self) -> Decoder:
        while True:
            yield from self.take_byte((yield))

    def take_byte(self, byte: int) -> Decoder:
        """The first byte of a command, or one of data."""
        if byte == 0xFE:
            self.take_instruction((yield))
        else:
            self.pass_on(byte, is_data=True)

    def take_instruction(self, byte: int) -> None:
        if byte & 0xE0 == 0x20 and (8 if byte & 0x10 else 4) != self.data_lines:
            self.forbid(f"function set {byte:#04x} is wrong for {self.data_lines} data lines")
        self.pass_on(byte, is_data=False)

    def set_light(self, level: float) -> None:
        self.light = (level, level, level)

    def pass_on(self, byte: int, *, is_data: bool) -> None:
        self._chip.write(is_data, byte, self._chip.busy_until)  # The firmware waits for it.

    def glass(self) -> Glass:
        codes, cursor = read_cells([self._chip], self._wiring.places, self._wiring.two_lines)
        return Glass(codes, bytes(self._chip.cgram), cursor, self.light, self.panel)

    def noise(self, where: str | None, pick: Random) -> None:
        if where in (None, "cell"):
            self._chip.ddram[pick.choice(self._wiring.places)] ^= pick.randrange(1, 256)
        if where in (None, "glyph"):
            super().noise("glyph", pick)
        if where in (None, "mode"):
            self._chip.command(0x08 | pick.randrange(8), self.bench.time)


class LCDSerializerModel(PassthroughModel):
    data_lines = 8


class PertelianModel(PassthroughModel):
    data_lines = 8

    def take_instruction(self, byte: int) -> None:
        if byte in (0x02, 0x03):  # To the chip, both would be Home.
            self.set_light(float(byte == 0x03))
        else:
            super().take_instruction(byte)


class PICanLCDModel(PassthroughModel):
    data_lines = 8

    def take_byte(self, byte: int) -> Decoder:
        if byte == 0x11:
            self.take_instruction((yield))
        elif byte == 0x12:
            self.pass_on((yield), is_data=True)
        elif byte < 0x20:
            self.forbid(f"{byte:#04x} had no data prefix, so it was taken for a control code")
        else:
            self.pass_on(byte, is_data=True)


class VDRWakeupModel(PassthroughModel):
    host_has_finished = False

    def take_byte(self, byte: int) -> Decoder:
        self.host_has_finished = byte == 0xCF
        if byte == 0xC0:
            self.take_instruction((yield))
        elif byte in (0xC4, 0xC5):  # For every controller, and for the first.
            self.pass_on((yield), is_data=True)
        elif byte in (0xC8, 0xC9):
            self.set_light(float(byte == 0xC8))
        elif byte >> 4 != 0xC:
            self.pass_on(byte, is_data=True)
        elif not self.host_has_finished:
            self.forbid(f"{byte:#04x} had no data prefix, so it was taken for a command")


class LosPanelModel(PassthroughModel):
    spec: LosPanel

    def __init__(self, spec: LosPanel, bench: Bench) -> None:
        super().__init__(spec, bench)
        self.boot_time = min(spec.boot, _ARDUINO_BOOT_TIME)

    def opened(self) -> None:
        if self.boot_time:  # DTR resets it.
            self.power_on()

    def take_byte(self, byte: int) -> Decoder:
        if byte == 0xFD and self.spec.backlight:
            self.set_light((yield) / 255)
        else:
            yield from super().take_byte(byte)

    def key(self, name: str, down: bool) -> None:
        column, row = map(int, name.split("_"))
        if down:
            self.answer(bytes([0xFE, (column - 1) << 4 | 1 << row - 1]))


class EZIOModel(PassthroughModel):
    is_mute = False
    _state = 0xBF

    def take_instruction(self, byte: int) -> None:
        if byte != 0x06:
            super().take_instruction(byte)
        elif not self.is_mute:
            self.answer(bytes([0xFD, self._state]))

    def key(self, name: str, down: bool) -> None:
        bit = _EZIO_300_BITS[name]
        self._state = self._state & ~bit if down else self._state | bit

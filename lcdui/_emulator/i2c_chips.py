"""The devices that can sit on the emulated I2C bus."""

from collections.abc import Sequence

from lcdui._emulator.bench import NO_ACKNOWLEDGE, os_error
from lcdui._emulator.controller import Controller
from lcdui._emulator.parallel import ParallelBus
from lcdui._specs.boards import Layout
from lcdui._specs.light_chips import LightChip

RGB = tuple[float, float, float]
DARK, WHITE = (0.0, 0.0, 0.0), (1.0, 1.0, 1.0)


class I2CChip:
    """A device that acknowledges everything, and does nothing with it."""

    answers_reads = True

    def power_on(self, now: float) -> None:
        """Lose every register."""

    def start(self) -> None:
        """It was addressed for a write."""

    def write(self, byte: int, now: float) -> None:
        """A byte, at its acknowledge."""

    def read(self, now: float) -> int:
        return 0xFF


class Port:
    """Eight pins of an expander, wired to a panel."""

    def __init__(self, layout: Layout, buses: Sequence[ParallelBus]) -> None:
        self.levels = 0
        self._layout = layout
        self._buses = list(zip(buses, (layout.e, layout.e2), strict=False))
        self._lines = [
            0x0F | sum((levels >> bit & 1) << 4 + place for place, bit in enumerate(layout.data))
            for levels in range(256)
        ]

    @property
    def is_lit(self) -> bool:
        bit = self._layout.backlight
        return bit is None or _is_high(self.levels, bit) != self._layout.backlight_low

    def drive(self, levels: int, now: float) -> None:
        self.levels = levels
        rs, rw = _is_high(levels, self._layout.rs), _is_high(levels, self._layout.rw)
        for bus, e in self._buses:
            bus.set(rs, rw, _is_high(levels, e), self._lines[levels], now)

    def rise_with_supply(self, levels: int) -> None:
        """Levels that are there as the panel wakes, so it sees no edge."""
        self.levels = levels
        for bus, e in self._buses:
            bus.rs, bus.rw = _is_high(levels, self._layout.rs), _is_high(levels, self._layout.rw)
            bus.e = _is_high(levels, e)

    def sense(self, undriven: int) -> int:
        """The pins as read: a panel that is being read pulls the `undriven` ones its way."""
        levels = self.levels
        if self._layout.backlight is not None and not self._layout.backlight_low:
            levels &= ~(undriven & 1 << self._layout.backlight)  # So does its transistor's base.
        for bus, _ in self._buses:
            if bus.output is not None:
                for place, bit in enumerate(self._layout.data):
                    if undriven >> bit & 1:
                        levels = levels & ~(1 << bit) | (bus.output >> 4 + place & 1) << bit
        return levels


def _is_high(levels: int, bit: int | None) -> bool:
    return bit is not None and bool(levels >> bit & 1)


class PCF8574(I2CChip):
    def __init__(self, port: Port) -> None:
        self.port = port

    def power_on(self, now: float) -> None:
        self.port.rise_with_supply(0xFF)

    def write(self, byte: int, now: float) -> None:
        self.port.drive(byte, now)

    def read(self, now: float) -> int:
        return self.port.sense(undriven=self.port.levels)  # High is only a weak pull.


class MCP23008(I2CChip):
    IODIR, IPOL, IOCON, GPPU, GPIO, OLAT = 0x00, 0x01, 0x05, 0x06, 0x09, 0x0A
    _PANEL_SIDE = 0

    def __init__(self, port: Port) -> None:
        self.port = port

    def power_on(self, now: float) -> None:
        self.sides = [bytearray([0xFF] + [0] * self.OLAT) for _ in range(2)]
        self.iocon = 0
        self._pointer, self._expects_pointer = 0, False
        self.port.rise_with_supply(0)

    def start(self) -> None:
        self._expects_pointer = True

    def write(self, byte: int, now: float) -> None:
        if self._expects_pointer:
            self._pointer, self._expects_pointer = byte, False
            return
        side, register = self._locate()
        if register == self.IOCON:
            self.iocon = byte
        elif register <= self.OLAT:
            self.sides[side][self.OLAT if register == self.GPIO else register] = byte
        self.port.drive(self._driven(self._PANEL_SIDE), now)
        self._move_pointer()

    def read(self, now: float) -> int:
        side, register = self._locate()
        self._move_pointer()
        registers = self.sides[side]
        if register == self.GPIO:
            return self._sense(side) ^ (registers[self.IPOL] & registers[self.IODIR])
        if register == self.IOCON:
            return self.iocon
        return registers[register] if register <= self.OLAT else 0

    def _driven(self, side: int) -> int:
        return self.sides[side][self.OLAT] & ~self.sides[side][self.IODIR]

    def _sense(self, side: int) -> int:
        return self.port.sense(undriven=self.sides[side][self.IODIR])

    def _locate(self) -> tuple[int, int]:
        return 0, self._pointer

    def _move_pointer(self) -> None:
        if not self.iocon & 0x20:
            self._pointer = (self._pointer + 1) % (self.OLAT + 1)


class MCP23017(MCP23008):
    """As on Adafruit's plate."""

    BUTTONS = ("select", "right", "down", "up", "left")
    _PANEL_SIDE = 1

    def __init__(self, port: Port) -> None:
        super().__init__(port)
        self.held: set[str] = set()

    @property
    def light(self) -> RGB:
        def is_low(side: int, bit: int) -> float:
            return float(
                not (self.sides[side][self.OLAT] | self.sides[side][self.IODIR]) & 1 << bit
            )

        return is_low(0, 6), is_low(0, 7), is_low(1, 0)

    def _sense(self, side: int) -> int:
        if side == self._PANEL_SIDE:
            return super()._sense(side)
        grounded = sum(1 << self.BUTTONS.index(name) for name in self.held)
        pulled_up = self.sides[side][self.GPPU] & self.sides[side][self.IODIR]
        return (self._driven(side) | pulled_up) & ~grounded

    def _locate(self) -> tuple[int, int]:
        if self.iocon & 0x80:
            return self._pointer >> 4 & 1, self._pointer & 0x0F
        return self._pointer & 1, self._pointer >> 1

    def _move_pointer(self) -> None:
        if not self.iocon & 0x20:
            self._pointer = (self._pointer + 1) % (0x1B if self.iocon & 0x80 else 0x16)
        elif not self.iocon & 0x80:
            self._pointer ^= 1  # It alternates between the A and B registers.


class ControlByteChip(I2CChip):
    """The I2C front end of an RW1063, AiP31068, ST7032 or US2066."""

    answers_reads = False

    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self._control: int | None = None

    def start(self) -> None:
        self._control = None

    def write(self, byte: int, now: float) -> None:
        if self._control is None:
            self._control = byte
            if byte & 0x3F:
                self._controller.complain(f"control byte {byte:#04x} has low bits set")
            return
        self._controller.write(bool(self._control & 0x40), byte, now)
        if self._control & 0x80:
            self._control = None


class Lamp(I2CChip):
    """A backlight chip, which stays dark until it has been set up."""

    def __init__(self, chip: LightChip, *, acknowledges_reset: bool) -> None:
        self._chip = chip
        self._acknowledges_reset = acknowledges_reset
        self._pointer: int | None = None

    def power_on(self, now: float) -> None:
        self._registers: dict[int, int] = {}
        self.light: RGB = DARK

    def start(self) -> None:
        self._pointer = None

    def write(self, byte: int, now: float) -> None:
        chip, registers = self._chip, self._registers
        if self._pointer is None:
            self._pointer = byte
        elif (self._pointer, byte) in chip.reset:
            self.power_on(now)
            if not self._acknowledges_reset:
                raise os_error(NO_ACKNOWLEDGE)
        else:
            registers[self._pointer] = byte
            applies = not chip.apply or (self._pointer, byte) in chip.apply
            if applies and all(registers.get(register) == value for register, value in chip.setup):
                red, green, blue = (registers.get(at, 0) / 255 for at in (chip.channels * 3)[:3])
                self.light = red, green, blue

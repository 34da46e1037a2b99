"""An HD44780 and its relatives, from a whole byte inwards."""

from collections.abc import Callable
from typing import NamedTuple

US, MS = 1e-6, 1e-3
_ROUNDING = 1e-9

Complain = Callable[[str], None]


class Times(NamedTuple):
    command: float
    data: float
    long: float  # Clear and Home.
    power: float


# At the slowest oscillator. The first row is the slowest sheet of any clone.
TIMES = {
    "hd44780": Times(60 * US, 66 * US, 2.33 * MS, 40 * MS),
    "ks0066": Times(56 * US, 61 * US, 2.18 * MS, 40 * MS),
    "splc780": Times(54 * US, 54 * US, 2.16 * MS, 40 * MS),
    "aip31068": Times(56 * US, 61 * US, 2.18 * MS, 40 * MS),
    "rw1063": Times(26.3 * US, 26.3 * US, 1.08 * MS, 40 * MS),
    "st7032": Times(30 * US, 30 * US, 2 * MS, 100 * MS),
    "us2066": Times(60 * US, 66 * US, 2 * MS, 100 * MS),
    "ws0010": Times(50 * US, 50 * US, 6.2 * MS, 500 * MS),
}


class Instruction(NamedTuple):
    time: float
    is_data: bool
    byte: int


class Controller:
    line_length = 40

    def __init__(self, chip: str, complain: Complain) -> None:
        self.times = TIMES[chip]
        self.complain = complain
        self.trace: list[Instruction] | None = None  # Give it a list, and it records.
        self.power_on(0.0)

    def power_on(self, now: float) -> None:
        self.ddram = bytearray(b" " * 128)
        self.cgram = bytearray(row * 37 % 32 for row in range(64))  # Undefined, so not blank.
        self.address, self.in_cgram, self.shift = 0, False, 0
        self.increment, self.shifts_on_entry = True, False
        self.on = self.underline = self.blink = False
        self.eight_bit, self.two_lines, self.tall_font = True, False, False
        self.busy_until = now + self.times.power
        self._fetched: int | None = None

    @property
    def lines(self) -> list[range]:
        length = self.line_length
        return (
            [range(length), range(0x40, 0x40 + length)] if self.two_lines else [range(2 * length)]
        )

    @property
    def shows_text(self) -> bool:
        return self.on

    def is_busy(self, now: float) -> bool:
        return now < self.busy_until - _ROUNDING

    def address_under(self, wired: int, needs_two_lines: bool) -> int | None:
        """The DDRAM address that a cell shows, or None if its line is not being driven."""
        if needs_two_lines and wired >= 0x40 and not self.two_lines:
            return None
        line = next((line for line in self.lines if wired in line), None)
        return None if line is None else line[(wired - line.start + self.shift) % len(line)]

    def write(self, is_data: bool, byte: int, now: float) -> None:
        if self.is_busy(now):
            self.complain(f"{'data' if is_data else 'command'} {byte:#04x} met a busy chip")
            return
        if self.trace is not None:
            self.trace.append(Instruction(now, is_data, byte))
        self.busy_until = now + (self.times.data if is_data else self.times.command)
        if is_data:
            self._data(byte)
        else:
            self.command(byte, now)

    def peek(self, is_data: bool, now: float) -> int:
        """What the chip drives during a read."""
        if not is_data:
            return self.is_busy(now) << 7 | self.address
        return 0xFF if self._fetched is None else self._fetched

    def finish_data_read(self, now: float) -> None:
        self._advance(self.increment)
        self._fetch()
        self.busy_until = max(self.busy_until, now + self.times.data)

    def _data(self, byte: int) -> None:
        memory = self.cgram if self.in_cgram else self.ddram
        if not self.in_cgram and not any(self.address in line for line in self.lines):
            self.complain(f"data {byte:#04x} went to {self.address:#04x}, where there is no DDRAM")
        memory[self.address] = byte
        self._advance(self.increment)
        self._fetched = None  # A read is valid only after an address or a cursor shift.
        if self.shifts_on_entry and not self.in_cgram:
            self.shift += 1 if self.increment else -1

    def command(self, byte: int, now: float) -> None:
        if byte & 0xC0:
            self.in_cgram = not byte & 0x80
            self.address = byte & (0x3F if self.in_cgram else 0x7F)
            self._fetch()
        elif byte & 0x20:
            self._function_set(byte)
        elif byte & 0x10:
            self._shift(byte)
        elif byte & 0x08:
            self.on, self.underline, self.blink = bool(byte & 4), bool(byte & 2), bool(byte & 1)
        elif byte & 0x04:
            self.increment, self.shifts_on_entry = bool(byte & 2), bool(byte & 1)
        elif byte:
            self.address, self.in_cgram, self.shift = 0, False, 0
            self.busy_until = now + self.times.long
            if byte == 0x01:
                self.ddram[:], self.increment = b" " * 128, True

    def _function_set(self, byte: int) -> None:
        self.eight_bit, self.two_lines = bool(byte & 0x10), bool(byte & 0x08)
        self.tall_font = bool(byte & 0x04) and not self.two_lines

    def _shift(self, byte: int) -> None:
        right = bool(byte & 0x04)
        if byte & 0x08:
            self.shift += -1 if right else 1
        else:
            self._advance(right)
            self._fetch()

    def _fetch(self) -> None:
        self._fetched = (self.cgram if self.in_cgram else self.ddram)[self.address]

    def _advance(self, up: bool) -> None:
        step = 1 if up else -1
        if self.in_cgram:
            self.address = (self.address + step) % 64
            return
        lines = self.lines
        for number, line in enumerate(lines):
            if self.address == (line[-1] if up else line[0]):
                following = lines[(number + step) % len(lines)]
                self.address = following[0] if up else following[-1]
                return
        self.address = (self.address + step) % 128

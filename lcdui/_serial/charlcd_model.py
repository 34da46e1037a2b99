"""The kernel's LCD driver, with an emulated HD44780 on four data lines behind it.

A power cut and noise reach only the controller. Unplugging takes the driver away too.
"""

import re
from random import Random

from lcdui._compositor.glass import Glass
from lcdui._compositor.shadow import CGRAM_SIZE, SPACE
from lcdui._emulator.bench import Bench
from lcdui._emulator.cells import read_cells
from lcdui._emulator.controller import Controller
from lcdui._emulator.parallel import ParallelBus
from lcdui._serial.kind import StreamKind
from lcdui._serial.model import Decoder, SerialModel

_ESCAPE, _NEWLINE = 0x1B, 0x0A
_LONGEST_SEQUENCE = 24
_WHOLE = re.compile(rb"\[L(?:[I+\-DCBNFdcbnf]|[xG].*;)", re.DOTALL)
_FUNCTION, _CONTROL = 0x20, 0x08
# Each mode's letter, with its register and its bit there. The small letter clears it.
_MODES = {
    "N": (_FUNCTION, 8),
    "F": (_FUNCTION, 4),
    "D": (_CONTROL, 4),
    "C": (_CONTROL, 2),
    "B": (_CONTROL, 1),
}


class CharLCDModel(SerialModel):
    def __init__(self, spec: StreamKind, bench: Bench) -> None:
        super().__init__(spec, bench)
        self._chip = Controller("hd44780", lambda fault: None)  # Its timing is the kernel's affair.
        self._bus = ParallelBus(self._chip)
        self._is_loaded = False

    def power_on(self) -> None:
        self._chip.power_on(0.0)
        self._bus.power_on()
        if not self._is_loaded:
            self._is_loaded = True
            super().power_on()
            self._start()
            for letter in "cb":
                self._set_mode(letter)
            self._go_to(0, 0)

    def unplug(self) -> None:
        self._is_loaded = False
        super().unplug()

    def decode(self) -> Decoder:
        while True:
            byte = yield
            if byte == _ESCAPE:
                yield from self._sequence()
            elif byte == _NEWLINE:
                self._new_line()
            elif byte in b"\b\t\f\r":
                self.forbid(f"{byte:#04x} is a control, not a character")
            else:
                self._print(byte)

    def _sequence(self) -> Decoder:
        body = b""
        while not _WHOLE.fullmatch(body):
            if len(body) == _LONGEST_SEQUENCE:
                return self.forbid(f"ESC {body!r} is not a sequence that lcdui has")
            if (byte := (yield)) == _NEWLINE:
                return self._new_line()
            body += bytes([byte])
        self._obey(body[2:].decode("latin-1"))

    def _obey(self, body: str) -> None:
        if body == "I":
            self._start()
        elif body in ("+", "-"):
            self.light = (1.0, 1.0, 1.0) if body == "+" else (0.0, 0.0, 0.0)
        elif body.upper() in _MODES:
            self._set_mode(body)
        elif place := re.fullmatch(r"x(\d+)y(\d+);", body):
            self._go_to(int(place[1]), int(place[2]))
        elif glyph := re.fullmatch(r"G([0-7])([0-9a-f]{16});", body):
            self._send(0x40 | 8 * int(glyph[1]))
            self._send(*bytes.fromhex(glyph[2]), is_data=True)
            self._go_to(self._column, self._row)
        else:
            self.forbid(f"ESC [L{body} is not a sequence that lcdui has")

    def _start(self) -> None:
        """The driver's own column and row stay as they were."""
        self._registers = {_FUNCTION: 0x28 if self.rows > 1 else 0x20, _CONTROL: 0x0F}
        self.light = (0.0, 0.0, 0.0)
        self._send(0x33, 0x32, *self._registers.values(), 0x06, 0x01)

    def _set_mode(self, letter: str) -> None:
        register, bit = _MODES[letter.upper()]
        if bool(self._registers[register] & bit) != letter.isupper():
            self._registers[register] ^= bit
            self._send(self._registers[register])

    def _print(self, code: int) -> None:
        if self._column < self.columns:
            self._send(code, is_data=True)
            self._column += 1
            if self._column == self.columns:
                self._send(0x80 | self._address(self._column - 1, self._row))

    def _new_line(self) -> None:
        self._send(*[SPACE] * (self.columns - self._column), is_data=True)
        self._go_to(0, (self._row + 1) % self.rows)

    def _go_to(self, column: int, row: int) -> None:
        self._column, self._row = column, row
        self._send(0x80 | self._address(column, row))

    def _address(self, column: int, row: int) -> int:
        line = self.columns if self.rows > 2 else 40
        return min(column, line - 1) + 0x40 * (row & 1) + line * (row >> 1 & 1)

    def _send(self, *codes: int, is_data: bool = False) -> None:
        for code in codes:
            for lines in code | 0x0F, code << 4 & 0xF0 | 0x0F:  # The unwired four are pulled up.
                for enable in False, True, False:
                    self._bus.set(is_data, False, enable, lines, self._chip.busy_until)

    def glass(self) -> Glass:
        rows, columns = range(self.rows), range(self.columns)
        places = (self._address(column, row) for row in rows for column in columns)
        codes, cursor = read_cells([self._chip], places, two_lines=True)
        return Glass(codes, bytes(self._chip.cgram), cursor, self.light, self.panel)

    def noise(self, where: str | None, pick: Random) -> None:
        if where in (None, "cell"):
            address = self._address(pick.randrange(self.columns), pick.randrange(self.rows))
            self._chip.ddram[address] = pick.randrange(0x21, 0x7B)
        if where in (None, "glyph"):
            self._chip.cgram[pick.randrange(CGRAM_SIZE)] ^= pick.randrange(1, 32)
        if where in (None, "mode"):
            register = pick.choice((_CONTROL, _FUNCTION))
            self._chip.command(register | pick.randrange(register), self._chip.busy_until)

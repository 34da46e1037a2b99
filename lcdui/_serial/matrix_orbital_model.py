"""An emulated Matrix Orbital panel, or Adafruit's backpack."""

from lcdui._compositor.frame import Cursor
from lcdui._emulator.bench import Bench
from lcdui._serial.matrix_orbital import MatrixOrbital
from lcdui._serial.model import Decoder, SerialModel, take

_ADAFRUIT_SPLASH_TIME = 1.3
# How many bytes follow each command.
_ARGUMENTS = {
    **dict.fromkeys(b"\x35\x36\x37\x43\x44\x46\x48\x4a\x4b\x51\x52\x53\x54\x58", 0),
    **dict.fromkeys(b"\x39\x42\x50\x56\x57\x59\x91\x93\x98\x99", 1),
    0x47: 2,
    0x4E: 9,
    0xD0: 3,
    0xD1: 2,
}
_SAVING = b"\x39\x40\x91\x98\xd1"  # The baud rate, the splash, contrast, brightness and size.
_REMEMBERED = b"\x42\x43\x44\x46\x4a\x4b\x50\x51\x52\x53\x54\x59\x99"
_OUTPUTS = b"\x56\x57"
_CONTROLS = b"\x08\x0a\x0c\x0d"


class MatrixOrbitalModel(SerialModel):
    def __init__(self, spec: MatrixOrbital, bench: Bench) -> None:
        super().__init__(spec, bench)
        self.is_adafruit = spec.adafruit
        self.is_mute = False  # Whether it answers no question. Its keys still work.
        self.module_type = 0x09  # An LK204-25. That of many other models is a key's letter.
        self.remembers = False
        self.boot_time = _ADAFRUIT_SPLASH_TIME * spec.adafruit
        self._saved: dict[int, bytes] = {0x99: b"\xff"}  # The backpack's EEPROM, by command.

    def power_on(self) -> None:
        super().power_on()
        self._cell, self._brightness, self._is_lit = 0, self._saved[0x99][0] / 255, True
        self.contrast = self._saved[0x50][0] if 0x50 in self._saved else None
        self._underline = self._blink = False
        self._scrolls = 0x52 not in self._saved
        self._show()

    def decode(self) -> Decoder:
        while True:
            byte = yield
            if byte == 0xFE:
                yield from self._command((yield))
            elif byte in _CONTROLS:
                self.bench.complain(f"{byte:#04x} is a control code on some models")
            else:
                self._print(byte)
            self._show()

    def _command(self, command: int) -> Decoder:
        count = len(self.cells) if command == 0x40 else _ARGUMENTS.get(command)
        if count is None:
            self.bench.complain(f"there is no command {command:#04x}")
            return
        arguments = yield from take(count)
        if command in _OUTPUTS and arguments == b"\xfe" and not self.is_adafruit:
            # The LCD and VFD series have one output, which takes no number.
            yield from self._command((yield))
        else:
            self._wear(command, arguments)
            self._obey(command, arguments)

    def _show(self) -> None:
        level = self._brightness * self._is_lit
        self.light = (level, level, level)
        is_shown = self._underline or self._blink
        self.cursor = Cursor(self._cell, self._underline, self._blink) if is_shown else None

    def _print(self, code: int) -> None:
        self.cells[self._cell] = code
        self._cell = (self._cell + 1) % len(self.cells)
        if self._cell == 0 and self._scrolls:
            self.cells[:] = self.cells[self.columns :] + b" " * self.columns
            self._cell = len(self.cells) - self.columns

    def _wear(self, command: int, arguments: bytes) -> None:
        if command in _SAVING or (command == 0x93 and arguments != b"\0"):
            self.eeprom_writes += 1
            self.forbid(f"command {command:#04x} saves a setting")
        elif not self.is_adafruit:
            self.eeprom_writes += self.remembers and command in _REMEMBERED
        elif command in b"\x51\x52":
            self.eeprom_writes += 1
            self._saved.pop(0x52, None)
            self._saved[command] = arguments
        elif command in b"\x50\x99\xd0" and self._saved.get(command) != arguments:
            self.eeprom_writes += 1
            self._saved[command] = arguments

    def _obey(self, command: int, arguments: bytes) -> None:
        match command, *arguments:
            case [0x58]:
                self.cells[:], self._cell = b" " * len(self.cells), 0
            case [0x48]:
                self._cell = 0
            case [0x47, column, row] if 0 < column <= self.columns and 0 < row <= self.rows:
                self._cell = (row - 1) * self.columns + column - 1
            case [0x4E, slot, *dots] if slot < 8:
                self.cgram[8 * slot : 8 * slot + 8] = dots
            case [0x47 | 0x4E, *_]:
                self.bench.complain(f"command {command:#04x} cannot take {arguments.hex(' ')}")
            case [0x4B | 0x54] if self.is_adafruit:
                self._underline = self._blink = False
            case [0x4A | 0x4B]:
                self._underline = command == 0x4A
            case [0x53 | 0x54]:
                self._blink = command == 0x53
            case [0x51 | 0x52]:
                self._scrolls = command == 0x51
            case [0x42 | 0x46, *_]:
                self._is_lit = command == 0x42
            case [0x98 | 0x99, level]:
                self._brightness = level / 255
                self._is_lit |= self.is_adafruit
            case [0x50 | 0x91, contrast]:
                self.contrast = contrast
            case [0x93 | 0x59, argument] if self.is_adafruit:
                self.bench.complain(f"the backpack has no command {command:#04x}")
                self._print(argument)
            case [0x59, level]:  # As LCDd takes it. On some models 0 is the brightest.
                self._brightness = min(level, 3) / 3
            case [0x93, on]:
                self.remembers = bool(on)
            case [0x35 | 0x36 | 0x37] if not (self.is_adafruit or self.is_mute):
                serial_number, version = b"\0\0", b"\x10"
                self.answer((serial_number, version, bytes([self.module_type]))[command - 0x35])

    def key(self, name: str, down: bool) -> None:
        if down:
            self.answer(name.upper().encode())

"""An emulated SerLCD, which counts the writes to its EEPROM."""

from lcdui._compositor.frame import Cursor
from lcdui._compositor.shadow import SPACE
from lcdui._emulator.bench import Bench
from lcdui._serial.model import Decoder, SerialModel, take
from lcdui._serial.serlcd import ROW_OFFSETS, SerLCD

_DEAF_TIME = 1.1  # Its splash screen, and three start-ups of the glass.
_MESSAGE_TIME, _GLYPH_TIME = 0.5, 0.14
_NEVER_SET, _USUAL_CONTRAST = 0xFF, 5
_COLOR, _CONTRAST = 64, 67  # Places in the EEPROM, after the glyphs.


class SerLCDModel(SerialModel):
    def __init__(self, spec: SerLCD, bench: Bench) -> None:
        super().__init__(spec, bench)
        # A short `boot=` says that it had power before the program began.
        self.boot_time = min(spec.boot, _DEAF_TIME)
        self._eeprom = bytearray([_NEVER_SET] * (_CONTRAST + 1))

    @property
    def contrast(self) -> int:
        return self._eeprom[_CONTRAST]

    def power_on(self) -> None:
        super().power_on()
        self.boot_time = _DEAF_TIME
        if self.contrast == _NEVER_SET:
            self._eeprom[_CONTRAST] = _USUAL_CONTRAST
        self._cell = self._style = 0
        self._busy_until = 0.0
        self._load()

    def receive(self, byte: int) -> None:
        if self.bench.time < self._busy_until:
            self.bench.complain("a byte came while it was stalled, and may overrun its buffer")
        super().receive(byte)

    def decode(self) -> Decoder:
        while True:
            byte = yield
            if byte == 0x7C:
                yield from self._setting((yield))
            elif byte == 0xFE:
                self._instruct((yield))
            elif byte in b"\x08\x0a\x0d":
                self.bench.complain(f"{byte:#04x} is a control, not a character")
            else:
                self._put(byte)
            underline, blink = bool(self._style & 2), bool(self._style & 1)
            self.cursor = Cursor(self._cell, underline, blink) if self._style else None

    def _setting(self, setting: int) -> Decoder:
        if setting == 0x7C:
            self._put(setting)
        elif 0x1B <= setting <= 0x22:
            self._save(8 * (setting - 0x1B), (yield from take(8)), stall=_GLYPH_TIME)
            self._clear()
        elif 0x23 <= setting <= 0x2A:
            self._put(setting - 0x23)
        elif setting == 0x2B:
            self._save(_COLOR, (yield from take(3)))
        elif setting == 0x18:
            self._save(_CONTRAST, (yield from take(1)), stall=_MESSAGE_TIME)
        elif setting == 0x2D:
            self._clear()
        elif setting != 0xFE:
            self.eeprom_writes += 1
            self.forbid(f"setting {setting:#04x} is saved, and may change its baud rate for good")

    def _instruct(self, code: int) -> None:
        if code & 0x80:
            offsets = enumerate(ROW_OFFSETS[: self.rows])
            for row, column in ((row, (code & 0x7F) - offset) for row, offset in offsets):
                if 0 <= column < self.columns:
                    self._cell = row * self.columns + column
        elif code & 0x40:
            self.forbid("FE 40 starts a glyph in the wrong slot")
        elif code >> 3 == 1:
            self._style = code & 3
        elif code == 1:
            self._clear()

    def _put(self, code: int) -> None:
        self.cells[self._cell] = code
        self._cell = (self._cell + 1) % len(self.cells)

    def _clear(self) -> None:
        self.cells[:], self._cell = [SPACE] * len(self.cells), 0

    def _save(self, start: int, values: bytes, stall: float = 0.0) -> None:
        for place, value in enumerate(values, start):
            self.eeprom_writes += self._eeprom[place] != value
            self._eeprom[place] = value
        self._busy_until = self.bench.time + stall
        self._load()

    def _load(self) -> None:
        self.cgram[:] = self._eeprom[:_COLOR]
        red, green, blue = (part / 255 for part in self._eeprom[_COLOR:_CONTRAST])
        self.light = (red, green, blue)

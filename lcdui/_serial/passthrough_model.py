"""An emulated los-panel and EZIO: a little firmware in front of an emulated HD44780."""

from random import Random

from lcdui._compositor.frame import Cursor
from lcdui._compositor.glass import Glass
from lcdui._emulator.bench import Bench
from lcdui._emulator.controller import Controller
from lcdui._serial.model import Decoder, SerialModel
from lcdui._serial.passthrough import LosPanel, PassthroughKind

_ARDUINO_BOOT_TIME = 2.5
_EZIO_300_BITS = {"up": 0x01, "down": 0x02, "enter": 0x04, "escape": 0x08}


class PassthroughModel(SerialModel):
    def __init__(self, spec: PassthroughKind, bench: Bench) -> None:
        super().__init__(spec, bench)
        self._wiring = spec._wiring()
        self._chip = Controller("hd44780", bench.complain)

    def power_on(self) -> None:
        super().power_on()
        self._chip.power_on(0.0)
        self._chip.on = self._chip.two_lines = True  # The firmware starts it.
        self.cgram = self._chip.cgram

    def pass_on(self, byte: int, *, is_data: bool) -> None:
        if not is_data and byte & 0xF0 == 0x30:
            self.forbid(f"instruction {byte:#04x} put the chip's four-bit bus out of step")
        self._chip.write(is_data, byte, self._chip.busy_until)  # The firmware waits for it.

    def glass(self) -> Glass:
        chip, places, two_lines = self._chip, self._wiring.places, self._wiring.two_lines
        under = [chip.address_under(place, two_lines) if chip.on else None for place in places]
        cursor = None
        if (chip.underline or chip.blink) and not chip.in_cgram and chip.address in under:
            cursor = Cursor(under.index(chip.address), chip.underline, chip.blink)
        codes = tuple(None if address is None else chip.ddram[address] for address in under)
        return Glass(codes, bytes(chip.cgram), cursor, self.light, self.panel)

    def noise(self, where: str | None, pick: Random) -> None:
        if where in (None, "cell"):
            self._chip.ddram[pick.choice(self._wiring.places)] ^= pick.randrange(1, 256)
        if where in (None, "glyph"):
            super().noise("glyph", pick)
        if where in (None, "mode"):
            self._chip.command(0x08 | pick.randrange(8), self.bench.time)


class LosPanelModel(PassthroughModel):
    spec: LosPanel

    def __init__(self, spec: LosPanel, bench: Bench) -> None:
        super().__init__(spec, bench)
        self.boot_time = min(spec.boot, _ARDUINO_BOOT_TIME)

    def opened(self) -> None:
        if self.boot_time:  # DTR resets it.
            self.power_on()

    def decode(self) -> Decoder:
        while True:
            byte = yield
            if byte == 0xFE:
                self.pass_on((yield), is_data=False)
            elif byte == 0xFD and self.spec.backlight:
                level = (yield) / 255
                self.light = (level, level, level)
            else:
                self.pass_on(byte, is_data=True)

    def key(self, name: str, down: bool) -> None:
        column, row = map(int, name.split("_"))
        if down:
            self.answer(bytes([0xFE, (column - 1) << 4 | 1 << row - 1]))


class EZIOModel(PassthroughModel):
    _state = 0xBF

    def decode(self) -> Decoder:
        while True:
            byte = yield
            if byte != 0xFE:
                self.pass_on(byte, is_data=True)
            elif (instruction := (yield)) == 0x06:
                self.answer(bytes([0xFD, self._state]))
            else:
                self.pass_on(instruction, is_data=False)

    def key(self, name: str, down: bool) -> None:
        bit = _EZIO_300_BITS[name]
        self._state = self._state & ~bit if down else self._state | bit

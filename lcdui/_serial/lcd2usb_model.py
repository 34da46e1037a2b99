"""An emulated LCD2USB with firmware 1.09, in front of one or two emulated HD44780s."""

from random import Random

import anyio

from lcdui._compositor.glass import Glass
from lcdui._controller.geometry import PLACES_PER_CONTROLLER
from lcdui._emulator.bench import Bench
from lcdui._emulator.cells import read_cells
from lcdui._emulator.controller import Controller
from lcdui._serial.chords import BITS
from lcdui._serial.lcd2usb import LCD2USB, POLL_INTERVAL
from lcdui._serial.model import Decoder, EmulatedPort, SerialModel, take
from lcdui._serial.usb_port import REQUEST_LENGTH
from lcdui._specs.devices import DisplayDevice

_ECHO, _INSTRUCTIONS, _DATA, _SET, _GET = range(5)
_SETTINGS = ("contrast", "brightness")
_VERSION = (1, 9)
_BANNERS = (b"LCD2USB V1.09", b"2nd ctrl")
_TIME_TO_BE_SEEN = 4 * POLL_INTERVAL  # A poll, the wait for a chord, and one to spare.


class LCD2USBModel(SerialModel):
    def __init__(self, spec: LCD2USB, bench: Bench) -> None:
        super().__init__(spec, bench)
        self._wiring = spec._wiring()
        self.chips = [
            Controller("hd44780", bench.complain) for _ in range(self._wiring.controllers)
        ]
        self.found = (1 << len(self.chips)) - 1  # A bit for each chip that answers at power-on.
        self.saved = dict.fromkeys(_SETTINGS, 255)
        self.requests_to_save = 0  # Of which only those that change something write the EEPROM.
        self._held = 0

    def power_on(self) -> None:
        super().power_on()
        for chip, banner in zip(self.chips, _BANNERS, strict=False):
            chip.power_on(0.0)
            chip.on = chip.two_lines = True
            for byte in banner + b" both!" * (self.found == 0b11):
                chip.write(True, byte, chip.busy_until)

    def decode(self) -> Decoder:
        while True:
            number, *carried = yield from take(REQUEST_LENGTH)
            if answer := self.obey(number, bytes(carried)):
                self.answer(answer)

    def drop_part_of_a_request(self) -> None:
        self._decoder = self.decode()
        next(self._decoder)

    def obey(self, number: int, carried: bytes) -> bytes:
        """Take one request, and return its answer."""
        job, target, count = number >> 5, number >> 3 & 3, (number & 3) + 1
        if job == _ECHO:
            return carried[:2]
        if job in (_INSTRUCTIONS, _DATA):
            for byte in carried[:count]:
                self._pass_on(target & self.found, byte, is_data=job == _DATA)
        elif job == _SET and target < len(_SETTINGS):
            self.requests_to_save += 1
            self.eeprom_writes += self.saved[_SETTINGS[target]] != carried[0]
            self.saved[_SETTINGS[target]] = carried[0]
        elif job == _GET and target < 3:
            return bytes([_VERSION, (self._held, 0), (self.found, 0)][target])
        else:
            self.bench.complain(f"there is no request {number:#04x}")
        return b""

    def _pass_on(self, target: int, byte: int, *, is_data: bool) -> None:
        if not is_data and byte & 0xF0 == 0x30:
            self.forbid(f"instruction {byte:#04x} put the chip's four-bit bus out of step")
        for number, chip in enumerate(self.chips):
            if target >> number & 1:
                chip.write(is_data, byte, chip.busy_until)  # The firmware waits for it.

    def key(self, name: str, down: bool) -> None:
        self._held = self._held | BITS[name] if down else self._held & ~BITS[name]

    async def push(self, role: str, seconds: float) -> bool:
        if has_key := await super().push(role, seconds):
            await anyio.sleep(_TIME_TO_BE_SEEN)
        return has_key

    def device(self) -> DisplayDevice:
        return self.spec._device_on(_EmulatedUSB(self))

    def glass(self) -> Glass:
        codes, cursor = read_cells(self.chips, self._wiring.places, self._wiring.two_lines)
        upper, *lower = (bytes(chip.cgram) for chip in self.chips)
        light = (self.saved["brightness"] / 255,) * 3
        return Glass(
            codes, upper, cursor, light, self.panel, lower_cgram=lower[0] if lower else None
        )

    def noise(self, where: str | None, pick: Random) -> None:
        number, address = divmod(pick.choice(self._wiring.places), PLACES_PER_CONTROLLER)
        chip = self.chips[number]
        if where in (None, "cell"):
            chip.ddram[address] ^= pick.randrange(1, 256)
        if where in (None, "glyph"):
            chip.cgram[pick.randrange(len(chip.cgram))] ^= pick.randrange(1, 32)
        if where in (None, "mode"):
            kind = pick.choice((0x04, 0x08, 0x10))  # Entry mode, display control or a shift.
            chip.command(kind | pick.randrange(kind), self.bench.time)


class _EmulatedUSB(EmulatedPort):
    """Unlike a serial line, it carries a request whole or not at all, and answers within it."""

    _model: LCD2USBModel

    async def write(self, data: bytes) -> None:
        try:
            await super().write(data)
        except OSError:
            with self._bench.lock:
                self._model.drop_part_of_a_request()
            raise

    def _answer(self, data: bytes) -> None:
        self.on_bytes(data)

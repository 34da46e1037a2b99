"""The driver of panels that are an HD44780 behind a prefix byte. A `Dialect` tells them apart."""

from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import anyio

from lcdui._compositor.frame import Cursor
from lcdui._controller import instructions
from lcdui._controller.chips import CHIPS
from lcdui._controller.geometry import Geometry, lay_out
from lcdui._errors import SpecError
from lcdui._serial.device import SerialDevice
from lcdui._serial.kind import RGB, SerialKind
from lcdui._serial.port import Port
from lcdui._specs.devices import Abilities

_CLEAR_TIME = 0.005


class Dialect(NamedTuple):
    prefix: bytes = b"\xfe"  # Before each instruction.
    eight_bit: bool = False  # How the board is wired to the chip, which the function set must say.
    reserved: bytes = b"\xfe"  # Codes that the firmware does not take for data.
    data_prefix: bytes = b""  # Makes data of a reserved code. Without it, those cannot be shown.
    light_on: bytes = b""
    light_off: bytes = b""
    has_entry_mode: bool = True  # Whether that instruction is passed on like any other.
    sign_off: bytes = b""  # Tells the firmware that the host has finished.

    def instruct(self, *codes: int) -> bytes:
        return b"".join(self.prefix + bytes([code]) for code in codes)

    def data(self, *codes: int) -> bytes:
        return b"".join(
            self.data_prefix * (code in self.reserved) + bytes([code]) for code in codes
        )


@dataclass(frozen=True, kw_only=True)
class PassthroughKind(SerialKind):
    _dialect: ClassVar[Dialect]
    _usual_size: ClassVar = (20, 4)

    def abilities(self) -> Abilities:
        size = self.size or self._usual_size
        return Abilities(
            size,
            rom="a00",
            light="switched" if self._switches_light() else "none",
            cursor=True,
            keys=self._roles(),
            row_time=self._seconds_for(size[0] + 2),
            unsendable=b"" if self._dialect.data_prefix else self._dialect.reserved,
        )

    def _switches_light(self) -> bool:
        return False

    def _wiring(self) -> Geometry:
        return lay_out(self.size or self._usual_size, CHIPS["hd44780"])

    def _check(self) -> None:
        if self._wiring().controllers > 1:
            raise SpecError(
                f"{self.kind} drives one controller, so at most 80 cells; "
                "did you mean size=20x4 or size=40x2?"
            )
        super()._check()

    def _device_on(self, port: Port) -> SerialDevice:
        return PassthroughDevice(self, port)


class PassthroughDevice(SerialDevice):
    """It never sends Home, whose two codes switch a Pertelian's light."""

    spec: PassthroughKind

    def __init__(self, spec: PassthroughKind, port: Port) -> None:
        dialect, wiring = spec._dialect, spec._wiring()
        self._dialect, self._instruct, self._places = dialect, dialect.instruct, wiring.places
        super().__init__(spec, port)
        self._function_set = dialect.instruct(
            instructions.function_set(eight_bit=dialect.eight_bit, two_lines=wiring.two_lines)
        )
        self._entry_mode = dialect.instruct(instructions.entry_mode()) * dialect.has_entry_mode

    async def start(self) -> None:
        # Twice, since the first may only finish a command that was cut short.
        await self.send(self._function_set * 2 + self.cursor_style(None))
        await self.send(self._instruct(instructions.CLEAR))
        await anyio.sleep(_CLEAR_TIME)
        if self._entry_mode:
            await self.send(self._entry_mode)

    def text(self, column: int, row: int, codes: bytes) -> bytes:
        command, follows = bytearray(), None
        for place, code in zip(self._places[row * self.columns + column :], codes, strict=False):
            if place != follows:  # A 16x1 has a break in the middle.
                command += self._instruct(instructions.SET_DDRAM_ADDRESS | place)
            command += self._dialect.data(code)
            follows = place + 1
        return bytes(command)

    def glyph(self, slot: int, dots: bytes) -> bytes:
        return self._instruct(instructions.SET_CGRAM_ADDRESS | 8 * slot) + self._dialect.data(*dots)

    def move(self, column: int, row: int) -> bytes:
        place = self._places[row * self.columns + column]
        return self._instruct(instructions.SET_DDRAM_ADDRESS | place)

    def cursor_style(self, cursor: Cursor | None) -> bytes:
        _, underline, blink = cursor or (0, False, False)
        return self._instruct(instructions.display_control(cursor=underline, blink=blink))

    def light(self, rgb: RGB) -> bytes:
        if not self.spec._switches_light():
            return b""
        return self._dialect.light_on if any(rgb) else self._dialect.light_off

    def modes(self) -> bytes:
        return self._function_set + self._entry_mode

    async def close(self) -> None:
        try:
            if self._dialect.sign_off:
                with suppress(OSError):  # The port may have gone, or never have opened.
                    await self.send(self._dialect.sign_off)
        finally:
            with anyio.CancelScope(shield=True):
                await super().close()

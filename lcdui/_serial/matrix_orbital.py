"""Matrix Orbital's LK, VK and LCD series, and Adafruit's backpack, which speaks like them.

The backpack saves in its EEPROM much that the originals do not. So until an option says which
this is, it gets only what is safe for both.
"""

from dataclasses import dataclass
from string import ascii_lowercase
from typing import ClassVar

import anyio

from lcdui._compositor.frame import Cursor
from lcdui._compositor.glass import Glass
from lcdui._errors import SpecError
from lcdui._serial.changes import Define, Text
from lcdui._serial.device import SerialDevice
from lcdui._serial.kind import RGB, SerialKind
from lcdui._serial.port import Port
from lcdui._specs.devices import Abilities
from lcdui._specs.values import Flag

_CLEAR, _MOVE, _DEFINE = b"\xfe\x58", b"\xfe\x47", b"\xfe\x4e"
_NO_AUTOSCROLL, _DO_NOT_REMEMBER = b"\xfe\x52", b"\xfe\x93\x00"
_UNDERLINE, _BLINK = (b"\xfe\x4b", b"\xfe\x4a"), (b"\xfe\x54", b"\xfe\x53")  # Off, and on.
_LIGHT_ON, _LIGHT_OFF, _BRIGHTNESS = b"\xfe\x42\x00", b"\xfe\x46", b"\xfe\x99"
_FILLER = b" " * 10  # It finishes the longest command that can have been cut short.
_ADAFRUIT_SPLASH_TIME = 1.4


@dataclass(frozen=True, kw_only=True)
class MatrixOrbital(SerialKind):
    """`genuine` says that Matrix Orbital made it, and `adafruit` that it is that backpack."""

    kind = "matrix-orbital"
    _model = "matrix_orbital_model", "MatrixOrbitalModel"
    _usual_keys: ClassVar = {"b": "up", "h": "down", "e": "select", "c": "select", "d": "back"}
    _other_keys = tuple(ascii_lowercase)

    genuine: Flag = False
    adafruit: Flag = False

    def abilities(self) -> Abilities:
        size = self.size or ((16, 2) if self.adafruit else (20, 4))
        return Abilities(
            size,
            rom="a00",
            light="dimmed" if self.genuine else "switched",
            cursor=True,
            keys=self._roles(),
            row_time=self._seconds_for(size[0] + 4),
            unsendable=b"\xfe",
        )

    def _baud(self) -> int:
        return self.baud or (9600 if self.adafruit else 19200)

    def _key_map(self) -> dict[str, str]:
        return {} if self.adafruit else super()._key_map()

    def _check(self) -> None:
        if self.adafruit and self.genuine:
            raise SpecError("a panel is either genuine or adafruit; remove one")
        if self.adafruit and self.keys:
            raise SpecError("Adafruit's backpack has no keys; remove keys=")
        super()._check()
        if max(self.abilities().size) > 40:
            raise SpecError(f"no {self.kind} is that large; did you mean size=40x4?")

    def _device_on(self, port: Port) -> SerialDevice:
        return MatrixOrbitalDevice(self, port)


class MatrixOrbitalDevice(SerialDevice):
    spec: MatrixOrbital
    bridge = 4

    async def start(self) -> None:
        if self.spec.adafruit:
            await anyio.sleep(_ADAFRUIT_SPLASH_TIME)
        modes = self.modes() or _NO_AUTOSCROLL
        await self.send(_FILLER + modes + self.cursor_style(None) + _CLEAR)

    def text(self, column: int, row: int, codes: bytes) -> bytes:
        return self.move(column, row) + codes

    def glyph(self, slot: int, dots: bytes) -> bytes:
        return _DEFINE + bytes([slot]) + dots

    def move(self, column: int, row: int) -> bytes:
        return _MOVE + bytes([column + 1, row + 1])

    def cursor_style(self, cursor: Cursor | None) -> bytes:
        _, underline, blink = cursor or (0, False, False)
        return _UNDERLINE[underline] + _BLINK[blink]

    def light(self, rgb: RGB) -> bytes:
        if not any(rgb):
            return _LIGHT_OFF
        level = max(1, round(255 * max(rgb)))
        return _LIGHT_ON + (_BRIGHTNESS + bytes([level])) * self.spec.genuine

    def modes(self) -> bytes:
        return _DO_NOT_REMEMBER + _NO_AUTOSCROLL if self.spec.genuine else b""

    def rewritable(self, glass: Glass) -> list[Text | Define]:
        *pieces, last = super().rewritable(glass)
        if isinstance(last, Text) and not (self.spec.genuine or self.spec.adafruit):
            # A power cut may have turned autoscroll on, and then the last cell moves every row.
            last = last._replace(codes=last.codes[:-1])
        return [*pieces, last]

    def hear(self, data: bytes) -> None:
        for letter in data.decode("latin-1"):
            if "A" <= letter <= "Z":
                self.key(letter.lower())

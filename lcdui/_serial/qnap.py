"""The front panel of a QNAP NAS, which is ICP's A125: whole rows at 1200 baud, and two keys."""

import math
import re
from dataclasses import dataclass
from typing import ClassVar

import anyio

from lcdui._errors import SpecError
from lcdui._serial.device import SerialDevice
from lcdui._serial.kind import RGB, Baud, SerialKind
from lcdui._serial.port import Port
from lcdui._specs.devices import Abilities
from lcdui._specs.values import HOLD_TIME, HoldTime

_ASK_ID, _ROW, _CLEAR, _STOP_CLOCK, _LIGHT = b"M\x00", b"M\x0c", b"M\x0d", b"M\x28", b"M\x5e"
_MESSAGE = re.compile(rb"S(?:\x01..|\x05\x00(.))", re.DOTALL)  # Its id, or the keys that are held.
_MESSAGE_LENGTH = 4
_ANSWER_TIME = 0.3
_TWO_ROWS_TIME = 0.5  # Any faster, and its controller garbles them.
KEYS = ("enter", "select")  # By their bits.


@dataclass(frozen=True, kw_only=True)
class QNAP(SerialKind):
    """A QNAP's front panel. Its SELECT key moves on, and ENTER selects or, if held, goes back."""

    kind = "qnap"
    _model = "qnap_model", "QNAPModel"
    _usual_keys: ClassVar = {"enter": "select", "select": "down"}

    baud: Baud = 1200
    hold: HoldTime = HOLD_TIME

    def abilities(self) -> Abilities:
        size = self.size or (16, 2)
        row_time = self._seconds_for(len(_ROW) + 2 + size[0])
        return Abilities(size, rom="a00", glyphs=0, keys=self._roles(), row_time=row_time)

    def _check(self) -> None:
        if self.size and (self.size[0] > 20 or self.size[1] > 2):
            raise SpecError("a qnap is 16x2, and ICP's other panels at most 20x2; remove size=")
        super()._check()

    def _device_on(self, port: Port) -> SerialDevice:
        return QNAPDevice(self, port)


class QNAPDevice(SerialDevice):
    whole_rows = True
    joins_commands = False

    def __init__(self, spec: QNAP, port: Port) -> None:
        super().__init__(spec, port)
        self._unread = b""
        self._held = 0
        self._has_answered = False
        self._last_row_began = -math.inf

    async def start(self) -> None:
        # Repeated, so that two tries fill a row that was cut short, and the third is understood.
        await self.ask(_STOP_CLOCK * 5 + _ASK_ID, lambda: self._has_answered, _ANSWER_TIME)
        await self.send(_CLEAR)

    def text(self, column: int, row: int, codes: bytes) -> bytes:
        return _ROW + bytes([row, len(codes)]) + codes

    def light(self, rgb: RGB) -> bytes:
        return _LIGHT + bytes([any(rgb)])

    def modes(self) -> bytes:
        return _STOP_CLOCK

    async def send(self, command: bytes) -> None:
        began = anyio.current_time()
        await self.write(command)
        if command.startswith(_ROW):
            # It rests after a row, not before the next, which is then as fresh as can be.
            await anyio.sleep_until(self._last_row_began + _TWO_ROWS_TIME)
            self._last_row_began = began

    def hear(self, data: bytes) -> None:
        unread, end = self._unread + data, 0
        for message in _MESSAGE.finditer(unread):
            self._has_answered, end = True, message.end()
            if message[1] is not None:
                self._note_keys(message[1][0])
        self._unread = unread[end:][1 - _MESSAGE_LENGTH :]

    def _note_keys(self, held: int) -> None:
        changed, self._held = self._held ^ held, held
        for bit, name in enumerate(KEYS):
            if changed >> bit & 1:
                self.key(name, bool(held >> bit & 1))

"""Crystalfontz's packet modules. Each packet is answered before the next is sent."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, ClassVar

from lcdui._compositor.frame import Cursor
from lcdui._errors import SpecError
from lcdui._serial.device import SerialDevice
from lcdui._serial.kind import RGB, Baud, SerialKind
from lcdui._serial.packets import ANSWER, KEY_REPORT, REFUSAL, Command, Packet, packet, take_packets
from lcdui._serial.port import Port
from lcdui._specs.devices import Abilities
from lcdui._specs.values import HOLD_TIME, HoldTime, whole

_ANSWER_TIME = 0.35  # The datasheet's 250 ms, and some for a USB bridge and the host.
_TEXT_OVERHEAD, _ANSWER_LENGTH = 6, 4
_SIZES = {"533": (16, 2), "633": (16, 2), "631": (20, 2), "635": (20, 4)}
_SIX_KEYS = {
    "up": "up",
    "down": "down",
    "left": "back",
    "right": "select",
    "enter": "select",
    "exit": "back",
}


@dataclass(frozen=True, kw_only=True)
class CrystalfontzKind(SerialKind):
    _model = "crystalfontz_model", "CrystalfontzModel"
    _usual_keys: ClassVar[Mapping[str, str]] = _SIX_KEYS  # In the order of their codes.
    _first_key_code: ClassVar[int] = 1
    _usual_rom = "cfa635"
    _has_row_commands: ClassVar[bool] = False

    baud: Baud = 115200
    contrast: Annotated[int | None, whole(0, 255)] = None
    hold: HoldTime = HOLD_TIME

    def abilities(self) -> Abilities:
        size = self._whole_size()
        return Abilities(
            size,
            rom=str(self._usual_rom),
            light="dimmed",
            cursor=True,
            keys=self._roles(),
            row_time=self._seconds_for(size[0] + _TEXT_OVERHEAD + _ANSWER_LENGTH),
        )

    def _whole_size(self) -> tuple[int, int]:
        return _SIZES[self.kind.removeprefix("cfa")]

    def _key_reports(self) -> dict[int, tuple[str, bool]]:
        """Each code's key, and whether it went down."""
        changes = [(name, down) for down in (True, False) for name in self._usual_keys]
        return dict(enumerate(changes, self._first_key_code))

    def _check(self) -> None:
        columns, rows = self._whole_size()
        if self.size not in (None, (columns, rows)):
            raise SpecError(f"a {self.kind} is {columns}x{rows}; remove size=")
        super()._check()

    def _device_on(self, port: Port) -> SerialDevice:
        return CrystalfontzDevice(self, port)


@dataclass(frozen=True, kw_only=True)
class CFA635(CrystalfontzKind):
    """Crystalfontz's 20x4 with six keys, and the CFA735."""

    kind = "cfa635"


@dataclass(frozen=True, kw_only=True)
class CFA631(CrystalfontzKind):
    """Crystalfontz's 20x2, with a key at each corner."""

    kind = "cfa631"
    _usual_keys: ClassVar = {
        "upper-left": "up",
        "upper-right": "select",
        "lower-left": "down",
        "lower-right": "back",
    }
    _first_key_code = 13


@dataclass(frozen=True, kw_only=True)
class SmallKind(CrystalfontzKind):
    _usual_rom = "a00"
    _has_row_commands = True

    baud: Baud = 19200
    contrast: Annotated[int | None, whole(0, 50)] = None


@dataclass(frozen=True, kw_only=True)
class CFA533(SmallKind):
    """Crystalfontz's 16x2 with six keys."""

    kind = "cfa533"


@dataclass(frozen=True, kw_only=True)
class CFA633(SmallKind):
    """Crystalfontz's 16x2 with six keys and fan outputs, which lcdui leaves alone."""

    kind = "cfa633"


class CrystalfontzDevice(SerialDevice):
    spec: CrystalfontzKind
    bridge = _TEXT_OVERHEAD
    joins_commands = False

    def __init__(self, spec: CrystalfontzKind, port: Port) -> None:
        super().__init__(spec, port)
        self._key_reports = spec._key_reports()
        self._unread = bytearray()
        self._answers: dict[int, Packet] = {}  # The latest to each command.

    async def start(self) -> None:
        self._check_model((await self._exchange(packet(Command.VERSION))).data)
        await self.send(self.cursor_style(None))
        await self.send(packet(Command.CLEAR))
        if self.spec._has_row_commands:  # Early firmware has no other way to write.
            answer = await self._exchange(self.text(0, 0, b" "))
            self.whole_rows = answer.type >= REFUSAL
        if len(self.spec._usual_keys) == len(_SIX_KEYS):  # A saved setting may have muted them.
            await self._exchange(packet(Command.REPORT_KEYS, 0x3F, 0x3F))
        if contrast := self.modes():
            await self.send(contrast)

    def _check_model(self, version: bytes) -> None:
        found = re.search("|".join(_SIZES), version.decode("latin-1"))
        if found and _SIZES[found[0]] != self.spec._whole_size():
            raise OSError(f"the panel on {self.port.name} is a CFA{found[0]}; use cfa{found[0]}")

    def text(self, column: int, row: int, codes: bytes) -> bytes:
        if self.spec._has_row_commands and len(codes) == self.columns:  # Two bytes shorter.
            return packet(Command.BOTTOM_ROW if row else Command.TOP_ROW, *codes)
        return packet(Command.TEXT, column, row, *codes)

    def glyph(self, slot: int, dots: bytes) -> bytes:
        return packet(Command.GLYPH, slot, *dots)

    def move(self, column: int, row: int) -> bytes:
        return packet(Command.MOVE_CURSOR, column, row)

    def cursor_style(self, cursor: Cursor | None) -> bytes:
        _, underline, blink = cursor or (0, False, False)
        return packet(Command.CURSOR_STYLE, 1 if blink else 2 if underline else 0)

    def light(self, rgb: RGB) -> bytes:
        return packet(Command.LIGHT, max(round(100 * max(rgb)), any(rgb)))

    def modes(self) -> bytes:
        return b"" if self.spec.contrast is None else packet(Command.CONTRAST, self.spec.contrast)

    async def send(self, command: bytes) -> None:
        if (await self._exchange(command)).type >= REFUSAL:
            raise OSError(f"it refused command {command[0]}; is it really a {self.spec.kind}?")

    async def _exchange(self, command: bytes) -> Packet:
        self._answers.clear()
        await self.ask(command, lambda: command[0] in self._answers, _ANSWER_TIME)
        return self._answers[command[0]]

    def hear(self, data: bytes) -> None:
        self._unread += data
        for heard in take_packets(self._unread, patient=False):
            if heard.type & ANSWER:  # A refusal has that bit too.
                self._answers[heard.type & ~REFUSAL] = heard
            elif heard.type == KEY_REPORT and heard.data and heard.data[0] in self._key_reports:
                self.key(*self._key_reports[heard.data[0]])

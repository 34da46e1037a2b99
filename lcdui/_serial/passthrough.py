"""Panels that hand an HD44780 whatever follows FE as an instruction, and all else as data."""

from dataclasses import dataclass
from typing import ClassVar

import anyio

from lcdui._compositor.frame import Cursor
from lcdui._controller import instructions
from lcdui._controller.chips import CHIPS
from lcdui._controller.geometry import Geometry, lay_out
from lcdui._errors import SpecError
from lcdui._serial.device import SerialDevice
from lcdui._serial.kind import RGB, Baud, SerialKind
from lcdui._serial.port import Port
from lcdui._specs.devices import Abilities
from lcdui._specs.values import HOLD_TIME, Flag, HoldTime, Seconds

_INSTRUCTION, _LIGHT = b"\xfe", b"\xfd"
_CLEAR_TIME = 0.005

_EZIO_PAUSE = 0.04
_EZIO_POLL, _EZIO_ANSWER = b"\xfe\x06", 0xFD
_POLL_INTERVAL, _ANSWER_TIME = 0.045, 0.25
# The key of each low bit, by the high half of the answer: the EZIO-300's, then the EZIO-100's.
_EZIO_KEYS = {0xB: ("up", "down", "enter", "escape"), 0x4: ("escape", "up", "enter", "down")}


@dataclass(frozen=True, kw_only=True)
class PassthroughKind(SerialKind):
    def _wiring(self) -> Geometry:
        return lay_out(self.size or self.abilities().size, CHIPS["hd44780"])

    def _check(self) -> None:
        if self._wiring().controllers > 1:
            raise SpecError(f"{self.kind} drives at most 80 cells; did you mean size=20x4?")
        super()._check()


@dataclass(frozen=True, kw_only=True)
class LosPanel(PassthroughKind):
    """An Arduino that runs a sketch for LCDproc's los-panel. `boot` is how long it takes to."""

    kind = "los-panel"
    _model = "passthrough_model", "LosPanelModel"
    # By column and row, as in the KeyMatrix_4_1 of LCDd.conf, whose example these follow.
    _usual_keys: ClassVar = {"4_1": "select", "4_2": "up", "4_3": "down", "4_4": "back"}
    _other_keys = tuple(f"{column}_{row}" for column in "123" for row in "1234")

    backlight: Flag = True
    boot: Seconds = 3.0

    def abilities(self) -> Abilities:
        size = self.size or (20, 4)
        return Abilities(
            size,
            rom="a00",
            light="switched" if self.backlight else "none",
            cursor=True,
            keys=self._roles(),
            row_time=self._seconds_for(size[0] + 2),
            unsendable=_INSTRUCTION + _LIGHT,
        )

    def _device_on(self, port: Port) -> SerialDevice:
        return LosPanelDevice(self, port)


@dataclass(frozen=True, kw_only=True)
class EZIO(PassthroughKind):
    """Portwell's EZIO-100 and EZIO-300. `pause` is the wait on each side of an instruction."""

    kind = "ezio"
    _model = "passthrough_model", "EZIOModel"
    _usual_keys: ClassVar = {"up": "up", "down": "down", "enter": "select", "escape": "back"}

    baud: Baud = 2400
    pause: Seconds = _EZIO_PAUSE
    hold: HoldTime = HOLD_TIME

    def abilities(self) -> Abilities:
        size = self.size or (16, 2)
        return Abilities(
            size,
            rom="a00",
            light="none",
            cursor=True,
            keys=self._roles(),
            row_time=self._seconds_for(size[0] + 2) + 2 * self.pause,
            unsendable=_INSTRUCTION,
        )

    def _device_on(self, port: Port) -> SerialDevice:
        return EZIODevice(self, port)


def _instruct(*codes: int) -> bytes:
    return b"".join(_INSTRUCTION + bytes([code]) for code in codes)


class PassthroughDevice(SerialDevice):
    def __init__(self, spec: PassthroughKind, port: Port) -> None:
        self._places = spec._wiring().places
        super().__init__(spec, port)
        self._function = instructions.function_set(
            eight_bit=False, two_lines=spec._wiring().two_lines
        )
        self._last_heard = 0

    async def start(self) -> None:
        # Twice, since the first may only finish a command that was cut short.
        await self.send(_instruct(self._function, self._function) + self.cursor_style(None))
        await self.send(_instruct(instructions.CLEAR))
        await anyio.sleep(_CLEAR_TIME)

    def text(self, column: int, row: int, codes: bytes) -> bytes:
        command, follows = bytearray(), None
        for place, code in zip(self._places[row * self.columns + column :], codes, strict=False):
            if place != follows:  # A 16x1 has a break in the middle.
                command += _instruct(instructions.SET_DDRAM_ADDRESS | place)
            command.append(code)
            follows = place + 1
        return bytes(command)

    def glyph(self, slot: int, dots: bytes) -> bytes:
        return _instruct(instructions.SET_CGRAM_ADDRESS | 8 * slot) + dots

    def move(self, column: int, row: int) -> bytes:
        return _instruct(instructions.SET_DDRAM_ADDRESS | self._places[row * self.columns + column])

    def cursor_style(self, cursor: Cursor | None) -> bytes:
        _, underline, blink = cursor or (0, False, False)
        return _instruct(instructions.display_control(cursor=underline, blink=blink))

    def modes(self) -> bytes:
        return _instruct(self._function)


class LosPanelDevice(PassthroughDevice):
    spec: LosPanel

    async def start(self) -> None:
        await anyio.sleep(self.spec.boot)  # Opening the port has reset the Arduino.
        await super().start()
        await self.send(_instruct(instructions.entry_mode()))

    def modes(self) -> bytes:
        return super().modes() + _instruct(instructions.entry_mode())

    def light(self, rgb: RGB) -> bytes:
        return _LIGHT + (b"\xff" if any(rgb) else b"\0") if self.spec.backlight else b""

    def hear(self, data: bytes) -> None:
        for byte in data:
            if self._last_heard == _INSTRUCTION[0]:
                self.key(f"{(byte >> 4) + 1}_{(byte & 0x0F).bit_length()}")
            self._last_heard = byte


class EZIODevice(PassthroughDevice):
    spec: EZIO
    joins_commands = False

    def __init__(self, spec: EZIO, port: Port) -> None:
        super().__init__(spec, port)
        self.bridge += round(2 * spec.pause / port.byte_time)  # An address costs two pauses.
        self._wire = anyio.Lock(fast_acquire=True)
        self._held: set[str] = set()
        self._has_answered = False

    async def start(self) -> None:
        await super().start()
        if self.spec._roles():
            await self._poll()

    async def send(self, command: bytes) -> None:
        for part in command.split(_INSTRUCTION)[1:]:
            async with self._wire:
                await self.write(_INSTRUCTION + part[:1])
                await anyio.sleep(self.spec.pause)
                if part[1:]:
                    await self.port.write(part[1:])

    async def write(self, data: bytes) -> None:
        """One instruction. Left unfinished, it would swallow the next byte."""
        with anyio.CancelScope(shield=True):
            await self.port.write(data[:1])
            await anyio.sleep(self.spec.pause)
            await self.port.write(data[1:])

    def seconds_for(self, command: bytes) -> float:
        return super().seconds_for(command) + 2 * self.spec.pause * command.count(_INSTRUCTION)

    async def listen(self) -> None:
        """On plain RS-232, only a missing answer shows that the panel has gone."""
        while self.spec._roles():
            await anyio.sleep(_POLL_INTERVAL)
            await self._poll()
        await super().listen()

    async def _poll(self) -> None:
        async with self._wire:
            self._has_answered = False
            await self.ask(_EZIO_POLL, lambda: self._has_answered, _ANSWER_TIME)

    def hear(self, data: bytes) -> None:
        for byte in data:
            if self._last_heard == _EZIO_ANSWER and (names := _EZIO_KEYS.get(byte >> 4)):
                held = {name for bit, name in enumerate(names) if not byte >> bit & 1}
                for name in sorted(held ^ self._held):
                    self.key(name, name in held)
                self._held, self._has_answered = held, True
            self._last_heard = byte

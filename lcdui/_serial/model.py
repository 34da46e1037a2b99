"""What all emulated serial panels share, and the wire that leads to one."""

import asyncio
import errno
from abc import abstractmethod
from collections.abc import Callable, Generator
from contextlib import suppress
from random import Random

import anyio

from lcdui._compositor.frame import Cursor
from lcdui._compositor.glass import Glass
from lcdui._compositor.shadow import CGRAM_SIZE, SPACE
from lcdui._emulator.bench import Bench
from lcdui._emulator.devices import Model
from lcdui._serial.kind import StreamKind
from lcdui._serial.port import Port
from lcdui._specs.devices import DisplayDevice

Decoder = Generator[None, int, None]  # `byte = yield` takes the next byte from the wire.
_LONGEST_REPORT = 5  # Bytes, of a key.


class SerialModel(Model):
    """A subclass gives `decode`, which keeps these attributes, and `key` if it has keys."""

    spec: StreamKind
    boot_time = 0.0  # For how long after power comes it hears nothing.

    def __init__(self, spec: StreamKind, bench: Bench) -> None:
        super().__init__(spec, bench)
        self.columns, self.rows = self.panel.geometry.columns, self.panel.geometry.rows
        self.byte_time = spec._byte_time()  # Change it, and the two ends are at odds.
        self.eeprom_writes = self.forbidden_commands = 0
        self.answer: Callable[[bytes], object] = lambda data: None  # To whatever has it open.
        self.port: EmulatedPort | None = None

    def power_on(self) -> None:
        self.cells = bytearray([SPACE] * self.columns * self.rows)
        self.cgram = bytearray(row * 37 % 32 for row in range(CGRAM_SIZE))  # Undefined.
        self.cursor: Cursor | None = None
        self.light = (1.0, 1.0, 1.0)
        self.ready_at = self.bench.time + self.boot_time
        self._decoder = self.decode()
        next(self._decoder)

    @abstractmethod
    def decode(self) -> Decoder:
        """Runs from each power-on, for ever."""

    def key(self, name: str, down: bool) -> None:
        """A finger on one of its keys, named as in `keys=`."""

    async def push(self, role: str, seconds: float) -> bool:
        names = [name for name, its_role in self.spec._key_map().items() if its_role == role]
        if names:
            for down, wait in ((True, seconds), (False, self.spec._seconds_for(_LONGEST_REPORT))):
                with self.bench.lock:
                    self.key(names[0], down)
                await anyio.sleep(wait)
        return bool(names)

    def opened(self) -> None:
        """The host has opened the port."""

    def receive(self, byte: int) -> None:
        if self.bench.time >= self.ready_at:
            self._decoder.send(byte)

    def forbid(self, what: str) -> None:
        """A command that must never be sent."""
        self.forbidden_commands += 1
        self.bench.complain(what)

    def device(self) -> DisplayDevice:
        return self.spec._device_on(EmulatedPort(self))

    def glass(self) -> Glass:
        return Glass(tuple(self.cells), bytes(self.cgram), self.cursor, self.light, self.panel)

    def unplug(self) -> None:
        if self.port:
            self.port.pull_out()

    def noise(self, where: str | None, pick: Random) -> None:
        if where in (None, "cell"):
            self.cells[pick.randrange(len(self.cells))] = pick.randrange(0x21, 0x7B)
        if where in (None, "glyph") and self.panel.slots:
            self.cgram[pick.randrange(CGRAM_SIZE)] ^= pick.randrange(1, 32)
        if where in (None, "mode") and self.spec.abilities().cursor:
            self.cursor = Cursor(pick.randrange(len(self.cells)), True, True)


def take(count: int) -> Generator[None, int, bytes]:
    """`arguments = yield from take(2)`."""
    taken = bytearray()
    for _ in range(count):
        taken.append((yield))
    return bytes(taken)


class EmulatedPort(Port):
    def __init__(self, model: SerialModel) -> None:
        super().__init__(model.spec.port or "the emulated port", model.spec._byte_time())
        self._model, self._bench = model, model.bench
        self._loop = asyncio.get_running_loop()
        self._coming = bytearray()

    async def open(self) -> None:
        self._bench.keep_up()
        with self._bench.lock:
            if not self._bench.plugged_in:
                raise OSError(errno.ENOENT, f"{self.name} is unplugged; plug it in")
            self._model.port, self._model.answer = self, self._answer
            self._model.opened()

    async def write(self, data: bytes) -> None:
        bench, seconds = self._bench, len(data) * self.byte_time
        self.check()
        bench.keep_up()
        began = bench.time
        await anyio.sleep(seconds)
        with bench.lock:
            if self._model.port is not self:
                self.hang_up()
            self.check()
            bench.time = began
            bench.traffic.transfers += 1
            bench.traffic.longest = max(bench.traffic.longest, seconds)
            for byte in data:
                bench.carry_byte(self.byte_time)
                if self._model.byte_time == self.byte_time:
                    self._model.receive(byte)
        bench.keep_up()

    async def close(self) -> None:
        with self._bench.lock:
            if self._model.port is self:
                self._model.port = None
        self.hang_up()

    def pull_out(self) -> None:
        self._model.port = None
        self._soon(self.hang_up)

    def _answer(self, data: bytes) -> None:
        if self._model.port is self and self._model.byte_time == self.byte_time:
            self._coming += data
            delay = len(self._coming) * self.byte_time
            self._soon(lambda: self._loop.call_later(delay, self._arrive, len(data)))

    def _arrive(self, count: int) -> None:
        with self._bench.lock:
            data, self._coming = bytes(self._coming[:count]), self._coming[count:]
        if self._model.port is self:
            self.on_bytes(data)

    def _soon(self, function: Callable[[], object]) -> None:
        """The emulator may be mistreated from any thread, and after its loop has closed."""
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(function)

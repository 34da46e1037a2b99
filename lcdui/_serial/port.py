"""A serial line that is written at the speed of its wire, so that nothing queues in the kernel."""

import asyncio
import errno
import os
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import anyio

from lcdui._concurrency import run_in_thread
from lcdui._errors import describe
from lcdui._libraries import require_library
from lcdui._serial.finding import locate, remember
from lcdui._serial.rivals import holder_of, locker_of
from lcdui._wiring.holders import taken_by

BITS_A_BYTE = 10  # With its start bit and its stop bit.


class Port(ABC):
    on_bytes: Callable[[bytes], None] = staticmethod(lambda data: None)
    """Called on the loop with whatever arrives."""

    def __init__(self, name: str, byte_time: float) -> None:
        self.name, self.byte_time = name, byte_time
        self._lost = anyio.Event()

    @abstractmethod
    async def open(self) -> None: ...

    @abstractmethod
    async def write(self, data: bytes) -> None:
        """Return once the last byte has had time to cross the wire."""

    @abstractmethod
    async def close(self) -> None: ...

    def hang_up(self) -> None:
        self._lost.set()

    def check(self) -> None:
        if self._lost.is_set():
            raise OSError(errno.EIO, f"{self.name} has been unplugged")

    async def watch(self) -> None:
        """Raises once the port has gone."""
        await self._lost.wait()
        self.check()


class SystemPort(Port):
    """serialx opens, locks and sets up the port. The loop then uses its descriptor directly."""

    def __init__(self, path: str | None, baud: int) -> None:
        super().__init__(path or "", BITS_A_BYTE / baud)
        self.baud = baud
        self._serial: Any = None
        self._descriptor = -1

    async def open(self) -> None:
        await run_in_thread(self._open)  # serialx sleeps, and is slow to import.
        asyncio.get_running_loop().add_reader(self._descriptor, self._read)

    def _open(self) -> None:
        if not self.name:
            raise OSError("it has no port; add one, as in port=/dev/ttyUSB0")
        require_library("serialx", "it", OSError)
        import serialx

        path, holder = self.name, None
        try:
            path = locate(self.name)
            if holder := holder_of(path):
                raise OSError(errno.EBUSY, os.strerror(errno.EBUSY))
            serial = serialx.Serial(path, baudrate=self.baud)  # type: ignore[abstract]
            serial.open()
        except Exception as error:  # termios and serialx have classes of their own.
            if error.args[:1] == (errno.EBUSY,) and (process := locker_of(path)) is not None:
                raise taken_by(process, path) from error
            raise OSError(_explain(error, path, self.baud, holder)) from error
        self._serial, self._descriptor = serial, serial.fileno()
        serial.reset_read_buffer()  # Keys pressed long ago.
        remember(self.name, path)

    def _read(self) -> None:
        try:
            data = os.read(self._descriptor, 4096)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if data:
            self.on_bytes(data)
        else:  # It would be readable for ever.
            asyncio.get_running_loop().remove_reader(self._descriptor)
            self.hang_up()

    async def write(self, data: bytes) -> None:
        while data:
            self.check()
            try:
                count = os.write(self._descriptor, data)
            except BlockingIOError:
                await anyio.wait_writable(self._descriptor)
            else:
                data = data[count:]
                await asyncio.sleep(count * self.byte_time)

    async def close(self) -> None:
        serial, self._serial = self._serial, None
        self.hang_up()
        if serial:
            asyncio.get_running_loop().remove_reader(self._descriptor)
            await run_in_thread(serial.close)


def _explain(error: Exception, path: str, baud: int, holder: str | None) -> str:
    number = error.args[0] if error.args else None
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return f"there is no {path}; plug the panel in, or look for it in /dev/serial/by-id"
    if number == errno.EBUSY:
        return f"{holder or 'another program'} has {path}; stop it first"
    if number in (errno.EACCES, errno.EPERM):
        return f"you may not open {path}; run `sudo usermod -aG dialout $USER`, and log in again"
    if number in (errno.ENOTTY, errno.EISDIR):
        return f"{path} is not a serial port; give one such as port=/dev/ttyUSB0"
    return f"cannot use {path} at {baud} baud ({describe(error)}); check port= and baud="

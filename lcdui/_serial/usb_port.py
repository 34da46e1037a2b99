"""A USB device that takes vendor control requests, through pyusb in a worker thread.

What is written is a row of requests, each its number and the four bytes of its wValue and wIndex.
One numbered from 0x80 is a question, whose answer is heard before the write returns.
"""

import errno
import os
import struct
import threading
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from lcdui._concurrency import run_in_daemon, run_in_thread
from lcdui._errors import describe
from lcdui._libraries import require_library
from lcdui._serial.port import Port
from lcdui._serial.rivals import holder_of
from lcdui._serial.udev import advise_rule
from lcdui._wiring.holders import release, reserve
from lcdui._wiring.nodes import Node

NODES = Path("/dev/bus/usb")

_REQUEST = struct.Struct("<BHH")
REQUEST_LENGTH, CARRIED = _REQUEST.size, 4
_VENDOR, _QUESTION = 0x40, 0x80
_ANSWER_LENGTH = 2
_TIMEOUT_MS, _TRIES = 1000, 3
_GLITCHES = (errno.EIO, errno.EPIPE, errno.EOVERFLOW)  # As pyusb reports a spoilt transfer.


def request(number: int, *carried: int) -> bytes:
    return bytes([number, *carried]).ljust(REQUEST_LENGTH, b"\0")


class USBPort(Port):
    """`socket` is a place such as 1-1.2. Without one, the first device that has the id is taken."""

    def __init__(self, usb_id: str, socket: str | None, byte_time: float) -> None:
        super().__init__(f"USB device {usb_id}", byte_time)
        self._usb_id, self._socket = usb_id, socket
        self._device: Any = None
        self._node: Node | None = None
        self._held = ExitStack()
        self._in_use = threading.Lock()  # libusb may crash if it is closed during a transfer.

    async def open(self) -> None:
        await run_in_thread(self._open)

    def _open(self) -> None:
        device = self._find()
        import usb.util

        self._held.callback(usb.util.dispose_resources, device)
        self._node = Node.at(f"{NODES}/{device.bus:03}/{device.address:03}")
        if self._node:  # Only Linux has one.
            self._reserve(self._node.path)
        self._device = device

    def _find(self) -> Any:
        by_socket = {_socket_of(device): device for device in _devices(self._usb_id)}
        sockets = sorted(by_socket)
        if not sockets:
            raise OSError(f"there is no {self.name}; plug the board in, or look for it with lsusb")
        if self._socket and self._socket not in sockets:
            others = " or ".join(f"port={socket}" for socket in sockets)
            raise OSError(f"there is no {self.name} at {self._socket}; did you mean {others}?")
        return by_socket[self._socket or sockets[0]]

    def _reserve(self, path: str) -> None:
        """The kernel lets any number of programs send control requests at once."""
        if holder := holder_of(path):
            raise OSError(f"{holder} has {path}; stop it first")
        try:
            descriptor = os.open(path, os.O_RDWR)
        except OSError as error:
            raise self._explain(error) from error
        self._held.callback(os.close, descriptor)
        reserve(descriptor, 0, path)
        self._held.callback(release, descriptor)

    async def write(self, data: bytes) -> None:
        if answer := await run_in_thread(lambda: self._transfer(data)):
            self.on_bytes(answer)

    async def poll(self, question: bytes, interval: float) -> None:
        """Ask until an answer is not all zeros. A thread does it, so that the loop can sleep."""
        is_over = threading.Event()

        def ask() -> bytes:
            while not is_over.wait(interval):
                if any(answer := self._transfer(question)):
                    return answer
            return b""

        try:
            self.on_bytes(await run_in_daemon(ask))
        finally:
            is_over.set()

    def _transfer(self, data: bytes) -> bytes:
        return b"".join(self._request(*each) for each in _REQUEST.iter_unpack(data))

    def _request(self, number: int, value: int, index: int, tries: int = _TRIES) -> bytes:
        direction = number & _QUESTION
        length = _ANSWER_LENGTH if direction else None
        try:
            with self._in_use:
                self.check()
                result = self._device.ctrl_transfer(
                    _VENDOR | direction, number, value, index, length, _TIMEOUT_MS
                )
        except OSError as error:
            # A question can be asked again, whereas text might then be written twice.
            if direction and tries > 1 and error.errno in _GLITCHES:
                return self._request(number, value, index, tries - 1)
            raise self._explain(error) from error
        return bytes(result) if direction else b""

    async def watch(self) -> None:
        if self._node:
            await self._node.until_removed()
            self.hang_up()
        await super().watch()

    async def close(self) -> None:
        self.hang_up()
        await run_in_thread(self._close)

    def _close(self) -> None:
        with self._in_use:
            self._held.close()

    def _explain(self, error: OSError) -> OSError:
        if error.errno in (errno.EACCES, errno.EPERM):
            return OSError(f"you may not open {self.name}; {_how_to_allow(self._usb_id)}")
        if error.errno in (errno.ENODEV, errno.ENOENT):
            return OSError(f"{self.name} has been unplugged")
        return OSError(f"{self.name} does not answer ({describe(error)}); check its cable")


def _devices(usb_id: str) -> list[Any]:
    require_library("pyusb", "it", OSError)
    import usb.backend.libusb1
    import usb.core

    # Left to itself, pyusb would fall back on libusb 0.1, which cannot tell sockets apart.
    if (libusb := usb.backend.libusb1.get_backend()) is None:
        raise OSError("pyusb cannot start libusb 1.0; run `sudo apt install libusb-1.0-0`")
    vendor, product = (int(part, 16) for part in usb_id.split(":"))
    return list(usb.core.find(find_all=True, backend=libusb, idVendor=vendor, idProduct=product))


def _socket_of(device: Any) -> str:
    """As sysfs and the kernel's log name it."""
    return f"{device.bus}-{'.'.join(map(str, device.port_numbers or ()))}"


def _how_to_allow(usb_id: str) -> str:
    vendor, product = usb_id.split(":")
    match = f'SUBSYSTEM=="usb", ATTR{{idVendor}}=="{vendor}", ATTR{{idProduct}}=="{product}"'
    return advise_rule(match, "60-lcdui.rules", "plug the board in again")

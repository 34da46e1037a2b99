"""The kernel's /dev/lcd, which is open only during each write.

An open file does not keep the driver from being unloaded, and the next use of that file is a kernel
oops. So a lock on the device's folder in sysfs keeps out other copies, in place of the open file.
"""

import errno
import fcntl
import grp
import os
import stat
from contextlib import suppress

from lcdui._concurrency import run_in_thread
from lcdui._errors import describe
from lcdui._serial.port import Port
from lcdui._serial.rivals import holder_of, locker_of
from lcdui._serial.udev import advise_rule
from lcdui._wiring import kernel_lcd
from lcdui._wiring.holders import taken_by
from lcdui._wiring.nodes import Node

DEVICE_NUMBER = os.makedev(10, 156)
_MATCH = 'SUBSYSTEM=="misc", KERNEL=="lcd"'
_OVERLAYS = (
    "on a Pi, add dtoverlay=hd44780-lcd, or dtoverlay=hd44780-i2c-lcd for a backpack, "
    "to config.txt and reboot"
)


class CharLCDPort(Port):
    _node: Node
    _lock: int | None = None

    async def open(self) -> None:
        await run_in_thread(self._open)

    def _open(self) -> None:
        """Nothing else is opened: a serial port may reset its board, and a file would be spoilt."""
        path = self.name
        if (target := os.path.realpath(path)).startswith(("/dev/tty", "/dev/pts/")):
            what = "is" if target == path else f"is a link to {target},"
            raise OSError(
                f"{path} {what} a serial port and not the kernel's LCD; "
                f"name the kind of panel that is there, as in matrix-orbital,port={path}"
            )
        try:
            file = os.stat(path)
        except OSError as error:
            raise OSError(_explain(error, path)) from error
        if stat.S_ISREG(file.st_mode):
            raise OSError(
                f"{path} is a plain file, such as `echo` leaves where there is no driver; "
                f"check port=, or remove it and, {_OVERLAYS}"
            )
        if file.st_rdev != DEVICE_NUMBER:
            raise OSError(f"{path} is not the kernel's LCD, device 10:156; check port=")
        self._node = Node(path, file.st_ino)
        self._reserve()

    def _reserve(self) -> None:
        folder = str(kernel_lcd.folder())
        try:
            self._lock = os.open(folder, os.O_RDONLY)
        except OSError:  # A container may have the device without sysfs.
            return
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise taken_by(locker_of(folder) or 0, self.name) from None

    async def write(self, data: bytes) -> None:
        self.check()
        await run_in_thread(lambda: self._write(data))

    def _write(self, data: bytes) -> None:
        if Node.at(self.name) != self._node:  # A driver that is loaded anew has cleared the glass.
            raise self._gone()
        try:
            # With no O_CREAT, which would leave a file in the place of a device that has just gone.
            with open(os.open(self.name, os.O_WRONLY), "wb") as device:
                device.write(data)
        except OSError as error:
            raise OSError(_explain(error, self.name)) from error

    async def watch(self) -> None:
        await self._node.until_removed()
        raise self._gone()

    def _gone(self) -> OSError:
        return OSError(errno.ENODEV, f"{self.name} has gone")

    async def close(self) -> None:
        lock, self._lock = self._lock, None
        self.hang_up()
        if lock is not None:
            fcntl.flock(lock, fcntl.LOCK_UN)  # Closing is not enough if a forked child shares it.
            os.close(lock)


def _explain(error: OSError, path: str) -> str:
    if error.errno in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return f"there is no {path}; {_OVERLAYS}"
    if error.errno == errno.EBUSY:
        if holder := holder_of(path):
            return f"{holder} has {path}; stop it first"
        return f"another program has {path}; find it with `sudo fuser -v {path}`, and stop it"
    if error.errno in (errno.EACCES, errno.EPERM):
        return f"you may not open {path}; {_how_to_be_let_in(path)}"
    return f"cannot use {path} ({describe(error)}); check port="


def _how_to_be_let_in(path: str) -> str:
    with suppress(OSError, KeyError):
        file = os.stat(path)
        if file.st_gid and file.st_mode & stat.S_IWGRP:  # There is a rule already.
            group = grp.getgrgid(file.st_gid).gr_name
            return f"run `sudo usermod -aG {group} $USER`, and log in again"
    return advise_rule(_MATCH, "60-charlcd.rules", "run `sudo udevadm trigger -s misc`")

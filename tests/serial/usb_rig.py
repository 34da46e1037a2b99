"""Emulated LCD2USB boards, for real programs that use the real libusb over usb_shim.c."""

import errno
import os
import shutil
import socket
import stat
import struct
import subprocess
import sys
import threading
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path

from lcdui.testing import Emulator
from tests.apps.kiosk.processes import Running, eventually

_DESCRIPTORS = bytes.fromhex(
    "12 01 1001 ff 00 00 08 0304 30c6 0901 00 00 00 01"  # The device, 0403:c630.
    "09 02 1200 01 01 00 80 32"  # Its configuration.
    "09 04 00 00 00 00 00 00 00"  # Its interface, which has no endpoints.
)
_EVENT_LENGTH = 64
_PRELUDE = """
import os, pathlib, sys
from lcdui._serial import usb_port
usb_port.NODES = pathlib.Path(os.environ["USB_ROOT"], "dev/bus/usb")
"""


def build_shim(folder, compiler):
    library, source = folder / "usb_shim.so", Path(__file__).with_name("usb_shim.c")
    flags = ["-Wall", "-shared", "-fPIC", "-U_FORTIFY_SOURCE", "-pthread"]
    subprocess.run([compiler, *flags, source, "-o", library, "-ldl"], check=True)
    return library


class Board:
    def __init__(self, bus, spec):
        self.panel, self._bus = Emulator(spec), bus
        self.model = self.panel._model
        self.requests = 0
        self.error = 0  # With which each request fails.
        self.spoilt_answers = 0  # How many of the next questions fail.

    def plug_in(self, place="1-1", mode=0o600, product=0xC630):
        descriptors = _DESCRIPTORS.replace(b"\x30\xc6", product.to_bytes(2, "little"))
        address = next(self._bus.addresses)
        self._folder = self._bus.root / "sys/bus/usb/devices" / place
        self._node = self._bus.root / f"dev/bus/usb/001/{address:03}"
        self._said = f"{place} /dev/bus/usb/001/{address:03}"
        self.panel.plug_in()
        self._node.write_bytes(descriptors)
        self._node.chmod(stat.S_ISVTX | mode)
        self._bus.boards[self._node.stat().st_ino] = self
        self._folder.mkdir()
        facts = {"busnum": 1, "devnum": address, "speed": 1.5, "bConfigurationValue": 1}
        for name, fact in {**facts, "uevent": f"add {self._said}"}.items():
            (self._folder / name).write_text(f"{fact}\n")
        (self._folder / "descriptors").write_bytes(descriptors)
        self._bus.announce(f"add {self._said}")
        return self

    def unplug(self):
        self._node.unlink()
        shutil.rmtree(self._folder)
        self._bus.announce(f"remove {self._said}")
        self.panel.unplug()

    def shows(self, *texts):
        eventually(
            lambda: [row.strip() for row in self.panel.rows[: len(texts)]] == list(texts),
            lambda: (self.panel.rows, [program.output for program in self._bus.programs]),
        )

    def answer(self, setup):
        kind, number, carried, length = struct.unpack("<BB4sH", setup)
        self.requests += 1
        if kind & 0x80 and self.spoilt_answers:
            self.spoilt_answers -= 1
            return bytes([errno.EPROTO])
        if self.error or kind & 0x7F != 0x40 or (length and not kind & 0x80):
            return bytes([self.error or errno.EPIPE])
        with self.model.bench.lock:
            return b"\0" + self.model.obey(number, carried)[:length]


class Bus(ExitStack):
    def __init__(self, shim, root):
        super().__init__()
        self.root, self._shim = root, shim
        self.boards, self.programs, self.addresses = {}, [], count(2)
        (root / "dev/bus/usb/001").mkdir(parents=True)
        (root / "sys/bus/usb/devices").mkdir(parents=True)
        os.mkfifo(root / "sys/bus/usb/events")

    def board(self, spec="lcd2usb"):
        return Board(self, spec)

    def announce(self, event):
        with suppress(OSError):  # No program is listening.
            pipe = os.open(self.root / "sys/bus/usb/events", os.O_WRONLY | os.O_NONBLOCK)
            os.write(pipe, event.ljust(_EVENT_LENGTH).encode())
            os.close(pipe)

    def python(self, program, *arguments):
        return self.run(sys.executable, "-u", "-c", _PRELUDE + program, *arguments)

    def lcdui(self, *arguments):
        return self.python("from lcdui.apps.cli import main; sys.exit(main())", *arguments)

    def run(self, *command):
        ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        added = {"LD_PRELOAD": self._shim, "USB_ROOT": self.root, "USB_WIRE": str(theirs.fileno())}
        with theirs:
            process = subprocess.Popen(
                command,
                env=os.environ | added,
                pass_fds=[theirs.fileno()],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
            )
        threading.Thread(target=self._serve, args=[ours], daemon=True).start()
        self.enter_context(process)
        self.programs.append(running := Running(process))
        self.callback(running.finish)
        self.callback(process.kill)
        return running

    def _serve(self, wire):
        with wire, suppress(ConnectionError):
            while message := wire.recv(16):
                inode, setup = struct.unpack("=Q8s", message)
                wire.send(self.boards[inode].answer(setup))

"""A modelled computer for real programs: shim.c's devices, with emulated parts wired to them."""

import ctypes
import os
import selectors
import socket
import struct
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from lcdui.hardware import GPIO
from lcdui.testing import Emulator

ROOT = Path(__file__).parents[2]
_PI_5_OTHERS = {11: ("gpio-brcmstb@107d508500", 32), 12: ("gpio-brcmstb@107d517c00", 17)}
# The revision code, the chip that things are wired to, and each chip's label and lines.
COMPUTERS = {
    "pi5": (0xC04170, 15, {**_PI_5_OTHERS, 15: ("pinctrl-rp1", 54)}),
    "pi4": (0xC03111, 0, {0: ("pinctrl-bcm2711", 58), 1: ("raspberrypi-exp-gpio", 8)}),
    "zero": (0x9000C1, 0, {0: ("pinctrl-bcm2835", 54)}),
    "orange": (None, 1, {0: ("7022000.pinctrl", 32), 1: ("300b000.pinctrl", 288)}),
    "laptop": (None, None, {}),
}


def build_shim(folder, compiler="cc"):
    library, source = Path(folder) / "shim.so", Path(__file__).with_name("shim.c")
    flags = ["-O2", "-Wall", "-shared", "-fPIC", "-U_FORTIFY_SOURCE", "-pthread"]
    subprocess.run([compiler, *flags, source, "-o", library, "-ldl"], check=True)
    return library


class Computer(ExitStack):
    """One at a time. `display` is the panel that is wired to it."""

    def __init__(self, shim, name, display="pcf8574,size=20x4"):
        super().__init__()
        # Not pytest's folder, whose path can be too long for a socket.
        self.root = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.folder = self.root / "home"
        self.panel = Emulator(display)
        self.panel.sleep(1)  # It has had power for a while.
        self.changes = []  # The levels and the outputs among the panel's chip's lines.
        self._shim, self._library = shim, ctypes.CDLL(str(shim))
        self._library.model_consumer.restype = ctypes.c_char_p
        self._library.model_start(bytes(self.root))
        self._origin = time.monotonic() - self.panel._bench.time
        revision, self.chip, chips = COMPUTERS[name]
        for folder in "home", "dev", "proc/device-tree/system":
            (self.root / folder).mkdir(parents=True)
        (self.root / "dev/i2c-1").touch()
        if revision:
            (self.root / "proc/device-tree/system/linux,revision").write_bytes(revision.to_bytes(4))
        for number, (label, lines) in chips.items():
            self.add_chip(number, label, lines)
        if isinstance(self.panel.spec, GPIO):
            self._library.model_wire_panel(self.chip)
        self._start_parts()

    @property
    def environment(self):
        """What puts a program on this computer."""
        return {"LD_PRELOAD": str(self._shim), "MODEL_ROOT": str(self.root)}

    @contextmanager
    def running(self, *arguments, **environment):
        """Python on this computer, with pipes to talk through."""
        environment = {
            **{key: value for key, value in os.environ.items() if key != "GPIOZERO_PIN_FACTORY"},
            **self.environment,
            "PYTHONPATH": str(ROOT),
            "PYTHONUNBUFFERED": "1",
            **environment,
        }
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        command = [sys.executable, *arguments]
        with subprocess.Popen(command, env=environment, cwd=self.folder, text=True, **pipes) as it:
            try:
                yield it
            finally:
                it.kill()

    def run(self, *arguments, **environment):
        """All that it printed."""
        with self.running(*arguments, **environment) as program:
            return "".join(program.communicate(timeout=60))

    @property
    def calls(self):
        return self._library.model_calls()

    def consumer(self, line):
        return self._library.model_consumer(self.chip, line).decode()

    def take(self, line, consumer):
        self._library.model_take(self.chip, line, consumer.encode())

    def add_chip(self, number, label, lines):
        self._library.model_add_chip(number, label.encode(), lines)
        (self.root / f"dev/gpiochip{number}").touch()

    def remove_chip(self):
        """As before Linux 6.7, this does not wake a program that waits for edges."""
        self._library.model_remove_chip(self.chip)
        (self.root / f"dev/gpiochip{self.chip}").unlink()

    def drop_interrupts(self):
        self._library.model_drop_interrupts(self.chip)

    def deny(self):
        self._library.model_deny(self.chip)

    def hold(self, line, level=-1, *, joined_to=-1):
        """Drive an input from outside, or join it to another line, or else let it go."""
        self._library.model_hold(self.chip, line, level, joined_to)

    def click(self, first, second, level=0):
        for line, to in (first, level), (second, level), (first, -1), (second, -1):
            self.hold(line, to)

    def push(self, line, level=0):
        self.hold(line, level)
        time.sleep(0.03)
        self.hold(line)

    @property
    def rows(self):
        self._follow_lines()
        return self.panel.rows

    def wait_for(self, text, program):
        self.wait_until(lambda: any(text in row for row in self.rows), program)

    def wait_until(self, condition, program):
        deadline = time.monotonic() + 30
        while not condition():
            assert program.poll() is None, program.stderr.read()
            assert time.monotonic() < deadline, self.rows
            time.sleep(0.01)

    def _follow_lines(self):
        change = (ctypes.c_uint64 * 3)()
        with self.panel._bench.lock:
            while self._library.model_change(len(self.changes), change):
                nanoseconds, levels, outputs = change
                self.changes.append((levels, outputs))
                play_lines(self.panel, nanoseconds / 1e9 - self._origin, levels, outputs)

    def _answer(self, question):
        if question == b"G":  # Which lines does the panel pull low?
            self._follow_lines()
            output = self.panel._buses[0].output
            pins = _data_pins(self.panel.spec)
            low = [pin for bit, pin in pins if output is not None and ~output >> bit & 1]
            return sum(1 << pin for pin in low).to_bytes(8, sys.byteorder)
        bench = self.panel._bench
        self.panel.sleep(max(0, time.monotonic() - self._origin - bench.time))
        try:
            return self.panel.smbus()._transfer(list(_messages(question[1:])))
        finally:
            self._origin = time.monotonic() - bench.time  # The wire's time was not waited for.

    def _start_parts(self):
        listener = self.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET))
        listener.bind(str(self.root / "parts"))
        listener.listen()
        selector, stop = self.enter_context(selectors.DefaultSelector()), threading.Event()
        selector.register(listener, selectors.EVENT_READ)

        def serve():
            while not stop.is_set():
                for key, _ in selector.select(0.02):
                    if key.fileobj is listener:
                        selector.register(self.enter_context(listener.accept()[0]), key.events)
                    elif not self._serve(key.fileobj):
                        selector.unregister(key.fileobj).fileobj.close()

        thread = threading.Thread(target=serve)
        thread.start()
        self.callback(thread.join)
        self.callback(stop.set)

    def _serve(self, connection):
        try:
            if not (packet := connection.recv(8192)):
                return False
            try:
                answer = b"\0" + self._answer(packet)
            except OSError as error:
                answer = bytes([error.errno])
            return connection.send(answer)
        except ConnectionError:
            return False


def play_lines(panel, when, levels, outputs):
    """Give a parallel panel the state of its chip's lines, in which bit n is line n."""
    spec, bench, bus = panel.spec, panel._bench, panel._buses[0]
    bench.time = when
    data = sum((levels >> pin & 1) << bit for bit, pin in _data_pins(spec))
    data |= 0xFF >> len(spec._data_pins())
    rw = spec.rw is not None and bool(levels >> spec.rw & 1)
    bus.set(bool(levels >> spec.rs & 1), rw, bool(levels >> spec.e & 1), data, when)
    if bus.output is not None and outputs >> spec.d7 & 1:
        bench.complain("the computer and the panel both drive the data lines")


def _data_pins(spec):
    pins = spec._data_pins()
    return enumerate(pins, 8 - len(pins))


def _messages(packet):
    while packet:
        address, reads, length = struct.unpack_from(">BBH", packet)
        yield address, length if reads else packet[4 : 4 + length]
        packet = packet[4 if reads else 4 + length :]


def wakeups(program):
    """How often its threads have gone to sleep so far."""
    statuses = Path(f"/proc/{program.pid}/task").glob("*/status")
    lines = [line for status in statuses for line in status.read_text().splitlines()]
    return sum(int(line.split()[1]) for line in lines if line.startswith("voluntary_ctxt"))

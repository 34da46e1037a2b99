"""A virtual machine with Debian's kernel and systemd: one CPU, no KVM, and no network device.

lcdui, python   a venv in /opt/lcdui, which is a disk of its own
python32        the same packages under an i386 Python
pi              a user in the groups gpio, i2c, input and dialout; `visitor` is in i2c only
/dev/gpiochip0  the kernel's gpio-sim, labelled pinctrl-rp1; `board` works its lines
/dev/i2c-1      a model of a 20x4 PCF8574 panel, which /proc/glass shows
modprobe        uinput, i2c-stub, rotary_encoder with knob, and hd44780 with lcd_overlay (/dev/lcd)
"""

import json
import os
import re
import select
import signal
import subprocess
import time
from typing import NamedTuple

PANEL, KNOB = "pcf8574,size=20x4", "encoder,a=17,b=27,button=22"
PROGRAMS = "/opt/lcdui/tests"
PATIENCE = 120  # Seconds before a wait fails. Nothing that passes waits for it.


class Glass(NamedTuple):
    """Whatever is not ASCII, such as the menu's pointer, reads as #."""

    rows: list[str]
    lit: bool
    bytes: int  # All that the bus has carried.

    @classmethod
    def parse(cls, line):
        found = re.search(r"\|(.{83})\| on=(\d) light=(\d) transfers=\d+ bytes=(\d+)", line)
        rows = [found[1][start : start + 20].strip() for start in range(0, 83, 21)]
        return cls(rows, found[2] == found[3] == "1", int(found[4]))

    @property
    def text(self):
        return " ".join(filter(None, self.rows))


class Program(NamedTuple):
    guest: "Guest"
    pid: int

    @property
    def output(self):
        return self.guest.call("poll", self.pid, 0)[1]

    def wait(self):
        """Its status, and all that it printed."""
        status, output = self.guest.call("poll", self.pid, PATIENCE)
        assert status is not None, f"it is still running, and has printed:\n{output}"
        return status, output

    def stop(self):
        self.signal(signal.SIGTERM)
        return self.wait()

    def signal(self, number):
        self.guest.call("send_signal", self.pid, number)

    def until(self, condition):
        """As the guest's, but it fails at once if this program ends."""

        def is_met():
            status, output = self.guest.call("poll", self.pid, 0)
            met = condition()
            assert met or status is None, f"it ended with {status}:\n{output}"
            return met

        return self.guest.until(is_met, lambda: self.output)

    def shows(self, text):
        self.until(lambda: text in self.guest.glass.text)

    def prints(self, text):
        self.until(lambda: text in self.output)

    def reports(self, *events):
        """These are all the events that `Guest.listen`'s program has had."""

        def so_far():
            return [line for line in self.output.splitlines()[1:] if " " not in line]

        self.until(lambda: len(so_far()) >= len(events))
        assert so_far() == list(map(str, events))


class Guest:
    """Its disks keep what is written across a reboot, and forget it when it is closed."""

    def __init__(self, system, venv, console):
        command = ["qemu-system-x86_64", "-nodefaults", "-accel", "tcg", "-smp", "1", "-m", "1024"]
        command += ["-nic", "none", "-display", "none"]
        command += ["-kernel", system / "vmlinuz", "-initrd", system / "initrd.cpio"]
        command += ["-append", "console=ttyS0 quiet mitigations=off systemd.show_status=1"]
        for image in system / "root.img", venv:
            command += ["-drive", f"file={image},format=raw,if=virtio,snapshot=on"]
        command += ["-serial", f"file:{console}", "-serial", "stdio"]
        self._console, self._unread = console, b""
        self._qemu = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def __enter__(self):
        try:
            self._hear("booted")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        with self._qemu:
            self._qemu.kill()

    def call(self, *call):
        """Call a function of programs/agent.py."""
        self._tell(call)
        return self._hear("result")

    def start(self, command, user=None):
        """One command, or else as root any script."""
        if user:
            identity = f"--reuid {user} --regid {user} --init-groups"
            command = f"cd ~{user}; HOME=$PWD USER={user} exec setpriv {identity} {command}"
        return Program(self, self.call("start", command))

    def run(self, command, user=None):
        status, output = self.start(command, user).wait()
        assert status == 0, f"{command} ended with {status}:\n{output}"
        return output.strip()

    def listen(self, spec, python="python"):
        program = self.start(f"{python} {PROGRAMS}/events.py {spec}", "pi")
        program.prints("ready")
        return program

    def read(self, path):
        return self.call("read", path)

    def write(self, path, text):
        self.call("write", path, text)

    @property
    def glass(self):
        return Glass.parse(self.read("/proc/glass"))

    def until(self, condition, explain=lambda: ""):
        deadline = time.monotonic() + PATIENCE
        while not (met := condition()):
            assert time.monotonic() < deadline, f"it did not happen: {self.glass}\n{explain()}"
            time.sleep(0.1)  # The guest's one CPU has other work.
        return met

    def shows(self, text):
        self.until(lambda: text in self.glass.text, lambda: self.run("journalctl -n 40"))

    def reboot(self):
        """Returns the glass as it was when the kernel went down."""
        self._tell(("start", "systemctl reboot"))
        self._hear("booted")
        return self._last_glass()

    def until_off(self, command):
        """Start a command that powers it off. Returns the glass as it was left."""
        self._tell(("start", command))
        self._qemu.wait(PATIENCE)
        return self._last_glass()

    def _last_glass(self):
        return Glass.parse(self._console.read_text(errors="replace").rpartition("last glass:")[2])

    def _tell(self, call):
        self._qemu.stdin.write(json.dumps(call).encode() + b"\n")
        self._qemu.stdin.flush()

    def _hear(self, key):
        while True:
            while b"\n" not in self._unread:
                ready, _, _ = select.select([self._qemu.stdout], [], [], 2 * PATIENCE)
                more = ready and os.read(self._qemu.stdout.fileno(), 65536)
                assert more, f"the guest is silent:\n{self._console.read_text(errors='replace')}"
                self._unread += more
            line, _, self._unread = self._unread.partition(b"\n")
            answer = json.loads(line) if line.startswith(b"{") and line.endswith(b"}") else {}
            assert "failure" not in answer, answer["failure"]
            if key in answer:
                return answer[key]

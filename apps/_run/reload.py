"""`lcdui run --reload`: keep one child process running the file, and replace it at each save.

Only the end of a process is sure to release all that a program took: pins, ports and threads.
"""

import json
import os
import select
import signal
import subprocess
import sys
import termios
import time
from argparse import Namespace
from contextlib import suppress
from typing import Any

from lcdui import LcduiError

Stamp = list[int] | None

_POLL = 0.1
_PATIENCE = 3.0
_ENDINGS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_ASKED_TO_END = {0, *(-number for number in _ENDINGS), 128 + signal.SIGINT}
_LEAVE_SCREEN = "\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l"


def stamp(path: str) -> Stamp:
    """It differs after any save, by writing or by renaming."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return [status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def supervise(arguments: Namespace) -> int:
    if not os.path.isfile(arguments.file):
        raise LcduiError(f"{arguments.file}: there is no such file; check the path")
    return _Supervisor({key: each for key, each in vars(arguments).items() if key != "run"}).run()


class _Child:
    """One run. It tells of the files that it reads, its panel and its error, a JSON line each."""

    def __init__(self, job: dict[str, Any]) -> None:
        self._modes = None
        with suppress(termios.error):
            self._modes = termios.tcgetattr(0)
        self._reader, writer = os.pipe()
        self._unread = b""
        order = json.dumps({**job, "pipe": writer, "parent": os.getpid()})
        # With -B, as a cached module would hide a second save within one second.
        command = [sys.executable, "-B", "-P", "-m", "lcdui.apps._run.reload_child", order]
        # The child inherits this, so that an early stop does not break into its imports.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        self.process = subprocess.Popen(command, pass_fds=[writer])
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        os.close(writer)

    def news(self, patience: float) -> list[dict[str, Any]]:
        while select.select([self._reader], [], [], patience)[0]:
            if not (data := os.read(self._reader, 1 << 16)):
                self.wait(patience)
                break
            self._unread, patience = self._unread + data, 0
        *lines, self._unread = self._unread.split(b"\n")
        return [json.loads(line) for line in lines]

    def wait(self, seconds: float) -> bool:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(seconds)
        return self.process.returncode is not None

    def let_stop(self, seconds: float) -> bool:
        """Wait for its end, and for longer as long as it says that it is cleaning up."""
        while not self.wait(seconds):
            if not any("stopping" in each for each in self.news(0)):
                return False
        return True

    def stop(self, first: int) -> None:
        # A second signal breaks out of code that blocks the loop.
        for number in (first, signal.SIGINT, signal.SIGKILL):
            self.process.send_signal(number)
            if self.let_stop(_PATIENCE):
                break
        os.close(self._reader)
        if self.process.returncode not in {1, *_ASKED_TO_END}:
            self._mend_terminal()

    def _mend_terminal(self) -> None:
        with suppress(termios.error, OSError):
            is_ours = self._modes and os.tcgetpgrp(0) == os.getpgrp()
            if is_ours and self._modes and self._modes != termios.tcgetattr(0):
                termios.tcsetattr(0, termios.TCSANOW, self._modes)
                print(_LEAVE_SCREEN * sys.stdout.isatty(), end="", flush=True)


class _Supervisor:
    def __init__(self, flags: dict[str, Any]) -> None:
        self._flags = flags
        self._stamps: dict[str, Stamp] = {}
        self._panel: dict[str, Any] = {}  # Where an error shows, once the file cannot say.
        self._error: str | None = None
        self._signal: int | None = None

    def run(self) -> int:
        for number in _ENDINGS:
            if number != signal.SIGHUP or signal.getsignal(number) is signal.SIG_DFL:
                signal.signal(number, self._note_signal)
        while self._signal is None:
            self._stamps, self._error = {self._flags["file"]: stamp(self._flags["file"])}, None
            status = self._run_child()
            if status is not None and status not in _ASKED_TO_END and self._signal is None:
                self._error = self._error or _ending(self._flags["file"], status)
                status = self._run_child()
            if status is not None:
                return int(status not in _ASKED_TO_END)
            self._wait_for_the_editor()
        return 0

    def _note_signal(self, number: int, _: object) -> None:
        self._signal = number

    def _run_child(self) -> int | None:
        """Its exit status, or None if a save or a signal came first."""
        child = _Child({"flags": self._flags, "error": self._error, "panel": self._panel})
        try:
            while self._signal is None:
                status = child.process.poll()
                for news in child.news(_POLL if status is None else 0):
                    self._stamps = news.get("stamps", {}) | self._stamps
                    self._panel = news.get("panel", self._panel)
                    if "error" in news:
                        self._error, status = news["error"], 1
                        child.wait(_PATIENCE / 3)  # A thread of its own may keep it alive.
                if status is not None:
                    return status
                if self._now() != self._stamps:
                    return None
            child.let_stop(_PATIENCE / 3)  # From a terminal or systemd, it has had the signal too.
            return None
        finally:
            child.stop(self._signal or signal.SIGINT)

    def _now(self) -> dict[str, Stamp]:
        return {path: stamp(path) for path in self._stamps}

    def _wait_for_the_editor(self) -> None:
        """A save can be several steps, between which the file is empty or away."""
        before = None
        while self._signal is None and before != (before := self._now()):
            time.sleep(_POLL)


def _ending(file: str, status: int) -> str:
    how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
    return f"{os.path.basename(file)} ended: {how}"

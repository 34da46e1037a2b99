"""Hold back what the program, its threads and its children write to the terminal."""

import os
import select
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

_KEPT_BYTES = 64 * 1024
_TAIL_BYTES = 8 * 1024


def write_all(fd: int, data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        try:
            rest = rest[os.write(fd, rest) :]
        except BlockingIOError:  # Someone who shares the descriptor made it non-blocking.
            select.select([], [fd], [])


def flush_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, OSError, RuntimeError, ValueError):
            stream.flush()


class Capture:
    """Only what would reach `terminal` is caught: `2>log` still goes to its file."""

    def __init__(self, terminal: int, on_output: Callable[[], None]) -> None:
        self._terminal = os.dup(terminal)
        self._fds = [fd for fd in (1, 2) if os.isatty(fd) and os.path.sameopenfile(fd, terminal)]
        self._on_output = on_output
        self._reader, self._writer = os.pipe()
        os.set_blocking(self._reader, False)
        self._lock = threading.RLock()
        self._kept = bytearray()
        self._dropped_lines = 0
        self._holding = False
        threading.Thread(target=self._run, name="lcdui output", daemon=True).start()

    def hold(self) -> None:
        with self._lock:
            self._holding = True
            for fd in self._fds:
                os.dup2(self._writer, fd)

    def release(self) -> bytes:
        """Let output through again. Returns what was held back."""
        with self._lock:
            for fd in self._fds:
                os.dup2(self._terminal, fd)
            self._keep(self._read() or b"")
            kept, dropped = bytes(self._kept), self._dropped_lines
            self._kept, self._dropped_lines, self._holding = bytearray(), 0, False
        return (b"[%d earlier lines were dropped]\n" % dropped if dropped else b"") + kept

    def close(self) -> None:
        """Children that still hold the pipe go on being heard."""
        os.close(self._writer)

    def last_lines(self) -> list[str]:
        """The last of them is unfinished, and usually empty."""
        return self._kept[-_TAIL_BYTES:].decode(errors="replace").split("\n")

    def _run(self) -> None:
        while select.select([self._reader], [], []):
            with self._lock:
                data, holding = self._read(), self._holding
                if data and holding:
                    self._keep(data)
            if data == b"":
                break
            if holding:
                self._on_output()
            elif data:
                with suppress(OSError):
                    write_all(self._terminal, data)
        os.close(self._reader)
        os.close(self._terminal)

    def _read(self) -> bytes | None:
        try:
            return os.read(self._reader, _KEPT_BYTES)
        except BlockingIOError:
            return None

    def _keep(self, data: bytes) -> None:
        self._kept += data
        if (surplus := len(self._kept) - _KEPT_BYTES) > 0:
            cut = self._kept.find(b"\n", surplus - 1, len(self._kept) - 1) + 1 or surplus
            self._dropped_lines += self._kept.count(b"\n", 0, cut)
            del self._kept[:cut]

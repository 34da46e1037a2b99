"""Read keys from standard input, be it a terminal, a pipe or a file."""

import os
import select
import termios
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from lcdui._views.terminal.keys import Action, KeyParser

_STDIN = 0
_ESCAPE_TIME = 0.08  # After Esc, how long the rest of an arrow key may take.
_SEQUENCE_TIME = 1.0
FOREGROUND_POLL = 0.2  # A shell's `fg` sends no signal to a job that is running.


def in_foreground(fd: int) -> bool:
    try:
        return os.tcgetpgrp(fd) == os.getpgrp()
    except OSError:  # It is not our controlling terminal, so no job control applies.
        return True


class Keyboard:
    """Calls `act` for each key, in a thread of its own."""

    def __init__(self, act: Callable[[Action], None]) -> None:
        self.is_terminal = os.isatty(_STDIN)
        self._act = act
        self._lock = threading.RLock()
        self._saved_modes: list[Any] | None = None
        self._paused = self._closed = False
        self._wake_reader, self._wake_writer = os.pipe()
        self._take_terminal()
        threading.Thread(target=self._run, name="lcdui keys", daemon=True).start()

    def pause(self) -> None:
        """Give the terminal back its echo and line editing."""
        with self._lock:
            self._paused = True
            modes, self._saved_modes = self._saved_modes, None
            if modes and in_foreground(_STDIN):
                with suppress(termios.error):  # It has hung up.
                    termios.tcsetattr(_STDIN, termios.TCSANOW, modes)

    def resume(self) -> None:
        with self._lock:
            self._paused = False
            if not self._closed:
                self._take_terminal()
                os.write(self._wake_writer, b"\0")

    def close(self) -> None:
        with self._lock:
            if not self._closed:
                self._closed = True
                self.pause()
                os.close(self._wake_writer)

    def _take_terminal(self) -> None:
        with self._lock, suppress(termios.error):
            if self.is_terminal and not self._paused and in_foreground(_STDIN):
                modes = termios.tcgetattr(_STDIN)
                self._saved_modes = self._saved_modes or termios.tcgetattr(_STDIN)
                modes[3] &= ~(termios.ECHO | termios.ICANON)
                modes[6][termios.VMIN], modes[6][termios.VTIME] = 1, 0
                termios.tcsetattr(_STDIN, termios.TCSANOW, modes)

    def _run(self) -> None:
        with suppress(OSError):  # Standard input is closed, or the terminal has hung up.
            self._read_keys()
        while os.read(self._wake_reader, 64):  # So that `resume` never meets a closed pipe.
            pass
        os.close(self._wake_reader)

    def _read_keys(self) -> None:
        parser = KeyParser()
        while not self._closed:
            if self.is_terminal and not (self._saved_modes and in_foreground(_STDIN)):
                self._wait([], FOREGROUND_POLL)  # Reading from the background would stop us.
                self._take_terminal()
                continue
            patience = _ESCAPE_TIME if parser.holds_escape else _SEQUENCE_TIME
            if not self._wait([_STDIN], patience if parser.is_waiting else None):
                self._act_on(parser.give_up())
            elif in_foreground(_STDIN) and not self._closed:
                data = os.read(_STDIN, 1024)
                self._act_on(parser.feed(data) if data else parser.give_up())
                if not data:
                    return

    def _wait(self, fds: list[int], seconds: float | None) -> bool:
        ready = select.select([*fds, self._wake_reader], [], [], seconds)[0]
        if self._wake_reader in ready:
            os.read(self._wake_reader, 64)
        return _STDIN in ready

    def _act_on(self, actions: list[Action]) -> None:
        for action in actions:
            if not self._closed:
                self._act(action)

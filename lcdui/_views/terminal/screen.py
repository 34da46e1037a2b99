"""Own the alternate screen. A thread draws on it, so a slow terminal only misses frames."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue

import anyio

from lcdui._concurrency import run_in_daemon
from lcdui._views.dots import BLINK_TIME
from lcdui._views.terminal.capture import Capture, flush_streams, write_all
from lcdui._views.terminal.keyboard import FOREGROUND_POLL, in_foreground
from lcdui._views.terminal.page import Shown, page_lines, panel_lines
from lcdui._views.terminal.style import RESET, detect_style

# The alternate screen, no cursor, no wrapping; and the way back.
_ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l"
_LEAVE = f"{RESET}\x1b[?7h\x1b[?25h\x1b[?1049l"
_USUAL_SIZE = os.terminal_size((80, 24))  # A serial line does not know its own.
_SHORTEST_FRAME = 1 / 60
_PATIENCE = 2.0  # For a terminal that has stopped reading.


class FullScreen:
    def __init__(self, panels: Callable[[], Sequence[Shown]]) -> None:
        self._panels = panels
        self._style = detect_style(is_terminal=True)
        self._fd = os.dup(1)
        self._changed: SimpleQueue[None] = SimpleQueue()  # An Event can deadlock a signal handler.
        self._writing = threading.Lock()
        self._drawn: list[str] | None = None
        self._drawn_size = _USUAL_SIZE
        self._keepsakes: list[Shown] = []
        self._entered = self._paused = self._closed = False
        flush_streams()
        self._capture = Capture(self._fd, self.refresh)
        self._capture.hold()
        self._holding = True
        threading.Thread(target=self._run, name="lcdui screen", daemon=True).start()

    def refresh(self) -> None:
        if self._changed.empty():
            self._changed.put(None)

    def redraw(self) -> None:
        self._drawn = None
        self.refresh()

    def keep(self, shown: Shown) -> None:
        """Leave this picture in the normal screen."""
        self._keepsakes = [*self._keepsakes[-3:], shown]

    async def catch_up(self) -> None:
        """Wait for a slow terminal here, so that closing need not hold the loop."""

        def wait() -> None:
            with self._writing:
                pass

        if self._writing.locked():
            with anyio.move_on_after(_PATIENCE, shield=True):
                await run_in_daemon(wait)

    def pause(self) -> None:
        """Return to the normal screen, and write there what was held back."""
        self._paused = True
        leaving = threading.Thread(target=self._leave, daemon=True)
        leaving.start()
        leaving.join(_PATIENCE)

    def resume(self) -> None:
        self._paused = False
        self.redraw()

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            flush_streams()
            self.pause()

    def _run(self) -> None:
        timeout = None
        while not self._closed:
            with suppress(Empty):
                self._changed.get(timeout=timeout)
            with self._writing, suppress(OSError):  # The terminal has hung up.
                timeout = None
                if not (self._paused or self._closed):
                    timeout = self._draw() if in_foreground(self._fd) else FOREGROUND_POLL
            time.sleep(_SHORTEST_FRAME)

    def _draw(self) -> float | None:
        """Returns how long until the cursor blinks, if it does."""
        if not (panels := self._panels()):
            return None
        size = self._size()
        phase, part = divmod(time.monotonic(), BLINK_TIME)
        lines = page_lines(panels, self._capture.last_lines(), self._style, size, phase % 2 == 0)
        before, self._drawn = self._drawn, lines
        if not self._holding:
            self._holding = True
            self._capture.hold()
        if not self._entered:
            self._entered, before = True, None
            self._write(_ENTER)
        if before is None or size != self._drawn_size:
            self._drawn_size, before = size, []
            self._write(f"{RESET}\x1b[H\x1b[2J")
        if lines != before:
            self._write(_changes(before, lines))
        blinks = any(each.glass.cursor and each.glass.cursor.blink for each in panels)
        return BLINK_TIME - part if blinks else None

    def _leave(self) -> None:
        with self._writing:
            if self._entered:
                self._entered = False
                with suppress(OSError):
                    self._write(_LEAVE)
            if self._fd < 0:  # A signal came while it was closing.
                return
            self._holding = False
            held = self._capture.release()
            with suppress(OSError):
                write_all(self._fd, held + b"\n" * (held[-1:] not in b"\n"))
                while self._keepsakes:
                    columns, height = self._size()
                    lines = panel_lines(self._keepsakes.pop(0), self._style, columns, height - 1)
                    self._write("\n".join(lines) + "\n")
            if self._closed:
                self._capture.close()
                os.close(self._fd)
                self._fd = -1
                self.refresh()

    def _size(self) -> os.terminal_size:
        size = os.get_terminal_size(self._fd)
        return size if all(size) else _USUAL_SIZE

    def _write(self, text: str) -> None:
        write_all(self._fd, text.encode())


def _changes(before: list[str], lines: list[str]) -> str:
    """Rewrite the lines that differ, and the last, which leaves the cursor after it."""
    parts = []
    for number, line in enumerate(lines):
        if number == len(lines) - 1:
            parts.append(f"\x1b[{number + 1}H\x1b[J{line}")
        elif [line] != before[number : number + 1]:
            parts.append(f"\x1b[{number + 1}H\x1b[K{line}")
    # Terminals that know this mode show the change all at once, and the others ignore it.
    return f"\x1b[?2026h{''.join(parts)}\x1b[?2026l"

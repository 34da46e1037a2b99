"""With no terminal to draw on, print each changed frame as text."""

import io
import sys
from collections import deque
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import partial

import anyio

from lcdui._compositor.glass import Glass
from lcdui._concurrency import Wakeup, background_tasks, run_in_daemon
from lcdui._views.terminal.capture import write_all
from lcdui._views.terminal.style import detect_style

_BACKLOG = 256  # Frames. A reader who is further behind misses the oldest.
_PATIENCE = 5.0  # At exit, for a reader who has stopped reading.


class Printer:
    def __init__(self, on_broken_pipe: Callable[[], None] | None) -> None:
        self._on_broken_pipe = on_broken_pipe
        self._style = detect_style(is_terminal=False)
        self._waiting: deque[str] = deque(maxlen=_BACKLOG)
        self._last: str | None = None
        self._wakeup = Wakeup()
        self._finishing = False

    def show(self, glass: Glass) -> None:
        rows = glass.rows
        if self._last is None and not "".join(rows).strip() and not self._finishing:
            return  # Nothing has been put on it yet.
        note = "" if any(glass.light) else " backlight off"
        text = "\n".join(self._style.framed(rows)) + note + "\n"
        if text != self._last:
            self._last = text
            self._waiting.append(text)
            self._wakeup.set()

    @asynccontextmanager
    async def running(self, last_glass: Callable[[], Glass]) -> AsyncIterator[None]:
        scope = anyio.CancelScope(shield=True)
        async with background_tasks() as tasks:
            tasks.start_soon(self._run, scope)
            try:
                yield
            finally:
                self._finishing = True
                self.show(last_glass())
                self._wakeup.set()
                scope.deadline = anyio.current_time() + _PATIENCE

    async def _run(self, scope: anyio.CancelScope) -> None:
        with scope:
            while self._waiting or not self._finishing:
                if not self._waiting:
                    await self._wakeup.wait()
                    continue
                text = "".join(self._waiting.popleft() for _ in range(len(self._waiting)))
                try:
                    await run_in_daemon(partial(_print, text))
                except (OSError, ValueError):  # As when `head` has had enough.
                    if self._on_broken_pipe:
                        self._on_broken_pipe()
                    return


def _print(text: str) -> None:
    if sys.stdout is None:
        return
    sys.stdout.flush()
    try:
        fd = sys.stdout.fileno()
    except (AttributeError, io.UnsupportedOperation):
        print(text, end="", flush=True)
    else:
        write_all(fd, text.encode())  # Stuck in the stream, a thread would hold its lock at exit.

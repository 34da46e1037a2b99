"""Give the terminal back before a signal ends or stops the process, and follow its size."""

import os
import signal
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any, Protocol

_FATAL = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)


class Tenant(Protocol):
    def pause(self) -> None: ...
    def resume(self) -> None: ...


def guard(tenant: Tenant) -> Callable[[], None]:
    """Returns the way to undo it. A fatal signal that the program handles is left to it."""
    pid = os.getpid()
    previous: dict[int, Any] = {}

    def handle(number: int, frame: FrameType | None) -> None:
        is_ours = os.getpid() == pid  # A forked child inherits the handler, not the terminal.
        if number in (signal.SIGWINCH, signal.SIGCONT):
            if callable(previous[number]):
                previous[number](number, frame)
        else:
            if is_ours:
                tenant.pause()
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
            signal.signal(number, handle)
        if is_ours:
            tenant.resume()

    def undo() -> None:
        for number, handler in previous.items():
            if _is_main_thread() and signal.getsignal(number) is handle:
                signal.signal(number, handler or signal.SIG_DFL)

    if _is_main_thread():
        unhandled = [n for n in (*_FATAL, signal.SIGTSTP) if signal.getsignal(n) is signal.SIG_DFL]
        for number in (*unhandled, signal.SIGWINCH, signal.SIGCONT):
            previous[number] = signal.getsignal(number)
            signal.signal(number, handle)
    return undo


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()

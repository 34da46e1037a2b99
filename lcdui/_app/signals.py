"""Turn Ctrl-C, SIGTERM and a closed terminal into a clean stop."""

import asyncio
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# `timeout`, sudo and a closing terminal can each deliver one request as two signals.
_ECHO_TIME = 0.2


@contextmanager
def stopping_on_signals(stop: Callable[[], None]) -> Iterator[None]:
    """The first signal calls `stop` on the loop. A second breaks out of code that blocks it.

    A third kills the process, for the sake of a task that swallows every exception.
    """
    loop = asyncio.get_running_loop()
    asked_at: float | None = None

    def handle(*_: object) -> None:
        nonlocal asked_at
        if asked_at is None:
            asked_at = time.monotonic()
            loop.call_soon_threadsafe(stop)
        elif time.monotonic() - asked_at > _ECHO_TIME:
            for number in numbers:
                signal.signal(number, signal.SIG_DFL)
            raise KeyboardInterrupt

    numbers: list[signal.Signals] = []
    if threading.current_thread() is threading.main_thread():
        numbers = [signal.SIGINT, signal.SIGTERM]
        if signal.getsignal(signal.SIGHUP) is signal.SIG_DFL:  # Under nohup it is ignored.
            numbers.append(signal.SIGHUP)
    previous = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)

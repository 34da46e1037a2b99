"""Turn Ctrl-C, SIGTERM and a closed terminal into a clean stop."""

import asyncio
import logging
import signal
import threading
import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager

import anyio

from lcdui._app.uncaught import end_in_one_line
from lcdui._errors import HardwareError, LcduiError, SpecError

log = logging.getLogger("lcdui")

# `timeout`, sudo and a closing terminal can each deliver one request as two signals.
_ECHO_TIME = 0.2


def run_until_signalled(
    serve: Callable[[], Awaitable[None]],
    stop: Callable[[], None],
    is_progressing: Callable[[], bool],
) -> None:
    has_begun = False

    def call_off(*_: object) -> None:
        """Loading the event loop takes a while. The run then stops as soon as it has begun."""
        if has_begun:
            raise KeyboardInterrupt
        stop()

    async def main() -> KeyboardInterrupt | None:
        nonlocal has_begun
        try:
            with stopping_on_signals(stop, is_progressing):
                has_begun = True
                await serve()
        except KeyboardInterrupt as interrupt:  # Out of a task, it would cut the clean-up short.
            return interrupt
        return None

    if asyncio._get_running_loop():
        raise LcduiError("an event loop is already running; use `await app.serve()`")
    try:
        with _handling(_stop_signals(), call_off):
            interrupt = anyio.run(main)
    except (HardwareError, SpecError) as error:
        end_in_one_line(error)
        raise
    if interrupt:
        raise interrupt


@contextmanager
def stopping_on_signals(
    stop: Callable[[], None], is_progressing: Callable[[], bool] = bool
) -> Iterator[None]:
    """The first signal calls `stop` on the loop, and a third kills the process.

    A second breaks out of a stop that is stuck, but spares one that is switching a heater off.
    """
    loop, numbers = asyncio.get_running_loop(), _stop_signals()
    asked_at: float | None = None

    def handle(*_: object) -> None:
        nonlocal asked_at
        if asked_at is None:
            asked_at = time.monotonic()
            loop.call_soon_threadsafe(stop)
        elif time.monotonic() - asked_at > _ECHO_TIME:
            for number in numbers:
                signal.signal(number, signal.SIG_DFL)
            if not is_progressing():
                raise KeyboardInterrupt
            words = "the app is still cleaning up; one more signal kills it at once"
            loop.call_soon_threadsafe(log.warning, words)

    with _handling(numbers, handle):
        yield


def _stop_signals() -> list[signal.Signals]:
    """SIGHUP is left alone if nohup ignores it, or the program has its own use for it."""
    handler = signal.getsignal(signal.SIGHUP)
    is_free = handler is signal.SIG_DFL or getattr(handler, "__module__", None) == __name__
    return [signal.SIGINT, signal.SIGTERM, *[signal.SIGHUP] * is_free]


@contextmanager
def _handling(numbers: list[signal.Signals], handle: Callable[..., None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    previous = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)

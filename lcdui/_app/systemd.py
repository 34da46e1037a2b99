"""Tell systemd that the appliance is up, and still alive. Elsewhere this does nothing."""

import os
import socket
import threading
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import anyio

_MORE_TIME = 10  # Seconds.
_VARIABLES = ("NOTIFY_SOCKET", "WATCHDOG_USEC", "WATCHDOG_PID", "LCDUI_UNPLUG_WORDS")

_lock = threading.Lock()
_runs: list[object] = []  # Two apps in one process share the variables.
_taken: dict[str, str] = {}


@contextmanager
def own_variables() -> Iterator[None]:
    """Take systemd's variables out of the environment, or the app's commands would obey them."""
    with _lock:
        _runs.append(run := object())
        _taken.update({name: os.environ.pop(name) for name in _VARIABLES if name in os.environ})
    try:
        yield
    finally:
        with _lock:
            _runs.remove(run)
            if not _runs:
                os.environ.update(_taken)
                _taken.clear()


def notify(state: str) -> None:
    if address := _taken.get("NOTIFY_SOCKET"):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
            channel.setblocking(False)
            channel.sendto(state.encode(), "\0" + address[1:] if address[0] == "@" else address)


async def report_health(
    paint_a_frame: Callable[[], Awaitable[None]], wait_for_calls: Callable[[float], Awaitable[None]]
) -> None:
    """Each report waits for a frame and for critical calls, so whichever is stuck stops them."""
    if "NOTIFY_SOCKET" not in _taken:
        return
    await paint_a_frame()
    notify("READY=1")
    microseconds = _taken.get("WATCHDOG_USEC", "")
    is_ours = _taken.get("WATCHDOG_PID", str(os.getpid())) == str(os.getpid())
    while is_ours and microseconds.isdecimal() and int(microseconds):
        notify("WATCHDOG=1")
        await anyio.sleep(interval := int(microseconds) / 1e6 / 3)
        await wait_for_calls(interval)
        await paint_a_frame()


def ask_for_time() -> None:
    """A stop that is within `stop_timeout` must not be cut short by the unit's own limit."""
    notify(f"EXTEND_TIMEOUT_USEC={_MORE_TIME * 1_000_000}")


def leave_unplug_words(translated: Callable[[str], str]) -> None:
    """The shutdown hook runs after the app, so it is left its words in the app's last language."""
    if path := _taken.get("LCDUI_UNPLUG_WORDS"):
        with suppress(OSError, UnicodeError):
            Path(path).write_text(translated("Safe to unplug"), "utf-8")

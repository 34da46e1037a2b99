"""Tell systemd that the appliance is up, and still alive. Elsewhere this does nothing."""

import os
import socket
from collections.abc import Awaitable, Callable
from contextlib import suppress

import anyio


def notify(state: str) -> None:
    if address := os.environ.get("NOTIFY_SOCKET"):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
            channel.setblocking(False)
            channel.sendto(state.encode(), "\0" + address[1:] if address[0] == "@" else address)


async def report_health(paint_a_frame: Callable[[], Awaitable[None]]) -> None:
    """Each report waits for a frame, so that a stuck loop or a stuck bus stops them."""
    if "NOTIFY_SOCKET" not in os.environ:
        return
    await paint_a_frame()
    notify("READY=1")
    microseconds = os.environ.get("WATCHDOG_USEC", "")
    is_ours = os.environ.get("WATCHDOG_PID", str(os.getpid())) == str(os.getpid())
    while is_ours and microseconds.isdecimal() and int(microseconds):
        notify("WATCHDOG=1")
        await anyio.sleep(int(microseconds) / 1e6 / 3)
        await paint_a_frame()

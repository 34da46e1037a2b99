"""Run one program: with no shell, no input, a time-out, and a bound on the output that is kept."""

import asyncio
import os
import signal
import subprocess
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

import anyio

from lcdui.apps.kiosk._output import Outcome, legible, plain_text
from lcdui.apps.kiosk._words import GLASS
from lcdui.toolkit import describe, without_secrets

L = TypeVar("L", bound="Listener")

MOST_OUTPUT = 64 << 10

_MOST_ERRORS = 4 << 10
_LONGEST_REASON = 200
_DRAIN_TIME = 0.2  # A child that is left in the background may hold the pipes open for ever.
_GRACE_TIME = 1.0
KILLING_TIME = _GRACE_TIME + 0.2  # From SIGTERM until a program that ignores it has gone.
_POLL = 0.02


class Listener(asyncio.SubprocessProtocol):
    """Keeps the start of the output, and the end of the errors, where the reason usually is."""

    def __init__(self, most: int = MOST_OUTPUT) -> None:
        self.output = self.errors = b""
        self.is_cut, self._most = False, most
        self.exited, self.drained = anyio.Event(), anyio.Event()

    def pipe_data_received(self, fd: int, data: bytes) -> None:
        if fd == 1:
            room = self._most - len(self.output)
            self.output += data[:room]
            self.is_cut |= len(data) > room
        else:
            self.errors = (self.errors + data)[-_MOST_ERRORS:]

    def process_exited(self) -> None:
        self.exited.set()

    def connection_lost(self, exc: Exception | None) -> None:
        self.drained.set()


async def run_program(
    arguments: Sequence[str],
    folder: Path,
    variables: Mapping[str, str],
    timeout: float,
    clean_up_time: float = 0.0,
    most: int = MOST_OUTPUT,
) -> Outcome:
    """A time-out or a cancellation ends the program's whole process group.

    A cancelled one is killed within `clean_up_time`, if that is longer than the usual second.
    """
    try:
        process, listener = await start(partial(Listener, most), arguments, folder, variables)
    except ValueError as error:
        return Outcome(failure=str(error))
    try:
        with anyio.move_on_after(timeout):
            await listener.exited.wait()
        status, clean_up_time = process.get_returncode(), 0.0
        if status is not None:
            with anyio.move_on_after(_DRAIN_TIME):
                await listener.drained.wait()
    finally:
        await end(process, listener, clean_up_time)
    output = plain_text(listener.output, is_cut=listener.is_cut)
    if status is None:
        return Outcome(output, timed_out(timeout), listener.is_cut)
    return Outcome(output, reason_for(status, listener), listener.is_cut, status >= 0)


async def start(
    listener: Callable[[], L], arguments: Sequence[str], folder: Path, variables: Mapping[str, str]
) -> tuple[asyncio.SubprocessTransport, L]:
    """In a process group of its own. A failure is a ValueError."""
    try:
        with anyio.CancelScope(shield=True):
            started = await asyncio.get_running_loop().subprocess_exec(
                listener,
                *arguments,
                stdin=subprocess.DEVNULL,
                cwd=folder,
                env={**os.environ, "PWD": str(folder), **variables},
                start_new_session=True,
            )
    except (OSError, ValueError) as error:  # The second is text that the system's encoding lacks.
        raise ValueError(f"cannot run {arguments[0]}: {describe(error)}") from None
    return started


async def end(
    process: asyncio.SubprocessTransport,
    listener: Listener,
    clean_up_time: float = 0.0,
    *,
    with_children: bool = False,
) -> None:
    """What a program that has ended by itself left running stays, unless `with_children`."""
    try:
        if with_children or process.get_returncode() is None:
            await _end_group(process.get_pid(), listener, clean_up_time)
    finally:
        with suppress(PermissionError):  # It has become root's.
            process.close()


async def _end_group(group: int, listener: Listener, clean_up_time: float) -> None:
    _signal(group, signal.SIGTERM)
    try:
        with anyio.move_on_after(clean_up_time - KILLING_TIME, shield=True):
            await listener.exited.wait()
        with anyio.move_on_after(_GRACE_TIME, shield=True):
            await listener.exited.wait()
            while _signal(group, 0):
                await anyio.sleep(_POLL)
    finally:
        _signal(group, signal.SIGKILL)
    with anyio.move_on_after(_GRACE_TIME, shield=True):
        await listener.exited.wait()


def _signal(group: int, number: int) -> bool:
    try:
        os.killpg(group, number)
    except (ProcessLookupError, PermissionError):
        return False
    return True


def reason_for(status: int, listener: Listener) -> str | None:
    if status < 0:
        return f"ended by a signal: {signal.strsignal(-status)}"
    errors = without_secrets(legible(plain_text(listener.errors)))  # Before a cut can split one.
    last_words = errors.rpartition("\n")[2].strip()[:_LONGEST_REASON]
    plainly = GLASS.translated("exit status {status}").format(status=status)
    return (last_words or plainly) if status else None


def timed_out(seconds: float) -> str:
    return GLASS.translated("timed out after {seconds} s").format(seconds=f"{seconds:g}")

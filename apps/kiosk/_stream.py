"""A program that keeps printing lines."""

import asyncio
import time
from collections.abc import AsyncGenerator, Mapping, Sequence
from pathlib import Path
from typing import Any

import anyio

from lcdui.apps.kiosk._output import plain_text
from lcdui.apps.kiosk._process import Listener, end, reason_for, start, timed_out

# Seconds. A loop that never rests keeps the GIL from the threads of the knob and the bus.
_BURST, _REST = 0.001, 0.002
_TIME_TO_EXIT = 1.0


class _Chunks(Listener):
    """It reads no more until the last is dealt with, so a flood waits in the pipe."""

    def __init__(self) -> None:
        super().__init__()
        self._chunks = asyncio.Queue[bytes]()

    def connection_made(self, transport: Any) -> None:
        self._pipe = transport.get_pipe_transport(1)

    def pipe_data_received(self, fd: int, data: bytes) -> None:
        if fd == 1:
            self._pipe.pause_reading()
            self._chunks.put_nowait(data)
        else:
            super().pipe_data_received(fd, data)

    def pipe_connection_lost(self, fd: int, exc: Exception | None) -> None:
        if fd == 1:
            self._chunks.put_nowait(b"")

    async def next(self) -> bytes:
        """Empty at the end."""
        self._pipe.resume_reading()
        return await self._chunks.get()


async def lines_of(
    arguments: Sequence[str],
    folder: Path,
    variables: Mapping[str, str],
    silence: float | None,
    longest: int,
) -> AsyncGenerator[str, None]:
    """It ends in a ValueError: once the program does, or is silent for `silence` seconds."""
    process, listener = await start(_Chunks, arguments, folder, variables)
    unfinished = b""
    try:
        while chunk := await _next_chunk(listener, silence):
            *lines, unfinished = (unfinished + chunk).split(b"\n")
            if max(map(len, (*lines, unfinished))) > longest:
                raise ValueError(f"a line is over {longest >> 20} MB")
            rested = time.perf_counter()
            for line in lines:
                yield plain_text(line)
                if time.perf_counter() - rested > _BURST:
                    await anyio.sleep(_REST)
                    rested = time.perf_counter()
        with anyio.move_on_after(_TIME_TO_EXIT):
            await listener.drained.wait()
        if unfinished and process.get_returncode() == 0:  # Otherwise it may have been cut off.
            yield plain_text(unfinished)
        raise ValueError(reason_for(process.get_returncode() or 0, listener) or "it has ended")
    finally:
        await end(process, listener, with_children=True)


async def _next_chunk(listener: _Chunks, silence: float | None) -> bytes:
    with anyio.move_on_after(silence):
        return await listener.next()
    raise ValueError(timed_out(silence or 0))

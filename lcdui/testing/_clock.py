"""A virtual clock for the running event loop.

Whenever every task is waiting, time jumps to the next timer. It stands still while a thread or a
subprocess that a task awaits is at work, so that their time-outs do not fire early.
"""

import asyncio
import math
import selectors
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import anyio.to_thread

from lcdui._concurrency import thread_calls
from lcdui._emulator.board import virtual_loops
from lcdui._errors import LcduiError

_Events = list[tuple[selectors.SelectorKey, int]]
_POLL = 0.002  # Real seconds between looks at work outside the loop.
_clocks: dict[asyncio.AbstractEventLoop, "VirtualClock"] = {}


class VirtualClock:
    def __init__(self, loop: Any, patience: float) -> None:
        self.now: float = math.ceil(loop.time())
        self._loop = loop
        self._patience = patience
        self._select: Callable[[float | None], _Events] = loop._selector.select
        self._idle_waiters: list[asyncio.Future[None]] = []
        self._futures: set[asyncio.Future[Any]] = set()
        self._processes: set[asyncio.SubprocessTransport] = set()
        self._first_seen: dict[object, float] = {}

    async def idle(self) -> None:
        """Return when nothing can happen until time passes."""
        self._idle_waiters.append(waiter := self._loop.create_future())
        await waiter

    def _jumping_select(self, timeout: float | None) -> _Events:
        if (events := self._select(0)) or timeout == 0:
            return events
        if self._is_held():
            return self._select(_POLL)
        if self._idle_waiters:
            while self._idle_waiters:
                if not (waiter := self._idle_waiters.pop()).done():
                    waiter.set_result(None)
        elif timeout is None:
            return self._select(None)
        else:
            # Far from zero, a small step can round to none at all.
            self.now = max(self.now + timeout, math.nextafter(self.now, math.inf))
        return []

    def _is_held(self) -> bool:
        """Whether outside work is under way. Work that outlasts our patience has hung."""
        self._processes = {each for each in self._processes if each.get_returncode() is None}
        work = {*thread_calls, *self._futures, *self._processes}
        real_now = time.monotonic()
        self._first_seen = {each: self._first_seen.get(each, real_now) for each in work}
        return any(real_now - since < self._patience for since in self._first_seen.values())

    def _install(self, stack: ExitStack) -> None:
        loop = self._loop
        run_in_executor, start_process = loop.run_in_executor, loop._make_subprocess_transport
        run_sync = anyio.to_thread.run_sync

        def tracked_executor(*args: Any) -> Any:
            future = run_in_executor(*args)
            self._futures.add(future)
            future.add_done_callback(self._futures.discard)
            return future

        async def tracked_process(*args: Any, **options: Any) -> Any:
            transport = await start_process(*args, **options)
            self._processes.add(transport)
            return transport

        async def tracked_thread(*args: Any, **options: Any) -> Any:
            thread_calls.add(token := object())
            try:
                return await run_sync(*args, **options)
            finally:
                thread_calls.discard(token)

        for owner, name, replacement in (
            (loop, "time", lambda: self.now),
            (loop, "run_in_executor", tracked_executor),
            (loop, "_make_subprocess_transport", tracked_process),
            (loop._selector, "select", self._jumping_select),
            (anyio.to_thread, "run_sync", tracked_thread),
        ):
            stack.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, replacement)


@contextmanager
def virtual_clock(*, patience: float = 5.0) -> Iterator[VirtualClock]:
    """Put the running loop on virtual time for this block. Blocks may nest.

    Time waits for a thread or subprocess for `patience` real seconds, and then moves on.
    """
    loop = asyncio.get_running_loop()
    if loop in _clocks:
        yield _clocks[loop]
        return
    if not isinstance(loop, asyncio.SelectorEventLoop):
        raise LcduiError("a virtual clock needs asyncio's own event loop; do not use uvloop here")
    with ExitStack() as stack:
        clock = _clocks[loop] = VirtualClock(loop, patience)
        stack.callback(_clocks.pop, loop)
        virtual_loops.add(loop)
        stack.callback(virtual_loops.discard, loop)
        clock._install(stack)
        yield clock

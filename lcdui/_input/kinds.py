"""Inputs of other packages."""

import asyncio
import inspect
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from functools import partial

import anyio

from lcdui._checks import is_async
from lcdui._concurrency import background_tasks, run_in_daemon
from lcdui._input.decoders import Post
from lcdui._input.events import Event
from lcdui._specs.entry_points import credit, in_one_line
from lcdui._specs.inputs import InputKind

log = logging.getLogger("lcdui")

_RETRY_TIME = 1.0


@asynccontextmanager
async def open_kind(spec: InputKind, post: Post) -> AsyncIterator[None]:
    loop, failure, is_open = asyncio.get_running_loop(), "", True

    def deliver(event: Event, when: float) -> None:
        if is_open:  # A thread may outlive the block.
            post(event, when)

    def post_from_any_thread(event: Event) -> None:
        nonlocal failure
        if not isinstance(event, Event):
            raise TypeError(f"post takes an event, such as Press() or Turn(1), not {event!r}")
        failure = ""
        with suppress(RuntimeError):  # The loop has closed.
            loop.call_soon_threadsafe(deliver, event, loop.time())

    async def keep_listening() -> None:
        nonlocal failure
        listen = partial(spec.listen, post_from_any_thread)
        while True:
            try:
                result = listen() if is_async(spec.listen) else await run_in_daemon(listen)
                if inspect.isawaitable(result):
                    await result
                return
            except (Exception, SystemExit) as error:
                if failure != (failure := in_one_line(error)):
                    log.warning("%s: %s; trying again until it is back", credit(spec), failure)
            await anyio.sleep(_RETRY_TIME)

    try:
        async with background_tasks() as tasks:
            tasks.start_soon(keep_listening)
            yield
    finally:
        is_open = False

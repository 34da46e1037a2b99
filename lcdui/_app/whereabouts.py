"""Where a task is waiting, and for what.

Python has no public way to ask. Should one of these ways go, the answer is only less exact.
"""

import asyncio
import dis
from functools import lru_cache
from types import CodeType, FrameType
from typing import Any

_NOT_THE_PROGRAMS = ("lcdui", "anyio", "asyncio", "contextlib")


def awaited_by(task: "asyncio.Future[Any]") -> "asyncio.Future[Any] | None":
    return getattr(task, "_fut_waiter", None)  # anyio relies on it too.


def gathered_by(task: "asyncio.Future[Any]") -> "list[asyncio.Task[Any]]":
    """The tasks that it awaits, directly or through `asyncio.gather`, and theirs in turn."""
    below = [*filter(None, [awaited_by(task)]), *getattr(task, "_children", ())]
    tasks = [each for each in below if isinstance(each, asyncio.Task)]
    return tasks + [each for future in below for each in gathered_by(future)]


def functions_in(task: "asyncio.Task[Any]") -> str:
    """Such as `cook > Heater.off`, or else the task's name."""
    return " > ".join(frame.f_code.co_qualname for frame in _frames(task)) or task.get_name()


def is_tidying_up(task: "asyncio.Task[Any]") -> bool:
    """Whether it waits in a `finally` block, or in an `__aexit__` of the program's."""
    return any(
        frame.f_code.co_name == "__aexit__" or _is_in_finally(frame.f_code, frame.f_lasti)
        for frame in _frames(task)
    )


def _frames(task: "asyncio.Task[Any]") -> list[FrameType]:
    frames = []
    step: object = task.get_coro()
    while step is not None:
        frame = getattr(step, "cr_frame", None)
        if frame and frame.f_globals.get("__name__", "").partition(".")[0] not in _NOT_THE_PROGRAMS:
            frames.append(frame)
        step = getattr(step, "cr_await", None)
    return frames


@lru_cache(maxsize=256)
def _is_in_finally(code: CodeType, offset: int) -> bool:
    """Python compiles such a block once for each way into it, and nothing else marks it.

    So an `await` is in one if it has several copies, under different exception handlers.
    """
    compiled = dis.Bytecode(code)
    place = [each.positions for each in compiled if each.offset <= offset][-1]
    copies = [
        each.offset
        for each in compiled
        if each.opname == "GET_AWAITABLE" and not each.arg and each.positions == place
    ]
    ranges = getattr(compiled, "exception_entries", ())
    handlers = {tuple(r.target for r in ranges if r.start <= copy < r.end) for copy in copies}
    return len(handlers) > 1

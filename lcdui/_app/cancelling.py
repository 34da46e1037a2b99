"""Cancel a program's code as asyncio does: once, so that its clean-up may await.

anyio's scopes cancel at every await, so `finally: await heater.off()` would never finish under one.
A plain `task.cancel()` would break into code that has shielded itself the anyio way. So a block
here is a cancelled scope behind a shield, and the shield is lifted just long enough for one
cancellation to get through.
"""

import asyncio
import logging
from collections.abc import Callable, Coroutine, Generator
from enum import Enum, auto
from typing import Any, Self, cast

import anyio

from lcdui._app.whereabouts import awaited_by, functions_in, gathered_by, is_tidying_up

log = logging.getLogger("lcdui")

MOST_SWALLOWED = 20  # Cancellations for good. No honest clean-up has so many steps.


class Stage(Enum):
    """Each leads to the next, and any of them to ENDED."""

    RUNNING = auto()
    DUE = auto()  # It has been cancelled, but is shielded, in a `finally`, or not yet at an await.
    CLEANING_UP = auto()
    OVERDUE = auto()  # Every await is cancelled from now on.
    ENDED = auto()


_open_blocks: "dict[asyncio.Task[Any], list[CancelOnce]]" = {}  # The outermost is first.


class CancelOnce:
    """An `async with` block that `cancel` ends. Its clean-up then has `grace()` seconds."""

    def __init__(self, grace: Callable[[], float]) -> None:
        self.stage = Stage.RUNNING
        self._grace = grace
        self._timer: asyncio.TimerHandle | None = None
        self._spares_finally = True
        self._children: list[asyncio.Task[Any]] = []  # Tasks that were cancelled along with it.

    async def __aenter__(self) -> Self:
        self._task = cast("asyncio.Task[Any]", asyncio.current_task())
        self._scope = anyio.CancelScope().__enter__()
        self._gate = anyio.CancelScope().__enter__()
        _open_blocks.setdefault(self._task, []).append(self)
        return self

    async def __aexit__(self, *details: Any) -> bool:
        try:  # `asyncio.gather` returns as soon as the quickest of its tasks has cleaned up.
            if unfinished := [task for task in self._children if not task.done()]:
                await asyncio.wait(unfinished)
        except asyncio.CancelledError as error:
            if not self._leave(type(error), error, error.__traceback__):
                raise
            return True
        return self._leave(*details)

    def _leave(self, *details: Any) -> bool:
        self._end()
        self._gate.__exit__(*details)
        return self._scope.__exit__(*details)

    def cancel(self) -> None:
        if self.stage is Stage.RUNNING:
            self.stage, self._gate.shield = Stage.DUE, True
            self._scope.cancel()
            self._after(self._grace() / 2, self._stop_sparing_finally)
            self._let_one_through()

    def note_cancelled(self) -> None:
        """The task has had its one cancellation, so the time for its clean-up starts."""
        if self.stage in (Stage.RUNNING, Stage.DUE):
            blocks = _open_blocks[self._task]
            for block in blocks[blocks.index(self) :]:  # Those inside must not send another.
                if block.stage in (Stage.RUNNING, Stage.DUE):
                    block.stage = Stage.CLEANING_UP
            self._after(self._grace(), self._cancel_for_good)

    def _let_one_through(self, _: object = None) -> None:
        if self.stage is not Stage.DUE:
            return
        # A job that has just ended by itself may be switching its heater off.
        is_spared = self._spares_finally and is_tidying_up(self._task)
        if not is_spared and self._lift_the_shield():
            self.note_cancelled()
        elif awaited := awaited_by(self._task):  # Try again after the task's next step.
            awaited.add_done_callback(self._let_one_through)
        else:
            self._task.get_loop().call_soon(self._let_one_through)

    def _lift_the_shield(self) -> bool:
        """Returns whether the task was cancelled."""
        before, self._children = self._task.cancelling(), gathered_by(self._task)
        self._gate.shield = False  # anyio cancels the task within this line, if it may.
        self._gate.shield = True
        self._children = [task for task in self._children if task.cancelling()]
        return self._task.cancelling() > before

    def _stop_sparing_finally(self) -> None:
        self._spares_finally = False
        self._let_one_through()

    def _after(self, seconds: float, function: Callable[[], None]) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = self._task.get_loop().call_later(seconds, function)

    def _cancel_for_good(self) -> None:
        log.error(
            "%s has not ended %g s after it was cancelled, and is now cancelled for good; "
            "shorten its clean-up, or raise stop_timeout",
            *(functions_in(self._task), self._grace()),
        )
        self.stage, self._gate.shield = Stage.OVERDUE, False
        self._scope.cancel()
        for task in self._children:
            task.cancel()

    def _end(self) -> None:
        self.stage = Stage.ENDED
        if self._timer:
            self._timer.cancel()
        _open_blocks[self._task].remove(self)
        if not _open_blocks[self._task]:
            del _open_blocks[self._task]


class Abandonable:
    """Awaits a coroutine, but drops it if it will not end when it is cancelled for good.

    A loop with a bare `except:` swallows every cancellation, and would switch the heater on again.
    """

    def __init__(self, coroutine: Coroutine[Any, Any, object]) -> None:
        self.cr_await = coroutine  # By this name `whereabouts` sees through it.
        self.send, self.close = coroutine.send, coroutine.close
        self._swallowed = 0

    def __await__(self) -> Generator[Any, None, object]:
        return cast(Generator[Any, None, object], self)

    def __next__(self) -> Any:
        return self.send(None)

    def throw(self, *error: Any) -> Any:
        blocks = _open_blocks.get(cast("asyncio.Task[Any]", asyncio.current_task()), [])
        self._swallowed += any(block.stage is Stage.OVERDUE for block in blocks)
        if self._swallowed <= MOST_SWALLOWED:
            return self.cr_await.throw(*error)
        import ctypes

        # Python closes a coroutine as it frees it, which would run the loop again. So it never may.
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(self.cr_await))
        for block in list(blocks):
            block._end()
        raise asyncio.CancelledError

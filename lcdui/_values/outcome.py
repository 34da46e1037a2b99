"""What became of a change or an action."""

import asyncio
from collections.abc import Generator
from concurrent.futures import Future
from typing import Any, Literal, Self

from lcdui._errors import describe, reason_of

OutcomeState = Literal["waiting", "working", "refused", "failed", "done"]


class Outcome:
    """Await it, and it returns itself once it is "refused", "failed" or "done".

    It is "waiting" until the gate has its answers, and then "refused" or "working". Work ends as
    "failed" or "done". `reason` says why it was refused or has failed.
    """

    _is_left_to_run = True  # A plain callback that returns it is not made to wait for it.

    def __init__(self) -> None:
        self._state: OutcomeState = "waiting"
        self._reason = ""
        self._refusal: Exception | None = None
        self._is_awaited = False
        self._verdict: Future[None] = Future()
        self._ended: Future[None] = Future()

    @property
    def state(self) -> OutcomeState:
        return self._state

    @property
    def reason(self) -> str:
        return self._reason

    def __repr__(self) -> str:
        return f"<Outcome {self._state}{': ' * bool(self._reason)}{self._reason}>"

    def __await__(self) -> Generator[Any, None, Self]:
        return self._wait_for(self._ended).__await__()

    async def _wait_for(self, stage: Future[None]) -> Self:
        self._is_awaited = True
        if not stage.done():
            await asyncio.shield(asyncio.wrap_future(stage))
        return self

    def _refuse(self, refusal: Exception) -> None:
        self._refusal = refusal
        self._end("refused", describe(refusal))

    def _follow(self, work: object) -> None:
        if not isinstance(work, Future):
            self._end("done")
            return
        self._state = "working"
        self._verdict.set_result(None)
        work.add_done_callback(self._note_end)

    def _note_end(self, work: Future[Any]) -> None:
        if work.cancelled():
            self._end("failed", "Cancelled")
        elif error := work.exception():
            self._end("failed", describe(reason_of(error)))
        else:
            self._end("done")

    def _end(self, state: OutcomeState, reason: str = "") -> None:
        self._reason, self._state = reason, state
        for stage in (self._verdict, self._ended):
            if not stage.done():
                stage.set_result(None)

"""A command's answer, for what cannot wait for one: a condition, a limit or a list of options."""

import math
from collections.abc import Awaitable, Callable
from typing import Generic, TypeVar

import anyio

from lcdui import LcduiError, Task
from lcdui.apps.kiosk._command import log_failure
from lcdui.apps.kiosk._schema import Node
from lcdui.apps.kiosk._words import GLASS

T = TypeVar("T")

USUAL_INTERVAL = 2.0
_REASON_TIME = 3.0


def tell_failure(node: Node, reason: str) -> None:
    log_failure(node, reason)
    GLASS.app.toast(f"{GLASS.translated(node.label)}: {reason}", _REASON_TIME)


class Polled(Generic[T]):
    """Asking starts a run in the background if the answer is old, so what nobody sees never runs.

    `fetch` raises ValueError if there is no answer. The last good one then stands.
    """

    def __init__(self, node: Node, fetch: Callable[[], Awaitable[T]]) -> None:
        self.every: float = node.keys.get("every", USUAL_INTERVAL)
        self.is_failing = self._has_told = False
        self._node, self._fetch = node, fetch
        self._answer: T | None = None
        self._tried_at = -math.inf
        self._task: Task | None = None
        self._one_at_a_time = anyio.Lock()

    def ask(self) -> T | None:
        """None until the command has answered."""
        try:
            app, age = GLASS.app, anyio.current_time() - self._tried_at
        except (LcduiError, RuntimeError):  # The app is not running, or this is a thread.
            return self._answer
        if not 0 <= age < self.every and (self._task is None or self._task.done):
            self._task = app.start_task(self._refresh)
        return self._answer

    async def read(self) -> T:
        async with self._one_at_a_time:
            try:
                answer = self._answer = await self._fetch()
            except ValueError:
                self.is_failing = True
                raise
            finally:
                self._tried_at = anyio.current_time()
        self.is_failing = self._has_told = False
        return answer

    def tell(self, error: ValueError) -> None:
        """Once for a run of failures, however many depend on the answer."""
        if not self._has_told:
            self._has_told = True
            tell_failure(self._node, str(error))

    async def _refresh(self) -> None:
        before = self._answer, self.is_failing
        try:
            await self.read()
        except ValueError as error:
            self.tell(error)
        if before != (self._answer, self.is_failing):
            GLASS.app.screen.widget.invalidate()

"""An app that runs beside a test, in a task of its own.

A task group would tie it to one task, and a pytest fixture is entered and left in two.
"""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from contextvars import ContextVar

import anyio

log = logging.getLogger("lcdui")
_current: ContextVar["Run | None"] = ContextVar("lcdui run", default=None)


class Run:
    def __init__(self, serve: Callable[[], Awaitable[None]]) -> None:
        self.errors: list[BaseException] = []  # Those that the app logged, and survived.
        self.exit_code: int | str | None = None
        self._serve = serve
        self._crash: BaseException | None = None
        self._host: asyncio.Task[object] | None = None

    @asynccontextmanager
    async def alongside(self) -> AsyncIterator[None]:
        """If the app crashes, the block is cut short and the crash is raised."""
        self._host = host = asyncio.current_task()
        scope = anyio.CancelScope()
        task = asyncio.create_task(self._run(scope))
        log.addFilter(self._note)
        try:
            yield
        except asyncio.CancelledError:
            if not (self._crash and host) or host.uncancel():
                raise
        finally:
            self._host = None
            scope.cancel()
            try:
                with anyio.CancelScope(shield=True):
                    await asyncio.wait([task])
            finally:
                log.removeFilter(self._note)
        self.raise_crash()

    def raise_crash(self) -> None:
        crash, self._crash = self._crash, None
        if crash:
            raise crash

    async def _run(self, scope: anyio.CancelScope) -> None:
        _current.set(self)
        try:
            with scope:
                await self._serve()
        except SystemExit as exit:  # Out of a task, it would take the test's loop with it.
            self.exit_code = exit.code or 0
        except (asyncio.CancelledError, KeyboardInterrupt):
            raise
        except BaseException as error:  # `pytest.fail` in a callback is not an Exception.
            self._crash = error
            if self._host:
                self._host.cancel()
        else:
            self.exit_code = 0

    def _note(self, record: logging.LogRecord) -> bool:
        error = record.exc_info[1] if record.exc_info else None
        if error and record.levelno >= logging.ERROR and _current.get() in (self, None):
            self.errors.append(error)
        return True

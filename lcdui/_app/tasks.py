"""Users' callbacks and background tasks. Each has an owner, and none can end the app."""

import asyncio
import inspect
import math
import threading
from collections.abc import Awaitable, Callable
from contextlib import suppress
from contextvars import Context
from functools import partial
from typing import Any, NamedTuple

import anyio
from anyio.abc import TaskGroup

from lcdui._concurrency import run_in_daemon

Callback = Callable[..., Any]
Report = Callable[[BaseException], None]

_HUNG_POLL = 0.1

# Held while an owner gets its runner, so that what a thread asks for just then starts only once.
starting = threading.RLock()


def is_async(callback: Callback) -> bool:
    return inspect.iscoroutinefunction(callback) or inspect.iscoroutinefunction(
        getattr(type(callback), "__call__", None)  # noqa: B004
    )


def require_callable(callback: object, role: str) -> None:
    if not callable(callback):
        if inspect.iscoroutine(callback):
            callback.close()
        raise TypeError(f"{role} must be a function, not {callback!r}; leave off the ()")


class Caller:
    """Awaits an `async def`. Runs a plain `def` in a thread, and never two at once."""

    def __init__(self) -> None:
        self._thread_busy = threading.Lock()

    async def __call__(self, callback: Callback, *args: Any) -> Any:
        if is_async(callback):
            return await callback(*args)
        while self._thread_busy.locked():  # A cancelled call's thread goes on until it returns.
            await anyio.sleep(_HUNG_POLL)
        result = await run_in_daemon(partial(self._locked, callback, *args))
        return await result if inspect.isawaitable(result) else result

    def _locked(self, callback: Callback, *args: Any) -> Any:
        with self._thread_busy:
            return callback(*args)


async def repeat(seconds: float, step: Callable[[], Awaitable[object]], report: Report) -> None:
    """Take a step now and at each interval, without drift. A run of failures is reported once."""
    started = anyio.current_time()
    failing: type[Exception] | None = None
    count = 0
    while True:
        try:
            await step()
            failing = None
        except Exception as error:
            if type(error) is not failing:
                report(error)
            failing = type(error)
        count = max(count + 1, math.ceil((anyio.current_time() - started) / seconds))
        await anyio.sleep_until(started + count * seconds)


def require_interval(seconds: float, name: str) -> float:
    if (
        isinstance(seconds, bool)
        or not isinstance(seconds, int | float)
        or not 0 < seconds < math.inf
    ):
        raise ValueError(f"{name} is a time in seconds above 0, not {seconds!r}")
    return seconds


class Runner(NamedTuple):
    """Where tasks run while an app does."""

    loop: asyncio.AbstractEventLoop
    thread: int
    group: TaskGroup
    report: Report
    context: Context  # Tasks get the app's, whichever thread or task asked for them.

    def soon(self, function: Callable[[], object]) -> None:
        if threading.get_ident() == self.thread:
            function()
        else:
            with suppress(RuntimeError):  # The loop has closed.
                self.loop.call_soon_threadsafe(function)


class Task:
    """Work in the background. It ends with the app or screen that started it."""

    def __init__(self, work: Callable[[Report], Awaitable[object]], owner: "TaskOwner") -> None:
        self._work = work
        self._owner = owner
        self._scope: anyio.CancelScope | None = None
        self._cancelled = False

    @property
    def done(self) -> bool:
        return self not in self._owner._tasks

    def cancel(self) -> None:
        """Stop it, from any thread. A plain function that has begun runs to its end."""
        self._cancelled = True
        if runner := self._owner._runner:
            runner.soon(self._cancel_scope)

    def _cancel_scope(self) -> None:
        if self._scope:
            self._scope.cancel()

    def _start(self, runner: Runner) -> None:
        if runner.group.cancel_scope.cancel_called:
            self._owner._tasks.pop(self, None)
        else:
            runner.context.copy().run(runner.group.start_soon, self._run, runner.report)

    async def _run(self, report: Report) -> None:
        try:
            with anyio.CancelScope() as self._scope:
                if not self._cancelled:
                    await self._work(report)
        except (Exception, SystemExit) as error:
            report(error)
        except asyncio.CancelledError as error:
            task = asyncio.current_task()
            if anyio.current_effective_deadline() == -math.inf:
                raise
            if task and task.cancelling():
                return  # Someone cancelled this task alone, or `asyncio.run` is cancelling all.
            report(error)  # It awaited something cancelled, which must not cancel the whole app.
        finally:
            self._scope = None
            self._owner._tasks.pop(self, None)


class TaskOwner:
    def __init__(self) -> None:
        self._runner: Runner | None = None
        self._tasks: dict[Task, None] = {}
        self._standing: list[Task] = []  # Asked for beforehand, so started with every run.

    def start_task(self, function: Callback, *args: Any) -> Task:
        """Run `function(*args)` in the background: as a task if it is async, else in a thread."""
        require_callable(function, "a task")
        return self._own(lambda _: Caller()(function, *args))

    def every(self, seconds: float, function: Callback, *args: Any) -> Task:
        """Call `function(*args)` at each interval, starting now. Calls never overlap."""
        require_interval(seconds, "the interval")
        require_callable(function, "a timer's callback")
        return self._own(partial(repeat, seconds, partial(Caller(), function, *args)))

    def after(self, seconds: float, function: Callback, *args: Any) -> Task:
        """Call `function(*args)` once, after a delay."""
        require_interval(seconds or 1, "the delay")
        require_callable(function, "a timer's callback")

        async def later(_: Report) -> None:
            await anyio.sleep(seconds)
            await Caller()(function, *args)

        return self._own(later)

    def _own(self, work: Callable[[Report], Awaitable[object]]) -> Task:
        task = Task(work, self)
        self._tasks[task] = None
        with starting:
            if runner := self._runner:
                runner.soon(partial(task._start, runner))
            else:
                self._standing.append(task)
        return task

    def _begin(self, runner: Runner) -> None:
        self._runner = runner
        for task in self._standing:
            self._tasks[task] = None
            task._start(runner)

    def _cancel_tasks(self) -> None:
        for task in list(self._tasks):
            task.cancel()

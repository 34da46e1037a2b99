"""Users' callbacks and background tasks. Each has an owner, and none can end the app."""

import asyncio
import inspect
import math
from collections import deque
from collections.abc import AsyncIterator, Awaitable, Callable
from concurrent.futures import Future
from contextlib import asynccontextmanager
from contextvars import ContextVar, copy_context
from functools import partial
from typing import Any

import anyio
from anyio.abc import TaskGroup

from lcdui._checks import is_async, require_callable, require_interval
from lcdui._concurrency import Door, background_tasks, run_in_daemon

Callback = Callable[..., Any]
Report = Callable[[BaseException], None]

_HUNG_POLL = 0.1

# The screen that the running code last opened, or that it works for. Its tasks inherit that.
own_screen: "ContextVar[TaskOwner | None]" = ContextVar("lcdui screen", default=None)


class Caller:
    """Awaits an `async def`. Runs a plain `def` in a thread, and never two at once."""

    _outcome: Future[Any] | None = None

    async def __call__(self, callback: Callback, *args: Any) -> Any:
        if is_async(callback):
            return await callback(*args)
        # A cancelled call's thread goes on until it returns.
        while self._outcome and not self._outcome.done():
            await anyio.sleep(_HUNG_POLL)
        self._outcome = Future()
        result = await run_in_daemon(partial(callback, *args), self._outcome)
        return await result if inspect.isawaitable(result) else result


class Scheduler:
    """Where an app's tasks run. Those asked for while it does not are started with every run."""

    def __init__(self, report: Report) -> None:
        self.door = Door()
        self.report = report
        self._group: TaskGroup | None = None
        self._standing: list[Task] = []

    @property
    def is_running(self) -> bool:
        return self._group is not None and not self._group.cancel_scope.cancel_called

    @asynccontextmanager
    async def running(self) -> AsyncIterator[TaskGroup]:
        self._context = copy_context()  # Tasks get the app's, whichever thread asks for them.
        try:
            async with background_tasks() as self._group:
                self._standing = [task for task in self._standing if not task._cancelled]
                for task in self._standing:
                    self.start(task)
                yield self._group
        finally:
            self._group = None

    def start(self, task: "Task") -> None:
        if self._group is None:
            self._standing.append(task)
        elif self.is_running:
            task._owner._tasks[task] = None
            self._context.copy().run(self._group.start_soon, task._run)
        else:
            task._owner._tasks.pop(task, None)


class Task:
    """Work in the background. It ends with the app or screen that started it."""

    def __init__(self, work: Callable[[], Awaitable[object]], owner: "TaskOwner") -> None:
        self._work = work
        self._owner = owner
        self._screen = owner._screen_for_tasks()
        self._scope: anyio.CancelScope | None = None
        self._cancelled = False

    @property
    def done(self) -> bool:
        return self not in self._owner._tasks

    def cancel(self) -> None:
        """Stop it, from any thread. A plain function that has begun runs to its end."""
        self._cancelled = True
        self._owner._scheduler.door.call(self._cancel_scope)

    def _cancel_scope(self) -> None:
        if self._scope:
            self._scope.cancel()

    async def _run(self) -> None:
        report = self._owner._scheduler.report
        own_screen.set(self._screen)
        try:
            with anyio.CancelScope() as self._scope:
                if not self._cancelled:
                    await self._work()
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
    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._tasks: dict[Task, None] = {}

    def start_task(self, function: Callback, *args: Any) -> Task:
        """Run `function(*args)` in the background: as a task if it is async, else in a thread."""
        require_callable(function, "a task")
        return self._start(partial(Caller(), function, *args))

    def every(self, seconds: float, function: Callback, *args: Any) -> Task:
        """Call `function(*args)` at each interval, starting now. Calls never overlap."""
        require_interval(seconds, "the interval")
        require_callable(function, "a timer's callback")
        step = partial(Caller(), function, *args)
        return self._start(partial(_repeat, seconds, step, self._scheduler.report))

    def after(self, seconds: float, function: Callback, *args: Any) -> Task:
        """Call `function(*args)` once, after a delay."""
        require_interval(seconds or 1, "the delay")
        require_callable(function, "a timer's callback")

        async def later() -> None:
            await anyio.sleep(seconds)
            await Caller()(function, *args)

        return self._start(later)

    def _screen_for_tasks(self) -> "TaskOwner | None":
        return own_screen.get()

    def _start(self, work: Callable[[], Awaitable[object]]) -> Task:
        task = Task(work, self)
        self._tasks[task] = None
        self._scheduler.door.call(self._scheduler.start, task)
        return task


async def _repeat(seconds: float, step: Callable[[], Awaitable[object]], report: Report) -> None:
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


class CallQueue:
    """Calls back in turn, as an app calls back. Only the newest `backlog` wait for their turn."""

    def __init__(self, backlog: int) -> None:
        self._waiting: deque[tuple[Callback, object]] = deque(maxlen=backlog)
        self._task: Task | None = None

    def put(self, app: TaskOwner, callback: Callback, value: object) -> None:
        """Have `callback(value)` called, from any thread."""
        self._waiting.append((callback, value))
        app._scheduler.door.call(self._start, app)

    def clear(self) -> None:
        self._waiting.clear()

    def _start(self, app: TaskOwner) -> None:
        if self._task is None or self._task.done:
            self._task = app.start_task(self._call_each, app._scheduler.report)

    async def _call_each(self, report: Report) -> None:
        while self._waiting:
            try:
                await Caller()(*self._waiting.popleft())
            except Exception as error:
                report(error)

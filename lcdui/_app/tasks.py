"""A program's background tasks. Each has an owner, and only a critical one can end the app."""

import asyncio
import logging
import math
from collections.abc import Awaitable, Callable
from contextvars import ContextVar, copy_context
from enum import Enum, auto
from functools import partial
from typing import NamedTuple, TypeVarTuple

import anyio

from lcdui._app.cancelling import Abandonable, CancelOnce
from lcdui._calls import Caller, name_of, waits_for_threads
from lcdui._checks import require_callable, require_interval
from lcdui._concurrency import Door, Listeners
from lcdui._errors import LcduiError

log = logging.getLogger("lcdui")

ARGS = TypeVarTuple("ARGS")
Report = Callable[[BaseException], None]

_LATE_POLL = 0.02

# The screen that the running code last opened, or that it works for. Its tasks inherit that.
own_screen: "ContextVar[TaskOwner | None]" = ContextVar("lcdui screen", default=None)
own_task: "ContextVar[Task]" = ContextVar("lcdui task")  # A plain function's thread has it too.


class Job(NamedTuple):
    name: str
    work: Callable[[], Awaitable[object]]
    is_critical: bool = False
    is_timer: bool = False


class Shift(Enum):
    """What becomes of a task that is asked for. Each leads to the next, and the last to IDLE."""

    IDLE = auto()  # It is started with every run.
    RUNNING = auto()
    STOPPING = auto()  # It is dropped, unless it is a part of some clean-up.


class Scheduler:
    """Where an app's tasks run. `report` gets their errors, and `fail` those that end the app."""

    def __init__(self, report: Report, fail: Callable[[BaseException, str], None]) -> None:
        self.door = Door()
        self.report, self.fail = report, fail
        self.stop_timeout = 5.0
        self.shift = Shift.IDLE
        self.live: dict[Task, None] = {}
        self.ends = Listeners()  # Told whenever a task ends.
        self._standing: list[Task] = []
        # Nothing cancels this task but `asyncio.run`, which cancels every task as it ends.
        self._canary: asyncio.Task[object] | None = None

    @property
    def is_running(self) -> bool:
        return self.shift is Shift.RUNNING

    @property
    def is_empty(self) -> bool:
        return not self.live and (self._canary is None or self._canary.done())

    @property
    def asyncio_has_cancelled_all(self) -> bool:
        return bool(self._canary and self._canary.cancelling())

    def begin(self) -> None:
        self._stopped = asyncio.Event()
        self._canary = asyncio.create_task(self._stopped.wait())
        self._canary.add_done_callback(lambda _: self.ends.notify())
        self._context = copy_context()  # Tasks get the app's, whichever thread asks for them.
        self.shift = Shift.RUNNING
        self._standing = [task for task in self._standing if not task._cancelled]
        for task in self._standing:
            self.start(task)

    def stop(self) -> None:
        if self.shift is Shift.RUNNING:
            self._stopped.set()
        elif self.shift is Shift.IDLE:  # The start has failed, and `on_stop` is still to run.
            self._context = copy_context()
        else:
            return
        self.shift = Shift.STOPPING
        for task in list(self.live):
            task._interrupt()

    def start(self, task: "Task") -> None:
        if self.is_running and self.asyncio_has_cancelled_all:  # `serve` may not have heard yet.
            self.stop()
        if self.shift is Shift.IDLE:
            self._standing.append(task)
        elif self.is_running or (own_task.get(None) in self.live and not task._job.is_timer):
            self.launch(task)
        else:
            task._owner._tasks.pop(task, None)

    def launch(self, task: "Task") -> None:
        self.live[task] = task._owner._tasks[task] = None
        self._context.copy().run(task._begin)

    async def wait_for_late_calls(self, patience: float) -> None:
        """Wait for each call of a critical timer that has outlasted its interval."""
        now = anyio.current_time()
        for task, due in [(task, task._call_due) for task in self.live if task._call_due < now]:
            with anyio.move_on_after(patience):
                await task._call_ended(due)
            if task._call_due == due:
                log.error("%s hangs, so the watchdog gets no reports", task._job.name)
                await task._call_ended(due)


class Task:
    """Work in the background. It ends with the app or screen that started it."""

    def __init__(self, job: Job, owner: "TaskOwner") -> None:
        self._job, self._owner, self._scheduler = job, owner, owner._scheduler
        self._screen = owner._screen_for_tasks()
        self._cancelled = False  # By `cancel`. Unlike a stop, that also holds for later runs.
        self._interrupted = False  # In this run, for any cause.
        self._block: CancelOnce | None = None
        self._call_due = math.inf  # When a critical timer's present call should have ended.

    @property
    def done(self) -> bool:
        """It is not done until its clean-up is."""
        return self not in self._owner._tasks

    def cancel(self) -> None:
        """Cancel it once, from any thread. A plain function that has begun runs to its end."""
        self._cancelled = True
        self._scheduler.door.call(self._interrupt)

    async def _call_ended(self, due: float) -> None:
        while self._call_due == due:
            await anyio.sleep(_LATE_POLL)

    def _begin(self) -> None:
        own_screen.set(self._screen)
        own_task.set(self)
        waits_for_threads.set(self._is_cancelled_and_critical)
        self._interrupted = self._cancelled
        # It is in no task group, whose cancellation would reach its clean-up.
        self._runner = asyncio.create_task(self._run(), name=self._job.name)
        self._runner.add_done_callback(self._end)  # asyncio may cancel it before its first step.

    def _is_cancelled_and_critical(self) -> bool:
        is_cancelled = self._interrupted or self._scheduler.asyncio_has_cancelled_all
        return self._job.is_critical and is_cancelled

    def _interrupt(self) -> None:
        self._interrupted = True
        if self._block and self._scheduler.asyncio_has_cancelled_all and self._runner.cancelling():
            self._block.note_cancelled()
        elif self._block:
            self._block.cancel()

    async def _run(self) -> None:
        try:
            if not self._interrupted:
                await Abandonable(self._work())
        except asyncio.CancelledError as error:
            if not self._runner.cancelling():  # It has awaited something that was cancelled.
                self._failed(error)
        except GeneratorExit:
            raise
        except BaseException as error:
            self._failed(error)
        finally:
            self._runner.remove_done_callback(self._end)
            self._end()

    async def _work(self) -> None:
        async with CancelOnce(lambda: self._scheduler.stop_timeout) as self._block:
            await self._job.work()

    def _failed(self, error: BaseException) -> None:
        is_cancellation = isinstance(error, asyncio.CancelledError)
        is_survivable = isinstance(error, Exception) or is_cancellation
        if isinstance(error, SystemExit) or (is_survivable and not self._job.is_critical):
            self._scheduler.report(error)
            return
        if is_cancellation:  # Raised by `serve`, it would pass for that being cancelled.
            cause, error = error, LcduiError("an awaited task was cancelled")
            error.__cause__ = cause
        self._scheduler.fail(error, self._job.name)

    def _end(self, _: object = None) -> None:
        self._block, self._call_due = None, math.inf
        self._owner._tasks.pop(self, None)
        self._scheduler.live.pop(self, None)
        self._scheduler.ends.notify()


class TaskOwner:
    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._tasks: dict[Task, None] = {}

    def start_task(
        self, function: Callable[[*ARGS], object], *args: *ARGS, critical: bool = False
    ) -> Task:
        """Run `function(*args)` in the background: as a task if it is async, else in a thread.

        If a `critical` one raises, the app stops. A stop also waits for its plain function.
        """
        require_callable(function, "a task")
        work = partial(Caller(), function, *args)
        return self._start(Job(name_of(function), work, critical))

    def every(
        self,
        seconds: float,
        function: Callable[[*ARGS], object],
        *args: *ARGS,
        critical: bool = False,
    ) -> Task:
        """Call `function(*args)` at each interval, starting now. Calls never overlap.

        `critical` is as for `start_task`, and a call that hangs also trips systemd's watchdog.
        """
        require_interval(seconds, "the interval")
        require_callable(function, "a timer's callback")
        work = partial(_repeat, seconds, partial(Caller(), function, *args))
        return self._start(Job(name_of(function), work, critical, is_timer=True))

    def after(self, seconds: float, function: Callable[[*ARGS], object], *args: *ARGS) -> Task:
        """Call `function(*args)` once, after a delay."""
        require_interval(seconds or 1, "the delay")
        require_callable(function, "a timer's callback")

        async def later() -> None:
            await anyio.sleep(seconds)
            await Caller()(function, *args)

        return self._start(Job(name_of(function), later, is_timer=True))

    def _screen_for_tasks(self) -> "TaskOwner | None":
        return own_screen.get()

    def _start(self, job: Job) -> Task:
        task = Task(job, self)
        self._tasks[task] = None
        self._scheduler.door.call(self._scheduler.start, task)
        return task


async def _repeat(seconds: float, step: Callable[[], Awaitable[object]]) -> None:
    """Take a step now and at each interval, without drift. A run of failures is reported once."""
    task, started = own_task.get(), anyio.current_time()
    failing: type[Exception] | None = None
    count = 0
    while True:
        try:
            if task._job.is_critical:
                task._call_due = anyio.current_time() + seconds
            await step()
            failing = None
        except Exception as error:
            if task._job.is_critical:
                raise
            if type(error) is not failing:
                task._scheduler.report(error)
            failing = type(error)
        if task._interrupted:  # The step may have swallowed its cancellation.
            return
        task._call_due = math.inf
        count = max(count + 1, math.ceil((anyio.current_time() - started) / seconds))
        await anyio.sleep_until(started + count * seconds)

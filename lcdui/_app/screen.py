"""One widget that has the whole panel for a while, with its focus and its tasks."""

from collections.abc import Callable, Generator
from enum import Enum, auto
from typing import Any

from lcdui._app.tasks import Job, Scheduler, Task, TaskOwner
from lcdui._app.widget import Widget
from lcdui._concurrency import Listeners, Wakeup
from lcdui._input.events import Event, Turn

FocusPath = list[Widget]  # A widget that can take focus, then those that enclose it.


class Role(Enum):
    HOME = auto()
    PUSHED = auto()  # The only kind that idle time closes.
    WORK = auto()  # It stands for work in progress, which a slip of the finger must not end.
    ALERT = auto()


class State(Enum):
    OPEN = auto()  # To either of the others, and there it stays.
    CLOSED = auto()
    CANCELLED = auto()


class Screen(TaskOwner):
    """Made by `App.push`, `App.showing` and `App.alert`. Awaiting it waits until it closes."""

    def __init__(
        self,
        scheduler: Scheduler,
        remove: Callable[["Screen"], None],
        widget: Widget,
        role: Role,
        *,
        cancellable: bool,
        priority: int = 0,
    ) -> None:
        super().__init__(scheduler)
        self.widget = widget
        self.cancellable = cancellable  # Whether a long press or Back closes it.
        self.focus: Widget | None = None  # The widget that has the knob.
        self._role, self._priority, self._state = role, priority, State.OPEN
        self._remove = remove
        self._paths: list[FocusPath] = []  # These two are as it was last painted.
        self._drawn: dict[int, Widget] = {}  # By id, as a user's widget may define equality.
        self._keeps_awake = role is Role.ALERT  # One that nobody has answered stays lit.
        self._timeout: Task | None = None
        self._alarm: Task | None = None  # It sounds for an alert that also flashes.
        self._on_close = Listeners()

    @property
    def closed(self) -> bool:
        return self._state is not State.OPEN

    @property
    def cancelled(self) -> bool:
        """Whether it closed by a long press, Back or idle time."""
        return self._state is State.CANCELLED

    def close(self) -> None:
        """Remove the screen and cancel its tasks, from any thread. The home screen stays."""
        self._end(State.CLOSED)

    def cancel(self) -> None:
        """Close it as a long press does, which also ends its `showing` block."""
        self._end(State.CANCELLED)

    def can_focus_outside(self, widget: Widget) -> bool:
        """Whether the knob has anywhere to go but this widget and those within it."""
        return any(all(each is not widget for each in path) for path in self._paths)

    def __await__(self) -> Generator[Any, None, None]:
        return self._wait().__await__()

    async def _wait(self) -> None:
        wakeup = Wakeup()
        with self._on_close.add(wakeup.set):
            while not self.closed:
                await wakeup.wait()

    def _end(self, state: State) -> None:
        if not self.closed and self._role is not Role.HOME:
            self._state = state
            for task in list(self._tasks):
                task.cancel()
            self._scheduler.door.call(self._remove, self)
            self._scheduler.door.call(self._on_close.notify)

    def _screen_for_tasks(self) -> TaskOwner:
        return self

    def _start(self, job: Job) -> Task:
        task = super()._start(job)
        if self.closed:
            task.cancel()
        return task

    def _settle_focus(self) -> bool:
        """Give focus to something that is on the screen. Returns whether it moved."""
        if any(path[0] is self.focus for path in self._paths):
            return False
        before, self.focus = self.focus, self._paths[0][0] if self._paths else None
        return self.focus is not before

    def _offer(self, event: Event) -> bool:
        """Offer an event to the focused widget, then to its neighbours and those around it."""
        if not self._paths:
            return False
        self._settle_focus()  # Idle time may have taken the focus since the last frame.
        index = next(n for n, path in enumerate(self._paths) if path[0] is self.focus)
        focus, *enclosing = self._paths[index]
        if focus.handle(event):
            return True
        if isinstance(event, Turn):
            count, wanted = len(self._paths), index + event.steps
            neighbour = wanted % count if event.wrap else max(0, min(count - 1, wanted))
            if neighbour != index:
                self.focus = self._paths[neighbour][0]
                return True
        return any(widget.handle(event) for widget in enclosing)

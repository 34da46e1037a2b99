"""One widget that has the whole panel for a while, and the tasks that go with it."""

from collections.abc import Awaitable, Callable, Generator
from typing import TYPE_CHECKING, Any

from lcdui._app.tasks import Report, Task, TaskOwner
from lcdui._app.widget import Widget
from lcdui._concurrency import Listeners, Wakeup

if TYPE_CHECKING:
    from lcdui._app.stage import Stage


class Screen(TaskOwner):
    """Made by `App.push`, `App.showing` and `App.alert`. Awaiting it waits until it closes."""

    def __init__(
        self,
        stage: "Stage",
        widget: Widget,
        *,
        cancellable: bool,
        lasting: bool = False,
        priority: int | None = None,
    ) -> None:
        super().__init__()
        self.widget = widget
        self.cancellable = cancellable  # Whether a long press or Back closes it.
        self.cancelled = False  # Whether that is how it closed.
        self.closed = False
        self._stage = stage
        self._lasting = lasting  # It stands for work in progress, so idle time leaves it open.
        self._priority = priority  # Only an alert has one.
        self._focus: Widget | None = None
        self._on_close = Listeners()

    def close(self) -> None:
        """Remove the screen and cancel its tasks, from any thread."""
        if not self.closed:
            self.closed = True
            self._stage.remove(self)
            self._cancel_tasks()
            self._on_close.notify()

    def cancel(self) -> None:
        """Close it as a long press does, which also ends its `showing` block."""
        if not self.closed:
            self.cancelled = True
            self.close()

    def __await__(self) -> Generator[Any, None, None]:
        return self._wait().__await__()

    async def _wait(self) -> None:
        wakeup = Wakeup()
        with self._on_close.add(wakeup.set):
            while not self.closed:
                await wakeup.wait()

    def _own(self, work: Callable[[Report], Awaitable[object]]) -> Task:
        task = super()._own(work)
        if self.closed:
            task.cancel()
        return task

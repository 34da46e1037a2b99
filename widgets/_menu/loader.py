"""Fetches a menu's items, and stands in its place meanwhile."""

import logging
from collections.abc import Callable

from lcdui import Canvas, Event, LcduiError, Task, Widget
from lcdui.toolkit import Caller, describe, require_function, require_widget
from lcdui.widgets._menu.question import Buttons, Question
from lcdui.widgets._motion import spinner

log = logging.getLogger("lcdui")

_LONGEST_REASON = 200


class Loader(Widget):
    def __init__(self, load: Callable[[], object], title: str) -> None:
        require_function(load, f"load of {title!r}")
        self._load = load
        self._call = Caller()
        self._task: Task | None = None
        self._failed = False
        self._is_outdated = False  # Another load was asked for while this one ran.

    def begin(
        self,
        title: str,
        way_out: Buttons,
        fill: Callable[[list[Widget]], None],
        fail: Callable[[], None],
    ) -> None:
        self._title, self._way_out, self._fill, self._fail = title, way_out, fill, fail
        self._try()

    def again(self) -> None:
        """A load that is under way ends first, or frequent requests would let none finish."""
        if self.is_loading:
            self._is_outdated = True
        else:
            self._try()

    def cancel(self) -> None:
        task, self._task, self._is_outdated = self._task, None, False
        if task:
            task.cancel()

    @property
    def is_loading(self) -> bool:
        return self._task is not None and not self._task.done

    @property
    def selected(self) -> object:
        return self._page.selected

    def handle(self, event: Event) -> bool:
        return self._page.handle(event)

    def render(self, canvas: Canvas) -> None:
        if not self._failed:
            word = self.translated("Loading")
            gap = " " * (len(canvas.cells(word)) + 1 < canvas.width)
            self._page.text = f"{word}{gap}{spinner(canvas)}"
        canvas.draw(self._page, passive=True)

    def _try(self) -> None:
        self.cancel()
        self._failed, self._page = False, Question(self._title, "", self._way_out)
        self._task = self.app.start_task(self._fetch, self._page)
        self.invalidate()

    async def _fetch(self, page: Question) -> None:
        failure = None
        try:
            items = await self._items()
        except Exception as error:
            failure = error
        if page is not self._page or self._task is None:  # It ended just as the person left.
            return
        if failure is None:
            self._fill(items)
        else:
            self._show_failure(failure)
        self._task = None
        if self._is_outdated:
            self._try()

    def _show_failure(self, failure: Exception) -> None:
        is_foreseen = isinstance(failure, OSError | LcduiError)
        reason = describe(failure)[:_LONGEST_REASON]
        log.error(
            "cannot load %r: %s", self._title, reason, exc_info=None if is_foreseen else failure
        )
        buttons = {"Retry": self._try, **self._way_out}
        text = f"⚠ {self.translated(reason)}"
        self._failed, self._page = True, Question(self._title, text, buttons)
        self._fail()
        self.invalidate()

    async def _items(self) -> list[Widget]:
        found = await self._call(self._load)
        if hasattr(found, "__aiter__"):
            found = [item async for item in found]
        elif not hasattr(found, "__iter__"):
            raise TypeError(f"load must return a list of items, not {type(found).__name__}")
        # A generator does its work as it is read, so that too is kept off the loop.
        return list(await self.app.call(lambda: [require_widget(row, "an item") for row in found]))

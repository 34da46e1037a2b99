"""The stack of screens: what is painted, which widget has focus, and whose tasks run.

Focus and `while_shown` follow from what was last painted, so there is no tree to keep in step.
"""

import logging
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

from lcdui._app.notices import Toasts, failure_text
from lcdui._app.screen import Screen
from lcdui._app.tasks import Caller, Task, starting
from lcdui._app.widget import Widget, require_widget, walk
from lcdui._compositor.canvas import Canvas
from lcdui._compositor.frame import Frame
from lcdui._driver.driver import Driver
from lcdui._errors import LcduiError
from lcdui._input.events import Event, Turn

if TYPE_CHECKING:
    from lcdui._app.app import App

log = logging.getLogger("lcdui")

_MOST_SCREENS = 64
_MOST_ALERTS = 32
_SUSPICIOUS_DEPTH = 8

Path = list[Widget]  # A widget that can take focus, then those that enclose it.


class Stage:
    def __init__(self, app: "App", root: Widget) -> None:
        self.home = Screen(self, root, cancellable=False, lasting=True)
        self.screens = [self.home]  # Replaced, never changed, so that any thread may read it.
        self.alerts: list[Screen] = []  # The one that shows is first.
        self.toasts = Toasts()
        self.asleep = False
        self.driver: Driver | None = None
        self._app = app
        self._lock = threading.RLock()
        self._painter: int | None = None  # The thread that is painting.
        self._painted: Screen | None = None
        self._stale = True
        # By id, as a user's widget may define equality.
        self._watched: dict[int, Widget] = {}
        self._shown: dict[tuple[int, int], Widget] = {}
        self._tasks: dict[tuple[int, int], tuple[Widget, Task]] = {}
        self._paths: list[Path] = []
        self._enclosing: Path = []

    @property
    def top(self) -> Screen:
        return next(iter(self.alerts), self.screens[-1])

    def add(self, screen: Screen) -> None:
        surplus = []
        with self._lock:
            if screen._priority is None:
                if len(self.screens) >= _MOST_SCREENS:
                    raise LcduiError(f"{_MOST_SCREENS} screens are open; close those that are done")
                self.screens = [*self.screens, screen]
            else:
                self.alerts = sorted([*self.alerts, screen], key=lambda s: -(s._priority or 0))
                surplus = self.alerts[_MOST_ALERTS:]
        with starting:
            screen._runner = self._app._runner
        for alert in surplus:
            alert.close()
        self.invalidate()

    def remove(self, screen: Screen) -> None:
        with self._lock:
            self.screens = [each for each in self.screens if each is not screen] or [self.home]
            self.alerts = [each for each in self.alerts if each is not screen]
        self.invalidate()

    def invalidate(self) -> None:
        if self._painter != threading.get_ident():
            self._stale = True
            if driver := self.driver:
                driver.request()

    def attach(self, root: Widget, *, afresh: bool = False) -> None:
        def attach_one(widget: Widget) -> None:
            if afresh or widget._app is not self._app:
                widget._app = self._app
                widget.on_attach()

        self.visit(root, attach_one)

    def visit(self, root: Widget, action: Callable[[Widget], None]) -> None:
        """Act on a widget and all those within it, whichever of them fail."""
        try:
            for widget in walk(root):
                try:
                    action(widget)
                except Exception as error:
                    self._app._report(error)
        except Exception as error:  # From a widget's `children`.
            self._app._report(error)

    def paint(self) -> Frame:
        before, self._watched, self._shown = self._watched, {}, {}
        self._stale = False
        self._painter = threading.get_ident()
        try:
            frame = self._paint_layers()
            if self._settle_focus():
                frame = self._paint_layers()
        finally:
            self._painter = None
        self._let_go(before)
        self._follow_shown()
        if not self.asleep and self._painted is not self.top:
            self.invalidate()  # A widget opened or closed a screen as it painted.
        return frame

    def clear(self) -> None:
        """Let go of every widget, as the app stops."""
        before, self._watched, self._tasks = self._watched, {}, {}
        self._let_go(before)
        self._painted = self.driver = None
        self.toasts.clear()
        for screen in [*self.alerts, *self.screens[1:]]:
            screen.close()

    def deliver(self, event: Event) -> bool:
        """Offer an event to the focused widget, then to those around it."""
        if self._painted is not self.top or (self._stale and not isinstance(event, Turn)):
            self.paint()  # Input can come faster than frames.
        screen = self._painted
        if screen is None or not self._paths:
            return False
        self._settle_focus()  # Idle time or a thread may have changed things since that frame.
        index = next(n for n, path in enumerate(self._paths) if path[0] is screen._focus)
        focus, *enclosing = self._paths[index]
        self._stale = True
        if focus.handle(event):
            return True
        if isinstance(event, Turn):
            neighbour = max(0, min(len(self._paths) - 1, index + event.steps))
            if neighbour != index:
                screen._focus = self._paths[neighbour][0]
                return True
        return any(widget.handle(event) for widget in enclosing)

    def _paint_layers(self) -> Frame:
        driver = self.driver
        if driver is None:
            raise LcduiError("the app is not running, so there is nothing to paint on")
        sheet = driver.blank_sheet()
        sheet.draw, sheet.watch = self._draw, self._watch
        self._paths, self._painted = [], None
        if not self.asleep:
            self._painted = screen = self.top
            canvas = Canvas(sheet)
            canvas.draw(screen.widget)
            if screen._priority is None:
                self.toasts.render(canvas)
        return sheet.frame

    def _watch(self, widget: Widget) -> None:
        self._watched[id(widget)] = require_widget(widget, "what a canvas draws or watches")
        if widget._screen is not self._painted:
            widget._screen = self._painted
        if self not in widget._stages:
            widget._stages += (self,)
            if widget._app is not self._app:
                self.attach(widget)

    def _draw(self, widget: Widget, canvas: Canvas, passive: bool) -> None:
        self._watch(widget)
        if not (canvas.width and canvas.height):
            return
        if type(widget).while_shown is not Widget.while_shown:
            self._shown[id(widget), widget._epoch] = widget
        if len(self._enclosing) > _SUSPICIOUS_DEPTH and any(w is widget for w in self._enclosing):
            raise LcduiError(f"a {type(widget).__name__} draws itself; draw only its children")
        count, focusable = len(self._paths), False
        self._enclosing.append(widget)
        try:
            try:
                widget.render(canvas)
            finally:
                focusable = widget.focusable
        except Exception as error:
            self._paint_failure(widget, canvas, error)
        if passive:
            del self._paths[count:]
        elif focusable and len(self._paths) == count:
            self._paths.append(self._enclosing[::-1])
        self._enclosing.pop()

    def _paint_failure(self, widget: Widget, canvas: Canvas, error: Exception) -> None:
        if widget._paint_error is not type(error):  # Or the log would get it with every frame.
            widget._paint_error = type(error)
            log.error("%s failed to paint", type(widget).__name__, exc_info=error)
        canvas.clear()
        canvas.text(failure_text(error)[:200], ellipsis=True)

    def _settle_focus(self) -> bool:
        """Give focus to something that is on the screen. Returns whether it moved."""
        screen = self._painted
        if screen is None or any(path[0] is screen._focus for path in self._paths):
            return False
        before, screen._focus = screen._focus, self._paths[0][0] if self._paths else None
        return screen._focus is not before

    def _let_go(self, before: dict[int, Widget]) -> None:
        for key in before.keys() - self._watched.keys():
            widget = before[key]
            widget._stages = tuple(stage for stage in widget._stages if stage is not self)

    def _follow_shown(self) -> None:
        if self._tasks.keys() == self._shown.keys():
            return
        for key in self._tasks.keys() - self._shown.keys():
            self._tasks.pop(key)[1].cancel()
        for key, widget in self._shown.items():
            if key not in self._tasks and self._app._runner:
                self._tasks[key] = widget, self._app.start_task(Caller(), widget.while_shown)

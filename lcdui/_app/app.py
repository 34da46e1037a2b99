"""The appliance, as its author sees it."""

import asyncio
import logging
import os
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import anyio

from lcdui._app.loading import offer_to_loader
from lcdui._app.notices import Message, failure_text
from lcdui._app.screen import Screen
from lcdui._app.session import Session
from lcdui._app.settings import Settings, default_path
from lcdui._app.signals import stopping_on_signals
from lcdui._app.stage import Stage
from lcdui._app.tasks import Callback, Caller, TaskOwner, require_interval
from lcdui._app.uncaught import end_in_one_line
from lcdui._app.widget import Dialog, Widget, require_widget, running_app
from lcdui._driver.display import Display
from lcdui._errors import HardwareError, LcduiError, SpecError
from lcdui._input.events import Event
from lcdui._launch import InputsLike, Options, current_options, parse_inputs
from lcdui._specs.displays import parse_display

if TYPE_CHECKING:
    from lcdui._launch import DisplayLike

log = logging.getLogger("lcdui")
T = TypeVar("T")

_HALF_AN_HOUR = 1800.0  # A module's sheet asks for a screen saver after this much fixed content.
_ERROR_TOAST_TIME = 3.0


class App(TaskOwner):
    """Shows `root` on a panel, and works it from the inputs. Any thread may call its plain methods.

    Without `display` and `inputs`, the hardware is in LCDUI_DISPLAY and LCDUI_INPUT, or else
    simulated. `menu` opens over `root` at a touch of the knob. Idle for `home_after` seconds, the
    app returns to its first screen, and at `sleep_after` it goes dark; None turns either off.
    `farewell` stays on the glass when it is stopped from outside. Settings are kept in the file
    `state`, by default one called after `name`, or the script, in the user's state folder.
    """

    def __init__(
        self,
        root: Widget,
        *,
        display: "DisplayLike | None" = None,
        inputs: InputsLike | None = None,
        menu: Widget | None = None,
        home_after: float | None = 300.0,
        sleep_after: float | None = _HALF_AN_HOUR,
        farewell: str | None = "Stopped",
        state: str | os.PathLike[str] | None = None,
        name: str | None = None,
    ) -> None:
        super().__init__()
        self.menu = None if menu is None else require_widget(menu, "an app's menu")
        self._session: Session | None = None
        self.home_after, self.sleep_after = home_after, sleep_after
        self.farewell = farewell
        self.settings = Settings(self._settings_path, self.toast)
        self._display = parse_display(display) if isinstance(display, str) else display
        self._inputs = None if inputs is None else parse_inputs(inputs)
        self._state, self._name = state, name
        self._script: Path | None = None  # Its file, where that is not the main script.
        self._stage = Stage(self, require_widget(root, "an app's root"))
        self._app_lock = threading.RLock()
        self._options: Options | None = None  # Those of its latest run.
        self._early_exit: tuple[str | None] | None = None

    @property
    def root(self) -> Widget:
        return self._stage.home.widget

    @root.setter
    def root(self, root: Widget) -> None:
        self._stage.home.widget = require_widget(root, "an app's root")
        self._stage.invalidate()

    @property
    def home_after(self) -> float | None:
        return self._home_after

    @home_after.setter
    def home_after(self, seconds: float | None) -> None:
        self._home_after = seconds and require_interval(seconds, "home_after")
        if session := self._session:
            session._idle.reconsider()

    @property
    def sleep_after(self) -> float | None:
        return self._sleep_after

    @sleep_after.setter
    def sleep_after(self, seconds: float | None) -> None:
        self._sleep_after = seconds and require_interval(seconds, "sleep_after")
        if session := self._session:
            session._idle.reconsider()

    @property
    def screen(self) -> Screen:
        """The screen on top."""
        return self._stage.top

    @property
    def display(self) -> Display:
        """The panel: its size, its backlight, and whether it is `connected`."""
        if self._session is None or self._session.display is None:
            raise LcduiError("the app is not running; use its display from a task or a callback")
        return self._session.display

    @property
    def asleep(self) -> bool:
        return self._stage.asleep

    def run(self) -> None:
        """Run until `exit`, Ctrl-C or SIGTERM."""
        offer_to_loader(self)
        try:
            asyncio.get_running_loop()
        except RuntimeError:
            pass
        else:
            raise LcduiError("an event loop is already running; use `await app.serve()`")
        try:
            interrupt = anyio.run(self._serve_with_signals)
        except (HardwareError, SpecError) as error:
            end_in_one_line(error)
            raise
        if interrupt:
            raise interrupt

    async def _serve_with_signals(self) -> KeyboardInterrupt | None:
        try:
            with stopping_on_signals(lambda: self.exit(self.farewell)):
                await self.serve()
        except KeyboardInterrupt as interrupt:  # Out of a task, it would cut the clean-up short.
            return interrupt
        return None

    async def serve(self) -> None:
        """Run on the current loop until `exit` or cancellation. Signals are left to the caller."""
        offer_to_loader(self)
        if self._session:
            raise LcduiError("this app is already running; make another App for a second panel")
        self._session = Session(self)
        with self._app_lock:
            if self._early_exit and self._options is None:
                self._session.stop(*self._early_exit)
            self._options = self._session.options
        token = running_app.set(self)
        try:
            await self._session.run()
        finally:
            running_app.reset(token)
            self._session = None

    def exit(self, message: str | None = None) -> None:
        """Stop. The glass keeps `message`, or else what it shows now."""
        with self._app_lock:
            if session := self._session:
                session.stop(message)
            elif self._options is None:  # Its task or its thread may be about to begin.
                self._early_exit = (message,)

    def post(self, event: Event) -> None:
        """Act as if an input had sent this event."""
        if not isinstance(event, Event):
            raise TypeError(f"post takes an event, such as Press() or Turn(1), not {event!r}")
        if session := self._session:
            session.inbox.post(event)

    def wake(self) -> None:
        """Light the panel, and start its idle time afresh."""
        if session := self._session:
            session.wake()

    def push(self, widget: Widget) -> Screen:
        """Show a widget over the current screen, until it is closed or the person backs out."""
        return self._open(widget, cancellable=True)

    @asynccontextmanager
    async def showing(self, widget: Widget, *, cancellable: bool = False) -> AsyncIterator[Screen]:
        """Show a widget while a block runs. If `cancellable`, a long press ends the block."""
        screen = self._open(widget, cancellable=cancellable, lasting=True)
        scope, loop = anyio.CancelScope(), asyncio.get_running_loop()

        def end_if_cancelled() -> None:
            if screen.cancelled:
                loop.call_soon_threadsafe(scope.cancel)

        try:
            with screen._on_close.add(end_if_cancelled), scope:
                yield screen
        finally:
            screen.close()

    async def ask(self, dialog: Dialog[T]) -> T:
        """Show a dialog, and return its answer. Backing out or idling gives its `dismissed`."""
        if not isinstance(dialog, Dialog):
            raise TypeError(f"ask takes a dialog, such as Confirm, not {type(dialog).__name__}")
        if self._session is None:
            raise LcduiError("the app is not running; ask from a task or a callback")
        dialog._answer = None
        dialog._screen = screen = self.push(dialog)
        self.wake()
        try:
            await screen
        finally:
            screen.close()
        return dialog.dismissed if dialog._answer is None else dialog._answer[0]

    def toast(self, text: object, seconds: float = 2.0) -> None:
        """Show a few words at the foot of the screen, briefly. It does not wake the panel."""
        require_interval(seconds, "seconds")
        if not self.asleep:
            self._stage.toasts.add(str(text), seconds)
            self._stage.invalidate()

    def alert(
        self,
        content: str | Widget,
        *,
        priority: int = 0,
        seconds: float | None = None,
        cancellable: bool = True,
    ) -> Screen:
        """Wake the panel and cover every screen, and every alert of lower priority.

        It stays until it is closed, `seconds` pass, or, if `cancellable`, the knob is pressed.
        """
        if seconds is not None:
            require_interval(seconds, "seconds")
        with self._app_lock:
            for alert in self._stage.alerts:
                same = isinstance(alert.widget, Message) and alert.widget.source == content
                if same and alert._priority == priority:
                    return alert
            widget = Message(content) if isinstance(content, str) else content
            screen = self._open(widget, cancellable=cancellable, priority=int(priority))
        if seconds is not None:
            screen._own(partial(_close_after, screen, seconds))
        self.wake()
        return screen

    async def call(self, function: Callback, *args: Any) -> Any:
        """Await `function(*args)` if it is async, and otherwise run it in a thread."""
        return await Caller()(function, *args)

    def _open(self, widget: Widget, **options: Any) -> Screen:
        screen = Screen(self._stage, require_widget(widget, "a screen"), **options)
        self._stage.add(screen)
        return screen

    def _report(self, error: BaseException) -> None:
        if isinstance(error, SystemExit) and self._session:
            self._session.stop(None, error)
            return
        log.error("a callback failed", exc_info=error)
        self.toast(failure_text(error), _ERROR_TOAST_TIME)

    def _sleep_time(self, can_be_woken: bool) -> float | None:
        """A panel with no input stays lit, unless its author asked otherwise."""
        return self.sleep_after if can_be_woken or self.sleep_after is not _HALF_AN_HOUR else None

    def _settings_path(self) -> Path:
        options = self._options or current_options()
        named = options.state or self._state or os.environ.get("LCDUI_STATE")
        return Path(named).expanduser() if named else default_path(self._name, self._script)


async def _close_after(screen: Screen, seconds: float, _: object) -> None:
    await anyio.sleep(seconds)
    screen.close()

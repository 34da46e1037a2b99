"""The half of `App` that puts things in front of a person: screens, questions and notices."""

import logging
from collections.abc import AsyncIterator, Coroutine
from contextlib import asynccontextmanager
from typing import Any, TypeVar, overload

import anyio

from lcdui._app.cancelling import CancelOnce
from lcdui._app.ending import Ending
from lcdui._app.navigator import Navigator
from lcdui._app.notices import Message, failure_text
from lcdui._app.runtime import Runtime
from lcdui._app.screen import Role, Screen
from lcdui._app.tasks import Shift, TaskOwner, own_screen
from lcdui._app.tune import require_pitch
from lcdui._app.widget import Dialog, Widget
from lcdui._checks import require_interval
from lcdui._errors import LcduiError, reason_of
from lcdui._phrases import said
from lcdui._secrets import without_secrets
from lcdui._text.language import Language

log = logging.getLogger("lcdui")
T = TypeVar("T")

_ERROR_TOAST_TIME = 3.0


class ScreenOwner(TaskOwner):
    _navigator: Navigator
    _language: Language

    def __init__(self) -> None:
        self._ending = Ending(self._report)
        super().__init__(self._ending.scheduler)
        self._door = self._scheduler.door
        self._runtime: Runtime | None = None
        self._raised: dict[tuple[str | int, int], Screen] = {}  # Alerts, by content and priority.

    @property
    def stopping(self) -> bool:
        """True from when the app begins to stop. A plain function should then return."""
        return self._ending.has_begun

    @property
    def screen(self) -> Screen:
        """The screen on top, passing over alerts and questions that are not the caller's own."""
        own = self._own_screen()
        screens = [screen for screen in self._navigator.screens if not screen.closed]
        if own and own not in screens:  # It is an alert, or a thread has only just pushed it.
            return own
        has_pushed = own and own._role is not Role.HOME
        while has_pushed and screens[-1] is not own and isinstance(screens[-1].widget, Dialog):
            screens.pop()
        return screens[-1]

    def wake(self) -> None:
        """Light the panel, and start its idle time afresh."""
        if runtime := self._runtime:
            self._navigator.asleep = False  # A thread that asks next must hear so.
            self._door.call(self._navigator.use, runtime.inbox.wakeup.now())

    def sleep(self) -> None:
        """Go dark now, as at `sleep_after`. An open alert, or `keep_awake`, prevents that."""
        self._door.call(self._navigator.sleep)

    def home(self) -> None:
        """Go to the first screen now, as at `home_after`. Alerts and `showing` blocks stay."""
        self._door.call(self._navigator.go_home)

    def push(self, widget: Widget) -> Screen:
        """Show a widget over the current screen, until it is closed or the person backs out."""
        return self._open(widget, Role.PUSHED, cancellable=True)

    @asynccontextmanager
    async def showing(
        self, widget: Widget, *, cancellable: bool = False, keep_awake: bool = False
    ) -> AsyncIterator[Screen]:
        """Show a widget while a block runs. If `cancellable`, a long press ends the block.

        With `keep_awake` the panel neither dims nor sleeps meanwhile.
        """
        screen = self._open(widget, Role.WORK, cancellable)
        screen._keeps_awake = keep_awake
        block = CancelOnce(lambda: self._scheduler.stop_timeout)
        try:
            if keep_awake:
                self.wake()
            with screen._on_close.add(lambda: block.cancel() if screen.cancelled else None):
                async with block:
                    yield screen
        finally:
            screen.close()
            if keep_awake:  # Or it would go dark just as the work is done.
                self.wake()
        if screen.cancelled:  # If the task has been cancelled too meanwhile, it is told here.
            await anyio.lowlevel.checkpoint()

    # Without the first, mypy rejects `name and await app.ask(Confirm(...))`.
    @overload
    def ask(self, dialog: Dialog[bool]) -> Coroutine[Any, Any, bool]: ...
    @overload
    def ask(self, dialog: Dialog[T]) -> Coroutine[Any, Any, T]: ...
    def ask(self, dialog: Dialog[Any]) -> Coroutine[Any, Any, Any]:
        """Await it to show a dialog, and get its answer: `dismissed` if nobody gives one."""
        from lcdui._app.questions import PAUSE_IN_A_STOP, Question

        async def ask() -> Any:
            screen = self._pose(dialog)
            try:
                if self.stopping:
                    screen.close()
                    await anyio.sleep(PAUSE_IN_A_STOP)
                await screen
            finally:
                screen.close()
            return dialog._result()

        return Question(ask(), self._report)

    def ask_from_thread(self, dialog: Dialog[T]) -> T:
        """As `ask`, for a plain function. If the app stops, the answer is `dismissed`."""
        from lcdui._app.questions import wait_in_thread

        if self._door.is_on_loop:
            raise LcduiError("ask_from_thread would block the panel; here, await app.ask(dialog)")
        wait_in_thread(self._pose(dialog), lambda: self.stopping)
        return dialog._result()

    def _pose(self, dialog: Dialog[T]) -> Screen:
        if not isinstance(dialog, Dialog):
            raise TypeError(f"ask takes a dialog, such as Confirm, not {type(dialog).__name__}")
        if self._runtime is None and not self.stopping:
            raise LcduiError("the app is not running; ask from a task or a callback")
        dialog._answer, dialog.answered = None, False
        dialog._screen = screen = self.push(dialog)
        self.wake()
        return screen

    def toast(self, text: object, seconds: float = 2.0, *, key: object = None) -> None:
        """Show a few words, or a widget, briefly. It does not wake the panel.

        It replaces an earlier toast of the same `key`, the same widget or the same words.
        """
        require_interval(seconds, "seconds")
        if isinstance(text, BaseException):
            text = without_secrets(text)
        content = text if isinstance(text, Widget) else said(str(text), self._language.translated)
        self._door.call(self._navigator.toast, content, seconds, key)

    def beep(self, seconds: float = 0.1, *, pitch: float | None = None) -> None:
        """Sound the buzzer, if there is one. Beeps with a `pitch`, in hertz, play in turn."""
        require_interval(seconds, "seconds")
        if pitch is not None:
            require_pitch(pitch)
        self._door.call(lambda: self._navigator.beep(seconds, pitch))

    def alert(
        self,
        content: str | Widget,
        *,
        priority: int = 0,
        seconds: float | None = None,
        cancellable: bool = True,
        alarm: bool = False,
    ) -> Screen:
        """Wake the panel and cover every screen, and every alert of lower priority.

        It stays until it is closed, `seconds` pass, or, if `cancellable`, the knob is pressed.
        Raising one that is still open gives it these terms instead. An `alarm` flashes the light
        and sounds the buzzer meanwhile.
        """
        if seconds is not None:
            require_interval(seconds, "seconds")
        widget = Message(content) if isinstance(content, str) else content
        new = self._navigator.make_screen(widget, Role.ALERT, cancellable, int(priority))
        key = content if isinstance(content, str) else id(content), int(priority)
        for each, screen in list(self._raised.items()):
            if screen.closed:
                self._raised.pop(each, None)
        screen = self._raised.setdefault(key, new)  # One step, since two threads may raise it.
        if (own := self._own_screen()) is None or own._role in (Role.HOME, Role.ALERT):
            own_screen.set(screen)
        self._door.call(self._navigator.raise_alert, screen, cancellable, seconds, alarm)
        self.wake()
        return screen

    def report_error(self, error: BaseException) -> None:
        """Log an error and show it as a toast, as when a callback raises it."""
        self._report(error)

    def _report(self, error: BaseException) -> None:
        if isinstance(error, SystemExit) and self._scheduler.shift is not Shift.IDLE:
            self._ending.ask(None, error)
            return
        if reason_of(error) is not error:  # Whoever raised it has shown its cause.
            return
        log.error("a callback failed", exc_info=error)
        self.toast(failure_text(error, self._navigator.home.widget), _ERROR_TOAST_TIME)

    def _own_screen(self) -> Screen | None:
        own = own_screen.get()
        if isinstance(own, Screen) and own._scheduler is self._scheduler and not own.closed:
            return own
        return None

    def _open(self, widget: Widget, role: Role, cancellable: bool) -> Screen:
        screen = self._navigator.make_screen(widget, role, cancellable)
        own_screen.set(screen)
        self._door.call(self._navigator.open, screen)
        return screen

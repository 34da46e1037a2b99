"""The appliance, as its author sees it."""

import os
from collections.abc import Awaitable, Callable, Iterator, Sequence
from contextlib import ExitStack
from contextvars import ContextVar
from pathlib import Path
from types import EllipsisType
from typing import TYPE_CHECKING, Any, TypeVar, overload

import anyio

from lcdui._app import systemd
from lcdui._app.bindings import Bindings, Target
from lcdui._app.ending import Step
from lcdui._app.home_knob import require_setting
from lcdui._app.last_words import open_and_leave_failure
from lcdui._app.navigator import Navigator
from lcdui._app.runtime import Phase, Runtime
from lcdui._app.screen_owner import ScreenOwner
from lcdui._app.settings import Settings, default_name, default_path
from lcdui._app.signals import run_until_signalled
from lcdui._app.tasks import ARGS
from lcdui._app.tree import Tree
from lcdui._app.widget import Widget, require_widget, running_app
from lcdui._calls import Caller
from lcdui._checks import require_function, require_interval
from lcdui._driver.display import Display
from lcdui._errors import LcduiError, SpecError
from lcdui._input.events import Event
from lcdui._launch import (
    Options,
    Remotes,
    claim_hardware,
    current_options,
    parse_inputs,
)
from lcdui._secrets import kept_secrets
from lcdui._specs.buzzer import BuzzerLike, has_clicks, read_buzzer
from lcdui._specs.displays import parse_display
from lcdui._text.language import Language, Translations
from lcdui._values.conditions import Condition, as_feed, require_condition

if TYPE_CHECKING:
    from lcdui._app.alarms import Raised
    from lcdui._launch import DisplayLike, InputsLike
    from lcdui._values.feed import Feed

T = TypeVar("T")
F = TypeVar("F", bound=Callable[[], object])

_HALF_AN_HOUR = 1800.0  # A module's sheet asks for a screen saver after this much fixed content.

# `load_app` takes a program's app here, as the program is about to run it.
intercept_run: ContextVar[Callable[["App"], None]] = ContextVar("run", default=lambda app: None)


class App(ScreenOwner):
    """Shows `root` on a panel, and works it from the inputs. Any thread may call its plain methods.

    Without `display` and `inputs`, the hardware is in LCDUI_DISPLAY and LCDUI_INPUT, or else
    simulated. `menu` opens over `root` at a touch of the knob. Idle for `home_after` seconds, the
    app returns to its first screen, and at `sleep_after` it goes dark; None turns either off.
    `farewell` stays on the glass when it is stopped from outside. Settings are kept in the file
    `state`, by default one called after `name`, or the script, in the user's state folder.
    `buzzer`, or else LCDUI_BUZZER, is a spec, a pin or a gpiozero device. `control`, `web` and
    `mqtt` let a shell, a phone and a broker work its keyed items. Code that is cancelled has
    `stop_timeout` seconds to clean up, and so has each `on_stop` function. With a setting as
    `knob`, turning on the home screen changes that, and only a press opens `menu`. While
    `dark_when`, a feed or a quick function, is true, it is dark but for a touch or an alert.
    """

    def __init__(
        self,
        root: Widget,
        *,
        display: "DisplayLike | None" = None,
        inputs: "InputsLike | None" = None,
        menu: Widget | None = None,
        home_after: float | None = 300.0,
        sleep_after: float | EllipsisType | None = ...,
        farewell: str | Sequence[str] | None = "Stopped",
        state: str | os.PathLike[str] | None = None,
        name: str | None = None,
        buzzer: BuzzerLike | None = None,
        dim_after: float | None = None,
        language: str = "en",
        translations: Translations = None,
        control: bool | str = False,
        web: bool | str | int = False,
        mqtt: str | None = None,
        stop_timeout: float = 5.0,
        knob: Widget | None = None,
        dark_when: Condition = False,
    ) -> None:
        super().__init__()
        self.stop_timeout = stop_timeout
        self._translations, self._language = translations, Language(language, translations)
        self._bindings = Bindings(self)
        root = require_widget(root, "an app's root")
        self._navigator = Navigator(
            root, lambda: self.menu, Tree(self, self._report), self._scheduler
        )
        self._sleep_after: float | EllipsisType | None = ...
        self.menu = None if menu is None else require_widget(menu, "an app's menu")
        self._bindings.knob = None if knob is None else require_setting(knob)
        self._dark_when: Condition = False
        self._stop_following_dark: Callable[[], None] = lambda: None
        if dark_when is not False:
            self.dark_when = dark_when
        self.raised_alarms: list[Raised] = []  # The latest first, each a time and a text.
        self.home_after, self.dim_after, self.farewell = home_after, dim_after, farewell
        if sleep_after is not ...:
            self.sleep_after = sleep_after
        repaint = self._navigator.changes.notify
        self.settings = Settings(self, self._settings_path, self.toast, repaint)
        self._display = parse_display(display) if isinstance(display, str) else display
        current_options().app_displays.append(self._display)
        self._inputs = None if inputs is None else parse_inputs(inputs)
        self._buzzer = None if buzzer is None else read_buzzer(buzzer) or ""
        self._remotes = Remotes.of(control, web, mqtt)
        self._state, self._name = state, name
        self._script: Path | None = None  # Its file, where that is not the main script.
        self._kept: list[Widget] = []
        self._options: Options | None = None  # Those of its latest run.
        self._before_run: Callable[[], None] = lambda: None  # For `load_app`.

    @property
    def root(self) -> Widget:
        return self._navigator.home.widget

    @root.setter
    def root(self, root: Widget) -> None:
        self._navigator.home.widget = require_widget(root, "an app's root")
        self._navigator.changes.notify()

    @property
    def buzzer_clicks(self) -> bool:
        """Whether the buzzer clicks at every input. Until it is assigned, its spec decides."""
        buzzer = self._runtime.hardware.buzzer if self._runtime else self._buzzer
        return has_clicks(buzzer, self._navigator.clicks)

    @buzzer_clicks.setter
    def buzzer_clicks(self, on: bool) -> None:
        if not isinstance(on, bool):
            raise TypeError(f"buzzer_clicks is True or False, not {on!r}")
        self._navigator.clicks = on

    @property
    def home_after(self) -> float | None:
        return self._navigator.home_after

    @home_after.setter
    def home_after(self, seconds: float | None) -> None:
        self._navigator.home_after = seconds and require_interval(seconds, "home_after")
        self._navigator.changes.notify()

    @property
    def dim_after(self) -> float | None:
        return self._navigator.dim_after

    @dim_after.setter
    def dim_after(self, seconds: float | None) -> None:
        self._navigator.dim_after = seconds and require_interval(seconds, "dim_after")
        self._navigator.changes.notify()

    @property
    def dark_when(self) -> Condition:
        """While it is not known, its last answer stands."""
        return self._dark_when

    @dark_when.setter
    def dark_when(self, condition: Condition) -> None:
        async def follow(holds: bool | None) -> None:
            if holds is not None:
                self._navigator.note_dark(holds, anyio.current_time())

        self._dark_when = require_condition(condition, "dark_when")
        self._stop_following_dark()
        self._stop_following_dark = self.watch(as_feed(condition).map(bool), follow)

    @property
    def stop_timeout(self) -> float:
        return self._scheduler.stop_timeout

    @stop_timeout.setter
    def stop_timeout(self, seconds: float) -> None:
        self._scheduler.stop_timeout = require_interval(seconds, "stop_timeout")

    @property
    def language(self) -> str:
        """Such as "de". Setting it changes the words on the glass at once."""
        return self._language.code

    @language.setter
    def language(self, code: str) -> None:
        self._language = Language(code, self._translations)
        self._navigator.changes.notify()

    @property
    def has_long_press(self) -> bool:
        """False on a box with one button, whose long press selects."""
        return self._runtime is None or self._runtime.hardware.has_long_press

    @property
    def sleep_after(self) -> float | None:
        return _HALF_AN_HOUR if self._sleep_after is ... else self._sleep_after

    @sleep_after.setter
    def sleep_after(self, seconds: float | None) -> None:
        seconds = seconds and require_interval(seconds, "sleep_after")
        self._sleep_after = self._navigator.sleep_after = seconds
        self._navigator.changes.notify()

    @property
    def display(self) -> Display:
        """The panel: its size, its backlight, and whether it is `connected`."""
        if self._runtime is None or self._runtime.phase is Phase.OPENING:
            raise LcduiError("the app is not running; use its display from a task or a callback")
        return self._runtime.display

    @property
    def asleep(self) -> bool:
        return self._navigator.asleep

    @property
    def last_use_time(self) -> float:
        """When it last had input or was woken, on the event loop's clock."""
        return self._navigator.last_use_time

    def run(self) -> None:
        """Run until `exit`, Ctrl-C, SIGTERM or SIGHUP."""
        intercept_run.get()(self)
        self._before_run()
        ending = self._ending
        run_until_signalled(self.serve, lambda: ending.ask(self.farewell), ending.is_progressing)

    async def serve(self) -> None:
        """Run on the current loop until `exit` or cancellation. Signals are left to the caller."""
        intercept_run.get()(self)
        self._before_run()
        if self._ending.step not in (Step.NOT_BEGUN, Step.OVER):
            raise LcduiError("this app is already running; make another App for a second panel")
        self._options = options = current_options()  # Other threads may not see them.
        with self._door.opened(), systemd.own_variables():
            token, secrets = running_app.set(self), kept_secrets.set({})
            try:
                async with self._ending.run(self.settings):
                    await self._serve_on_hardware(options)
            finally:
                running_app.reset(token)
                kept_secrets.reset(secrets)
                self._runtime = None

    async def _serve_on_hardware(self, options: Options) -> None:
        parts = self._display, self._inputs, self._buzzer
        with ExitStack() as stack:
            try:
                hardware = stack.enter_context(claim_hardware(*parts, self._remotes))
            except SpecError as error:
                await self._ending.wind_down()
                await open_and_leave_failure(error, self._language.translated, *parts)
                raise
            if self._sleep_after is ...:  # A panel that nothing could wake stays lit.
                self._navigator.sleep_after = _HALF_AN_HOUR if hardware.has_input else None
            pieces = self._navigator, self._bindings, self.settings, self._ending
            self._runtime = Runtime(hardware, *pieces, self.farewell)
            await self._runtime.run(self._kept, self._own_name, lambda: options.on_start(self))

    def exit(self, message: str | None = None, *, status: int = 0) -> None:
        """Stop. The glass keeps `message`, or else what it shows now.

        With a `status`, `run` and `serve` then raise `SystemExit`.
        """
        if isinstance(message, int):
            advice = f"for the script's status, write app.exit(status={message:d})"
            raise TypeError(f"exit takes a message for the glass, not {message!r}; {advice}")
        if not isinstance(status, int) or not 0 <= status <= 255:
            raise ValueError(f"status is a whole number from 0 to 255, not {status!r}")
        # A thread that has outlived its run must not stop the next.
        if not (self._ending.step is Step.OVER and running_app.get() is self):
            self._ending.ask(message, SystemExit(status) if status else None)

    def on_stop(self, function: F) -> F:
        """Have a plain or async function called at every end of a run. It is also a decorator.

        They run one by one after the tasks have ended, the last to be registered first.
        """
        require_function(function, "an on_stop function")
        self._ending.functions.append(function)
        return function

    def bind(
        self,
        name: str,
        target: Target | None = None,
        *,
        turn: Target | None = None,
        press: Target | None = None,
        hold: Target | None = None,
    ) -> Callable[[], None]:
        """Give a named input or a key one job, on every screen. Returns a function that undoes it.

        The target is a setting, an `Action`, or a function that gets the event. So is each of
        `turn`, `press` and `hold`, which takes that one gesture and leaves the rest to `target`.
        A function bound to "*" sees all input, and takes none.
        """
        unbind = self._bindings.bind(name, target, turn=turn, press=press, hold=hold)
        for each in (target, turn, press, hold):
            if isinstance(each, Widget) and self._runtime:  # Or else the run's start attaches it.
                self._navigator.tree.attach(each, self._navigator.home)
        return unbind

    def watch(
        self, feed: "Feed[T]", callback: Callable[[T | None], object], *, repeats: bool = False
    ) -> Callable[[], None]:
        """Keep a feed running, and call back with each new value, or None as it becomes unknown.

        With `repeats`, every answer counts, new or not. Returns a function that stops it.
        """
        from lcdui._app.watching import Watch

        return Watch(self, feed, callback, repeats).stop

    def alarm(
        self,
        text: "str | Feed[Any] | Callable[[], object]",
        when: "Feed[Any] | Callable[[], object]",
        *,
        after: float = 0.0,
        run: Callable[[], object] | None = None,
    ) -> Callable[[], None]:
        """Raise an alarm, and call `run`, once `when` has been true for `after` seconds.

        It is watched even in the dark, stays until it is answered, and comes again only after
        `when` has been false. Returns a function that takes it away for good.
        """
        from lcdui._app.alarms import Alarm

        return self.start_task(Alarm(self, text, when, after, run).watch).cancel

    def post(self, event: Event, *, input: str | None = None) -> None:
        """Act as if an input had sent this event: the one of that name, or one that navigates."""
        if not isinstance(event, Event):
            raise TypeError(f"post takes an event, such as Press() or Turn(1), not {event!r}")
        if runtime := self._runtime:
            self._door.call(runtime.inbox.post, event, runtime.inbox.wakeup.now(), input)

    def keep(self, *items: Widget) -> None:
        """Give keyed items their stored values, and save them, though they are on no screen."""
        for item in items:
            if not (require_widget(item, "what is kept").children or getattr(item, "key", None)):
                raise ValueError(f"this {type(item).__name__} has nothing to keep; give it a key")
        self._kept += items
        self.attach_widgets(*items)

    def attach_widgets(self, *widgets: Widget) -> None:
        """Make widgets this app's before they are drawn, as a container may for a new child."""
        has_been_read = self.settings._has_been_read
        for widget in widgets:
            self._navigator.tree.attach(require_widget(widget, "what is attached"), self.screen)
        self.settings._has_been_read = has_been_read  # Items hold on to nothing that they read.

    def paths_to(self, widget: Widget) -> Iterator[tuple[Widget, ...]]:
        """Each place that a widget has in this app: the containers from the top down, and it."""
        navigator = self._navigator
        shown = navigator.roots([*navigator.screens, *navigator.alerts])
        return navigator.tree.paths_to(widget, [*shown, *self._kept, *self._bindings.widgets])

    @overload
    async def call(self, function: Callable[[*ARGS], Awaitable[T]], *args: *ARGS) -> T: ...
    @overload
    async def call(self, function: Callable[[*ARGS], T], *args: *ARGS) -> T: ...
    async def call(self, function: Callable[[*ARGS], Any], *args: *ARGS) -> Any:
        """Await `function(*args)` if it is async, and otherwise run it in a thread."""
        return await Caller()(function, *args)

    def _own_name(self) -> str:
        return default_name(self._name, self._script)

    def _settings_path(self) -> Path:
        options = self._options or current_options()
        named = options.state or self._state or os.environ.get("LCDUI_STATE")
        return Path(named).expanduser() if named else default_path(self._own_name())

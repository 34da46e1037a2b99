"""The base of everything that paints."""

from collections.abc import Callable, Sequence
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any, Generic, TypeVar
from weakref import WeakValueDictionary

from lcdui._app.own_attributes import claim_attribute
from lcdui._compositor.canvas import Canvas
from lcdui._errors import LcduiError
from lcdui._input.events import Event
from lcdui._values import reads
from lcdui._values.conditions import Condition, require_condition

if TYPE_CHECKING:  # A widget is handed its app and its screen, so their types must point upwards.
    from lcdui._app.app import App
    from lcdui._app.screen import Screen
    from lcdui._remote.handle import Handle

T = TypeVar("T")

running_app: "ContextVar[App | None]" = reads.running_app


class _NoChildren(tuple[()]):
    """It tells a widget that never has children from a container that is empty for now."""


class Widget:
    """Subclass it and write `render`. Setting a public attribute, from any thread, repaints it.

    In a `Row` or `Column` it takes `width` or `height` cells, or if that is None a share of what
    is left, in proportion to `flex`. While `hidden`, a boolean, a feed or a quick function, is true
    or not known, it is not drawn and takes no room.
    """

    width: int | None = None
    height: int | None = None
    flex: int = 1
    hidden: Condition = False
    focusable: bool = False  # Becomes True in a subclass that defines `handle`.
    children: "Sequence[Widget]" = _NoChildren()

    # Defaults live on the class, so that a subclass need not call __init__.
    _app: "App | None" = None
    _screen: "Screen | None" = None
    _drawn_by: "Widget | None" = None
    _listed_by: "Widget | None" = None
    _survey: tuple[object, int, Any] | None = None  # What the tree knows of a long `children`.
    _has_drawn: "WeakValueDictionary[int, Widget] | None" = None
    _repaints: tuple[Callable[[], None], ...] = ()  # One for each panel or remote that shows it.
    _restarts = 0
    _hides = True  # False if its class has its own use for the name `hidden`.
    _paint_error: type[Exception] | None = None

    def __init__(
        self,
        *,
        width: int | None = None,
        height: int | None = None,
        flex: int | None = None,
        hidden: Condition | None = None,
    ) -> None:
        if hidden is not None:
            self.hidden, self._hides = require_condition(hidden, "hidden"), True
        for name, size in (("width", width), ("height", height), ("flex", flex)):
            if size is None:
                continue
            if not isinstance(size, int) or size < 0:
                raise ValueError(f"{name} is a whole number from 0 up, not {size!r}")
            setattr(self, name, size)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "handle" in vars(cls) and "focusable" not in vars(cls):
            cls.focusable = True
        if cls._hides and claim_attribute(cls, "hidden", base=Widget):
            cls._hides = False

    if not TYPE_CHECKING:  # A type checker would take it to mean that any attribute exists.

        def __setattr__(self, name: str, value: object) -> None:
            object.__setattr__(self, name, value)
            if self._repaints and name[0] != "_":
                self.invalidate()

    def before_frame(self) -> None:
        """Called before each `render`, for whatever is not painting: to open, close or start."""

    def render(self, canvas: Canvas) -> None:
        """Paint. It runs on the event loop for every frame, so it must be quick."""

    def handle(self, event: Event) -> bool:
        """React to input, and return True. Otherwise the event goes to the enclosing widget."""
        return False

    async def while_shown(self) -> None:
        """Runs as a task from when the widget appears until it is covered or removed."""

    def restart_while_shown(self) -> None:
        """Cancel `while_shown`, and start it afresh with the next frame."""
        self._restarts += 1
        self.invalidate()

    def on_attach(self) -> None:
        """Called once `app` is set, which is at start-up for the widgets that it starts with."""

    def on_idle(self) -> None:
        """Called when the app goes home. Drop whatever the last person left half done."""

    def on_panel_sleep(self) -> None:
        """Called when the panel goes dark."""

    def on_unattended(self) -> bool:
        """Called on every screen as the app goes home or dark. Return True if that has locked it.

        The screens that were pushed over it are then closed, as they were opened behind its lock.
        """
        return False

    def on_leave_screen(self, screen: "Screen") -> None:
        """Called when its screen closes, or is painted without it. Being covered is not leaving."""

    def remote_handle(self) -> "Handle | None":
        """How a shell, a phone or MQTT may work it. With None, only what it holds is offered."""
        return None

    def measure(self) -> tuple[int | None, int | None]:
        """The width and height to reserve. None asks for a share."""
        return self.width, self.height

    def invalidate(self) -> None:
        """Ask for a frame after a change that set no attribute, such as appending to a list."""
        for repaint in self._repaints:
            repaint()

    def translated(self, text: str, *, built_in: bool = True) -> str:
        """Text in the app's language. Without `built_in`, only the app's own words count."""
        if (app := self._app or running_app.get()) is None:
            return text
        return (app._language.all if built_in else app._language.own).get(text, text)

    @property
    def app(self) -> "App":
        """The app that shows it; or, before then, the one whose task or callback is asking."""
        if (app := self._app or running_app.get()) is None:
            raise LcduiError(f"this {type(self).__name__} is in no running app; show it first")
        return app

    @app.setter
    def app(self, app: "App") -> None:
        self._app = app

    @property
    def shown_on(self) -> "Screen | None":
        """The screen on which it was last drawn."""
        return self._screen

    @property
    def focused(self) -> bool:
        return self._screen is not None and self._screen.focus is self


class Dialog(Widget, Generic[T]):
    """A widget for `App.ask`, which returns its answer, or `dismissed` if the person backs out."""

    dismissed: T
    answered = False  # It stays so if the dialog is dismissed, or times out.
    _answer: tuple[T] | None = None

    def answer(self, value: T) -> None:
        self._answer, self.answered = (value,), True
        if self._screen:
            self._screen.close()

    def _result(self) -> T:
        return self.dismissed if self._answer is None else self._answer[0]


def require_widget(candidate: object, role: str) -> Widget:
    if isinstance(candidate, Widget):
        return candidate
    advice = "put text in a Label" if isinstance(candidate, str) else "use one from lcdui.widgets"
    if isinstance(candidate, list | tuple):
        advice = "unpack the list with *"
    raise TypeError(f"{role} must be a widget, not {type(candidate).__name__}; {advice}")

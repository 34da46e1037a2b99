"""What the pages that edit a value share: how they end, the keypad's keys, and their layout."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Generic, TypeVar

from lcdui._app.notices import ruled
from lcdui._app.screen import Screen
from lcdui._app.widget import Widget
from lcdui._compositor.canvas import Canvas
from lcdui._input.events import Back, Event, Hold, Key

T = TypeVar("T")

OK, DELETE, CANCEL = "OK", "Del", "Cancel"
ACCEPT_KEY = Key("#")
STAR = Key("*")  # A keypad has no long press, so with nothing to delete this cancels.
DELETE_KEYS = (STAR, Key("backspace"))
DIGITS = "0123456789"
ROWS_FOR_A_TITLE = 3


def typed_character(event: Event) -> str:
    """The character that a key types, or "" if the event is anything else."""
    if not isinstance(event, Key) or event == ACCEPT_KEY or event in DELETE_KEYS:
        return ""
    name = " " if event.name == "space" else event.name
    return name if len(name) == 1 and name.isprintable() else ""


def when_closed(screen: Screen, function: Callable[[], None]) -> None:
    """Call a function once a screen closes, on the event loop if that still runs."""
    listening = ExitStack()

    def closed() -> None:
        listening.close()
        if runner := screen._runner:
            runner.soon(function)
        else:
            function()

    listening.enter_context(screen._on_close.add(closed))


def below_title(canvas: Canvas, title: str) -> Canvas:
    """Paint a title if there is a row to spare for it, and return what is left."""
    if not title or canvas.height < ROWS_FOR_A_TITLE:
        return canvas
    ruled(canvas, title)
    return canvas.area(row=1)


def above_help(canvas: Canvas, text: str) -> Canvas:
    """Paint a line of help at the foot, if two rows are left above it, and return those."""
    if canvas.height < 3 or len(text) > canvas.width:
        return canvas
    canvas.text(text, row=canvas.height - 1, align="center")
    return canvas.area(height=canvas.height - 1)


class Editor(Widget, Generic[T]):
    """Made afresh for each edit, which ends with a call to `accept` or to `cancel`."""

    def __init__(self, label: str, accept: Callable[[T], None], cancel: Callable[[], None]) -> None:
        self._label, self._accept, self._cancel = label, accept, cancel

    def handle(self, event: Event) -> bool:
        if isinstance(event, Hold | Back) or (event == STAR and not self._can_delete()):
            self._cancel()
            return True
        return self._edit(event)

    def _can_delete(self) -> bool:
        raise NotImplementedError

    def _edit(self, event: Event) -> bool:
        """Returns False for a key that it has no use for, which may then stand for the knob."""
        raise NotImplementedError

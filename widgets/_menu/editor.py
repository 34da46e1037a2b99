"""What the pages that edit a value share: how they end, the keypad's keys, and their layout."""

from collections.abc import Callable
from typing import Generic, TypeVar

from lcdui import Back, Canvas, Event, Hold, Key, Widget
from lcdui.toolkit import ruled
from lcdui.widgets._clipping import LONGEST_LINE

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


def below_title(canvas: Canvas, title: str) -> Canvas:
    """Paint a title if there is a row to spare for it, and return what is left."""
    if not title or canvas.height < ROWS_FOR_A_TITLE:
        return canvas
    ruled(canvas, title[:LONGEST_LINE])
    return canvas.area(row=1)


def above_help(canvas: Canvas, owner: Widget) -> Canvas:
    """Paint how to cancel at the foot, if two rows are left above that, and return those."""
    text = canvas.cells(owner.translated("Hold to cancel"))
    if canvas.height < 3 or len(text) > canvas.width or not owner.app.has_long_press:
        return canvas
    canvas.text(text, row=canvas.height - 1, align="center")
    return canvas.area(height=canvas.height - 1)


class Editor(Widget, Generic[T]):
    """Made afresh for each edit, which ends with a call to `accept` or to `cancel`."""

    def __init__(self, label: str, accept: Callable[[T], None], cancel: Callable[[], None]) -> None:
        self._name, self._accept, self._cancel = label, accept, cancel

    @property
    def _label(self) -> str:
        return self.translated(self._name)[:LONGEST_LINE]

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

from collections.abc import Callable, Mapping

from lcdui import Canvas, Event, Press, Turn, Widget
from lcdui.widgets._clipping import LONGEST_QUESTION
from lcdui.widgets._confirm import paint_question
from lcdui.widgets._menu.editor import ACCEPT_KEY, below_title

Buttons = Mapping[str, Callable[[], None]]


class Question(Widget):
    """A page of text with a row of buttons, each of which calls a function.

    `chosen` places the cursor until the knob turns.
    """

    def __init__(
        self, title: str, text: str, buttons: Buttons, chosen: Callable[[], int] = int
    ) -> None:
        self.text = text
        self._title, self._buttons, self._chosen = title, buttons, chosen
        self._since: float | None = None

    @property
    def selected(self) -> str | None:
        return list(self._buttons)[self._chosen()] if self._buttons else None

    def handle(self, event: Event) -> bool:
        if (selected := self.selected) is None:
            return False
        if isinstance(event, Turn):
            count, wanted = len(self._buttons), self._chosen() + event.steps
            chosen = wanted % count if event.wrap else max(0, min(count - 1, wanted))
            self._chosen = lambda: chosen
        elif isinstance(event, Press) or event == ACCEPT_KEY:
            self._buttons[selected]()
        else:
            return False
        return True

    def render(self, canvas: Canvas) -> None:
        self._since = canvas.now if self._since is None else self._since
        title, text, *buttons = map(self.translated, (self._title, self.text, *self._buttons))
        if len(canvas.wrap(text[:LONGEST_QUESTION])) + 2 <= canvas.height:
            canvas = below_title(canvas, title)
        paint_question(canvas, text, buttons, self._chosen(), self._since)

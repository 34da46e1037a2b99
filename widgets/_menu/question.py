from collections.abc import Callable, Mapping

from lcdui._app.widget import Widget
from lcdui._compositor.canvas import Canvas
from lcdui._input.events import Event, Press, Turn
from lcdui.widgets._confirm import paint_question
from lcdui.widgets._menu.editor import ACCEPT_KEY, below_title


class Question(Widget):
    """A page of text with a row of buttons, each of which calls a function."""

    def __init__(
        self, title: str, text: str, buttons: Mapping[str, Callable[[], None]], chosen: int = 0
    ) -> None:
        self.text = text
        self._title, self._buttons, self._chosen = title, buttons, chosen
        self._since: float | None = None

    @property
    def selected(self) -> str | None:
        return list(self._buttons)[self._chosen] if self._buttons else None

    def handle(self, event: Event) -> bool:
        if (selected := self.selected) is None:
            return False
        if isinstance(event, Turn):
            self._chosen = max(0, min(len(self._buttons) - 1, self._chosen + event.steps))
        elif isinstance(event, Press) or event == ACCEPT_KEY:
            self._buttons[selected]()
        else:
            return False
        return True

    def render(self, canvas: Canvas) -> None:
        self._since = canvas.now if self._since is None else self._since
        if len(canvas.wrap(self.text)) + 2 <= canvas.height:
            canvas = below_title(canvas, self._title)
        paint_question(canvas, self.text, list(self._buttons), self._chosen, self._since)

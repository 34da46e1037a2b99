"""The server's own screen: a greeting until the first client comes, and then its state."""

from lcdui import Canvas
from lcdui.apps.lcdproc._model import Client, ClientScreen, Priority
from lcdui.apps.lcdproc._rules import Rules

_TURN = 9  # Frames, as on LCDd.


class OwnScreen(ClientScreen):
    """It takes its turn as a client's screen does, though nobody hears of that."""

    def __init__(self, rules: Rules) -> None:
        nobody = Client(send=lambda line: None)
        # While it is hidden, the server still shows it for want of any other.
        priority = Priority.info if rules.server_screen == "on" else Priority.hidden
        super().__init__("", nobody, 1, 1, _TURN, priority)
        self._is_blank = rules.server_screen == "blank"
        self._stand(rules.hello)

    def end_greeting(self) -> None:
        if self._greeting is not None:
            self._stand(None)

    def paint(self, canvas: Canvas, status: list[str]) -> None:
        if self._greeting is not None:
            for row, line in enumerate(self._greeting):
                canvas.text(line, row=row)
        elif not self._is_blank:
            lines = status[: canvas.height]
            for row, line in enumerate(lines, (canvas.height - len(lines)) // 2):
                canvas.text(line, row=row, align="center", ellipsis=True)

    def _stand(self, greeting: tuple[str, ...] | None) -> None:
        self._greeting = greeting
        self.heartbeat = "off" if self._is_blank or greeting is not None else "open"
        self.version += 1

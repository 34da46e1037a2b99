from lcdui._app.widget import Dialog
from lcdui._compositor.canvas import Canvas
from lcdui._input.events import Event, Press, Turn
from lcdui.widgets._motion import bounced


class Confirm(Dialog[bool]):
    """A yes-or-no question for `App.ask`. The cursor starts on No, unless `default` is True."""

    dismissed = False

    def __init__(
        self, question: str, *, yes: str = "Yes", no: str = "No", default: bool = False
    ) -> None:
        self.question = question
        self.yes, self.no = yes, no
        self._default = self._agreed = default
        self._since: float | None = None

    @property
    def selected(self) -> str:
        return self.yes if self._agreed else self.no

    def answer(self, value: bool) -> None:
        super().answer(value)
        self._agreed, self._since = self._default, None

    def handle(self, event: Event) -> bool:
        match event:
            case Turn(steps=steps):
                self._agreed = steps > 0
            case Press():
                self.answer(self._agreed)
            case _:
                return False
        return True

    def render(self, canvas: Canvas) -> None:
        self._since = canvas.now if self._since is None else self._since
        no, yes = f"{' ▶'[not self._agreed]}{self.no}", f"{' ▶'[self._agreed]}{self.yes}"
        spare = canvas.width - len(canvas.cells(no + yes))
        buttons = canvas.cells(f"{no}{' ' * min(3, spare)}{yes}{' ' * (spare > 3)}")
        if canvas.height == 1 or spare < 0:
            buttons = canvas.cells(f"▶{self.selected}")
        if canvas.height == 1:
            canvas.text(buttons, align="right")
            widest = max(len(canvas.cells(self.yes)), len(canvas.cells(self.no)))
            above = canvas.area(width=canvas.width - widest - 1)
        else:
            canvas.text(buttons, row=canvas.height - 1, align="center")
            above = canvas.area(height=canvas.height - 1)
        lines = above.wrap(self.question)
        if len(lines) > above.height:
            lines = [bounced(above, above.cells(self.question), self._since)]
        for row, line in enumerate(lines, (above.height - len(lines)) // 2):
            above.text(line, row=row, align="center")

"""The screen of an action that has `busy` text."""

from lcdui import Canvas, Widget
from lcdui.widgets._clipping import LONGEST_LINE
from lcdui.widgets._motion import spinner
from lcdui.widgets._progress import ProgressBar


class Busy(Widget):
    def __init__(self, text: str) -> None:
        self._text = text
        self._bar = ProgressBar(None, frame=True)

    def render(self, canvas: Canvas) -> None:
        if canvas.height == 1:
            canvas.text(spinner(canvas), align="right")
            canvas = canvas.area(width=canvas.width - 1)
        has_help = self.shown_on and self.shown_on.cancellable and self.app.has_long_press
        top = int(canvas.height > 3 and not has_help)
        canvas.text(
            self.translated(self._text)[:LONGEST_LINE], row=top, align="center", ellipsis=True
        )
        canvas.area(row=top + 1, height=1).draw(self._bar)
        if has_help:
            canvas.text(self.translated("Hold to cancel"), row=3, align="center")

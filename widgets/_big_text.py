from typing import Unpack

from lcdui import Canvas
from lcdui.toolkit import Align
from lcdui.widgets._big_font import paint_big
from lcdui.widgets._clipping import LONGEST_LINE
from lcdui.widgets._live import LiveText, Sizing, checked_align, checked_size


class BigText(LiveText):
    """Digits and `:.-°%` two or four rows tall, and other characters at their usual size.

    Where that does not fit it is plain text. Given a function, it shows what that returns,
    `every` so many seconds.
    """

    def __init__(
        self,
        text: object = "",
        *,
        align: Align = "center",
        every: float = 1.0,
        **size: Unpack[Sizing],
    ) -> None:
        super().__init__(**checked_size(self, size))
        self.every = every
        self.text = text
        self.align = checked_align(align)

    def render(self, canvas: Canvas) -> None:
        text = " ".join(self._words()[:LONGEST_LINE].splitlines())
        if not paint_big(canvas, text, self.align):
            canvas.text(text, row=(canvas.height - 1) // 2, align=self.align, ellipsis=True)

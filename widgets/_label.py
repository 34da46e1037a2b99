from typing import Unpack

from lcdui._compositor.canvas import Align, Canvas
from lcdui.widgets._live import LiveText, Sizing, checked_align


class Label(LiveText):
    """Text that stays still, one row for each of its lines.

    Given a function, it shows what that returns, `every` so many seconds.
    """

    def __init__(
        self,
        text: object = "",
        *,
        align: Align = "left",
        ellipsis: bool = True,
        every: float = 1.0,
        **size: Unpack[Sizing],
    ) -> None:
        super().__init__(**size)
        self._set_interval(every)
        self.text = text
        self.align = checked_align(align)
        self.ellipsis = ellipsis

    def measure(self) -> tuple[int | None, int | None]:
        if self.height is not None or "flex" in vars(self):
            return self.width, self.height
        return self.width, max(1, len(self._text.splitlines()))

    def render(self, canvas: Canvas) -> None:
        for row, line in enumerate(self._text.splitlines()[: canvas.height]):
            canvas.text(line, row=row, align=self.align, ellipsis=self.ellipsis)

from collections.abc import Sequence
from contextlib import nullcontext
from typing import Unpack

from lcdui import Canvas
from lcdui.toolkit import Align, Reads
from lcdui.widgets._live import LiveText, Sizing, checked_align, checked_size

_LONGEST_LINE = 200  # Far more than any row shows. Converting the rest would slow every frame.


class Label(LiveText):
    """Text that stays still, one row for each of its lines.

    Given a function, it shows what that returns, `every` so many seconds.
    """

    _split: tuple[str, Sequence[str]] = ("", ())

    def __init__(
        self,
        text: object = "",
        *,
        align: Align = "left",
        ellipsis: bool = True,
        every: float = 1.0,
        **size: Unpack[Sizing],
    ) -> None:
        super().__init__(**checked_size(self, size))
        self.every = every
        self.text = text
        self.align = checked_align(align)
        self.ellipsis = ellipsis

    def _lines(self) -> Sequence[str]:
        if (words := self._words()) != self._split[0]:
            self._split = words, [line[:_LONGEST_LINE] for line in words.splitlines()]
        return self._split[1]

    def measure(self) -> tuple[int | None, int | None]:
        if self.height is not None:
            return self.width, self.height
        with nullcontext() if self._live_feed is None else Reads(apart=True):  # It may not show.
            return self.width, max(1, len(self._lines()))

    def render(self, canvas: Canvas) -> None:
        for row, line in enumerate(self._lines()[: canvas.height]):
            canvas.text(line, row=row, align=self.align, ellipsis=self.ellipsis)

import math
import re
from collections.abc import Sequence
from typing import Literal, Unpack

import anyio

from lcdui import Canvas
from lcdui.toolkit import Align, Cell, require_interval, suggest
from lcdui.widgets._live import LiveText, Sizing, checked_align, checked_size
from lcdui.widgets._motion import bounced, looped, round_time

_FIGURE = re.compile(r"[-+]?\d+(?:[.,:]\d+)*")


def _wording(text: str) -> list[str]:
    return [part.strip() for part in _FIGURE.split(text)]


class Ticker(LiveText):
    """One line that scrolls if it does not fit: round in a "loop", or to and fro in a "bounce".

    It rests for `pause` seconds at each end, and steps every `interval` seconds, by default as
    fast as the panel can without smearing.
    """

    height = 1

    def __init__(
        self,
        text: object = "",
        *,
        mode: Literal["loop", "bounce"] = "loop",
        pause: float = 1.5,
        interval: float | None = None,
        align: Align = "left",
        every: float = 1.0,
        **size: Unpack[Sizing],
    ) -> None:
        super().__init__(**checked_size(self, size))
        if mode not in ("loop", "bounce"):
            raise ValueError(f"mode cannot be {mode!r}; {suggest(str(mode), ('loop', 'bounce'))}")
        if not 0 <= pause < math.inf:
            raise ValueError(f"pause is a time in seconds from 0 up, not {pause!r}")
        self._since: float | None = None
        self._round = math.inf
        self._scrolled = ""
        self._converted: tuple[object, Sequence[Cell]] = (None, ())
        self.every = every
        self.text = text
        self.mode = mode
        self.pause = pause
        self.interval = None if interval is None else require_interval(interval, "interval")
        self.align = checked_align(align)

    async def while_shown(self) -> None:
        try:
            await anyio.sleep_forever()
        finally:
            self._since = None  # Whoever sees it next reads it from its beginning.

    def render(self, canvas: Canvas) -> None:
        text, since = self._words(), self._since
        if self._converted[0] != (key := (text, self.shown_on)):
            self._converted = key, canvas.cells(text)  # A long text is too dear to do each step.
        cells = self._converted[1]
        if len(cells) <= canvas.width:
            self._since = None
            canvas.text(cells, align=self.align)
            return
        if text != self._scrolled:
            # A new message starts from its beginning. A changed figure in the old one does not.
            since = since if _wording(text) == _wording(self._scrolled) else None
            self._scrolled = text
        loop, interval = self.mode == "loop", self.interval or canvas.pace
        this_round = round_time(len(cells), canvas.width, interval, self.pause, loop=loop)
        if since is None:
            since = canvas.now
        elif this_round != self._round:  # Count from this round's start, or the text would leap.
            since = canvas.now - (canvas.now - since) % self._round
        self._since, self._round = since, this_round
        canvas.text((looped if loop else bounced)(canvas, cells, since, interval, self.pause))

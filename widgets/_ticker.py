import math
from collections.abc import Sequence
from typing import Any, Literal, Unpack

import anyio

from lcdui._app.tasks import require_interval
from lcdui._compositor.canvas import Align, Canvas
from lcdui._errors import suggest
from lcdui._text.glyph import Cell
from lcdui.widgets._live import LiveText, Sizing, checked_align, checked_size
from lcdui.widgets._motion import bounced, looped, round_time

_OPENING = 4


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
        self._converted: tuple[object, Sequence[Cell]] = (None, ())
        self._set_interval(every)
        self.text = text
        self.mode = mode
        self.pause = pause
        self.interval = None if interval is None else require_interval(interval, "interval")
        self.align = checked_align(align)

    def _take(self, content: Any) -> None:
        old = self._text
        super()._take(content)
        # A new message starts from its beginning. A changed figure in the old one does not.
        if len(old) != len(self._text) and old[:_OPENING] != self._text[:_OPENING]:
            self._since = None

    async def while_shown(self) -> None:
        try:
            await super().while_shown()
            await anyio.sleep_forever()
        finally:
            self._since = None  # Whoever sees it next reads it from its beginning.

    def render(self, canvas: Canvas) -> None:
        text, since = self._text, self._since
        if self._converted[0] != (key := (text, self._app)):
            self._converted = key, canvas.cells(text)  # A long text is too dear to do each step.
        cells = self._converted[1]
        if len(cells) <= canvas.width:
            self._since = None
            canvas.text(cells, align=self.align)
            return
        loop, interval = self.mode == "loop", self.interval or canvas.pace
        this_round = round_time(len(cells), canvas.width, interval, self.pause, loop=loop)
        if since is None:
            since = canvas.now
        elif this_round != self._round:  # Count from this round's start, or the text would leap.
            since = canvas.now - (canvas.now - since) % self._round
        self._since, self._round = since, this_round
        canvas.text((looped if loop else bounced)(canvas, cells, since, interval, self.pause))

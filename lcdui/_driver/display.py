"""A panel as a program sees it."""

from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from typing import TYPE_CHECKING

import anyio

from lcdui._compositor.canvas import Canvas
from lcdui._compositor.frame import Frame
from lcdui._driver.driver import Driver
from lcdui._errors import HardwareError, LcduiError
from lcdui._specs.panel import DisplaySpec
from lcdui._text.glyph import Glyph
from lcdui._wiring.link import Color

if TYPE_CHECKING:
    from lcdui._driver.controller import Controller


class Display:
    """Made by `open_display`, or found at `App.display`. Any thread may set its attributes."""

    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self._lines: list[str] = []
        self._cursor: tuple[int, int] | bool | None = None
        self._blink = False
        self._borrower: int | None = None

    @property
    def spec(self) -> DisplaySpec:
        return self._driver.spec

    @property
    def columns(self) -> int:
        return self._driver.backend.panel.geometry.columns

    @property
    def rows(self) -> int:
        return self._driver.backend.panel.geometry.rows

    @property
    def connected(self) -> bool:
        """False while the panel does not answer. It is repainted when it is back."""
        return self._driver.connected

    @property
    def simulated(self) -> bool:
        return self._driver.board.is_emulated

    async def show(self, *rows: str | Glyph) -> None:
        """Replace the screen with rows of text, and return once they are on the glass.

        A newline also starts a row, and what does not fit is cut off. While the panel is away
        this returns early, and the text appears when it is back.
        """
        if self._driver.paint != self._paint:
            raise LcduiError("an App paints this display; change a widget, or use app.toast")
        self._lines = [line for row in rows for line in str(row).splitlines() or [""]][: self.rows]
        await self.flush()

    async def flush(self) -> None:
        """Return once every change so far is on the glass."""
        self._refuse_borrower()
        await self._driver.flush()

    @property
    def backlight(self) -> float:
        """True or False, or a brightness from 0 to 1 where the wiring can dim."""
        return self._driver.light.level

    @backlight.setter
    def backlight(self, level: float) -> None:
        if not isinstance(level, int | float) or not 0 <= level <= 1:
            raise ValueError(f"backlight is True, False or a number from 0 to 1, not {level!r}")
        self._driver.light = self._driver.light._replace(level=level)
        self._driver.request()

    @property
    def color(self) -> Color:
        """Red, green and blue from 0 to 255, for a backlight that has them."""
        return self._driver.light.color

    @color.setter
    def color(self, color: Color) -> None:
        if not _is_within(color, (256, 256, 256)):
            raise ValueError(f"color is (red, green, blue), each from 0 to 255, not {color!r}")
        self._driver.light = self._driver.light._replace(color=(color[0], color[1], color[2]))
        self._driver.request()

    @property
    def leds(self) -> int | None:
        """A CFA635's LEDs: from the top, bits 0 to 3 are green and 4 to 7 red. None leaves them."""
        return self._driver.light.leds

    @leds.setter
    def leds(self, bits: int | None) -> None:
        if bits is not None and not _is_within([bits], (256,)):
            raise ValueError(f"leds is None, or a bit for each LED, from 0 to 255, not {bits!r}")
        self._driver.light = self._driver.light._replace(leds=bits)
        self._driver.request()

    @property
    def contrast(self) -> int:
        """An ST7032's contrast, from 0 to 63, or a US2066's brightness, from 0 to 255."""
        return self._driver.backend.panel.contrast

    @contrast.setter
    def contrast(self, contrast: int) -> None:
        valid = self._driver.backend.panel.chip.contrast
        if valid is None:
            advice = (
                "set contrast= in its spec"
                if hasattr(self.spec, "contrast")
                else "turn its trimmer"
            )
            raise HardwareError(f"this panel's contrast is not set as it runs; {advice}")
        if not isinstance(contrast, int) or contrast not in valid:
            raise ValueError(f"contrast is a whole number from 0 to {valid[-1]}, not {contrast!r}")
        backend = self._driver.backend
        backend.panel = backend.panel._replace(contrast=contrast)
        self._driver.request()

    @property
    def cursor(self) -> tuple[int, int] | bool | None:
        """Where the underline is: `(col, row)`, True for after the text, or None for nowhere."""
        return self._cursor

    @cursor.setter
    def cursor(self, where: tuple[int, int] | bool | None) -> None:
        if where is not None and not isinstance(where, bool):
            if not _is_within(where, (self.columns, self.rows)):
                last = (self.columns - 1, self.rows - 1)
                raise ValueError(f"the cursor goes from (0, 0) to {last}, not to {where!r}")
            where = where[0], where[1]
        self._cursor = where
        self._driver.request()

    @property
    def blink(self) -> bool:
        """Whether the cursor's cell blinks; with no cursor, the cell after the text."""
        return self._blink

    @blink.setter
    def blink(self, blink: bool) -> None:
        self._blink = bool(blink)
        self._driver.request()

    @asynccontextmanager
    async def controller(self, number: int = 0) -> AsyncIterator["Controller"]:
        """Borrow the chip itself. When the block ends, the last frame is painted again."""
        from lcdui._driver.controller import Controller

        if (link := getattr(self._driver.backend, "link", None)) is None:
            raise HardwareError(f"a {self.spec.kind} takes no HD44780 instructions; use show")
        count = self._driver.backend.panel.geometry.controllers
        if number not in range(count):
            raise ValueError(f"this panel has no controller {number}; the last is {count - 1}")
        self._refuse_borrower()
        async with self._driver.lend():
            controller = Controller(self._driver, link, number)
            self._borrower = anyio.get_current_task().id
            try:
                yield controller
            finally:
                self._borrower = controller._driver = None

    def _refuse_borrower(self) -> None:
        if self._borrower is not None and self._borrower == anyio.get_current_task().id:
            raise LcduiError("frames wait for this controller() block; leave the block first")

    def _paint(self) -> Frame:
        sheet = self._driver.blank_sheet()
        canvas = Canvas(sheet)
        lines = self._lines or [""]
        for row, line in enumerate(lines):
            canvas.text(line, row=row)
        if self._cursor or self._blink:
            end = min(len(canvas.cells(lines[-1])), self.columns - 1), len(lines) - 1
            col, row = self._cursor if isinstance(self._cursor, tuple) else end
            canvas.cursor(col, row, underline=bool(self._cursor), blink=self._blink)
        return sheet.frame


def _is_within(numbers: object, limits: tuple[int, ...]) -> bool:
    if not isinstance(numbers, Sequence) or len(numbers) != len(limits):
        return False
    return all(isinstance(n, int) and 0 <= n < top for n, top in zip(numbers, limits, strict=True))

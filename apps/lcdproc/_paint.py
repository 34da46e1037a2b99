"""Paint a client's screen. It asks for another frame only while something on it moves."""

from collections.abc import Sequence

from lcdui import Canvas, Glyph
from lcdui.apps.lcdproc._digits import paint_digit
from lcdui.apps.lcdproc._model import CELL_WIDTH, FRAME, ClientScreen, Part

_COLUMNS_LIT, _ROWS_LIT = " ▏▍▋▊█", " ▁▂▃▄▅▆▇█"
_BEAT = 0.5
_NARROWEST_TITLE = 8
_WIDEST = 256
_TITLE_REST = 3  # Steps for which a long title stays at each end.


class Painter:
    def __init__(self, canvas: Canvas, since: float) -> None:
        self._canvas, self._since = canvas, since
        self._rows = canvas.height  # No loop goes further, whatever size a client claims.

    def paint(self, screen: ClientScreen, heartbeat: str | None) -> None:
        canvas, since = self._canvas, self._since
        speed = max(1, screen.duration // max(1, screen.height))
        self._scrolled(canvas, screen.parts, canvas.width, screen.height, "v", speed)
        if _has_heartbeat(screen, heartbeat):
            canvas.text("♥♡"[canvas.tick(_BEAT, since) % 2], align="right")
        if screen.cursor != "off":
            col, row, shape = screen.cursor_x - 1, screen.cursor_y - 1, screen.cursor
            canvas.cursor(col, row, underline=shape != "block", blink=shape != "under")

    def _steps(self, canvas: Canvas, speed: int) -> int:
        """A positive speed is frames for each step, and a negative one steps for each frame."""
        if speed == 0:
            return 0
        return canvas.tick(max(1, speed) * FRAME, self._since) * max(1, -speed)

    def _scrolled(
        self, box: Canvas, parts: list[Part], width: int, height: int, direction: str, speed: int
    ) -> None:
        """Paint parts on a sheet that may be larger than the box through which it is seen."""
        if not (box.width and box.height):
            return
        spare = width - box.width if direction == "h" else height - box.height
        offset = self._steps(box, speed) % (spare + 1) if spare > 0 else 0
        if direction == "h":
            sheet = box.area(col=-offset, width=max(width, box.width))
        else:
            sheet = box.area(row=-offset, height=max(height, box.height))
        for part in parts:
            if part.kind == "title":
                self._title(box, part)
            elif part.kind == "num" and part.x:
                paint_digit(box.area(part.x - 1, height=min(box.height, self._rows)), part.amount)
            elif part.x and part.y:
                self._place(sheet, part)

    def _place(self, sheet: Canvas, part: Part) -> None:
        here = sheet.area(part.x - 1, part.y - 1)
        match part.kind:
            case "string" | "icon":
                # As on LCDd, text that starts beyond the edge starts in the last column.
                col = min(part.x, sheet.width) - 1
                sheet.text(_cells(sheet, part), col, part.y - 1)
            case "hbar":
                here.text(_bar(part.amount, min(here.width, _WIDEST), _COLUMNS_LIT))
            case "vbar":
                for number, cell in enumerate(_bar(part.amount, self._rows, _ROWS_LIT)):
                    sheet.text(cell, part.x - 1, part.y - 1 - number)
            case "pbar":
                _progress(here.area(width=min(part.width, _WIDEST)), part)
            case _:
                width = min(here.width, part.right - part.x + 1, _WIDEST)
                height = min(here.height, part.bottom - part.y + 1)
                box = here.area(width=width, height=height)
                if part.kind == "frame":
                    size = part.width, part.height
                    self._scrolled(box, part.parts, *size, part.direction, part.speed)
                elif box.width and box.height:
                    self._scroller(box, part)

    def _title(self, box: Canvas, part: Part) -> None:
        cells, room = _cells(box, part), box.width - 6
        if box.width < _NARROWEST_TITLE or not cells:
            return
        if (spare := len(cells) - room) > 0:
            steps = box.tick(since=self._since)
            offset = max(0, min(spare, _bounce(steps, spare + 2 * _TITLE_REST) - _TITLE_REST))
            cells = cells[offset : offset + room]
        box.text("█" * min(box.width, _WIDEST))
        box.text((" ", *cells, " "), col=2)

    def _scroller(self, box: Canvas, part: Part) -> None:
        cells, width = _cells(box, part), box.width
        if len(cells) <= width:
            box.text(cells)
        elif part.direction == "h":
            offset = _bounce(self._steps(box, part.speed), len(cells) - width)
            box.text(cells[offset : offset + width])
        elif part.direction == "m":
            ring = (*cells, *" " * (width // 2))
            offset = self._steps(box, part.speed) % len(ring)
            box.text((*ring[offset : offset + width], *ring[:width]))
        else:
            spare = -(-len(cells) // width) - box.height
            first = _bounce(self._steps(box, part.speed), spare) if spare > 0 else 0
            for row in range(min(box.height, self._rows)):
                start = (first + row) * width
                box.text(cells[start : start + width], row=row)


def _has_heartbeat(screen: ClientScreen, servers: str | None) -> bool:
    """The server's word beats the screen's. If both leave it open it shows, as on LCDd."""
    if servers == "open":
        return screen.heartbeat != "off"
    return (servers or screen.heartbeat) == "on"


def _cells(canvas: Canvas, part: Part) -> Sequence[str | Glyph]:
    if part.converted[0] != part.text:
        part.converted = part.text, canvas.cells(part.text)
    return part.converted[1]


def _bounce(steps: int, distance: int) -> int:
    """From 0 to `distance` and back, with a step's rest at each end."""
    lap, place = divmod(steps, distance + 1)
    return distance - place if lap % 2 else place


def _bar(pixels: int, most_cells: int, lit: str) -> str:
    per_cell = len(lit) - 1
    full, rest = divmod(max(0, min(pixels, most_cells * per_cell)), per_cell)
    return (lit[-1] * full + lit[rest]).rstrip(" ")


def _progress(box: Canvas, part: Part) -> None:
    labels = (part.text, part.end_text) if part.text or part.end_text else ("[", "]")
    start, end = (box.cells(label[: box.width]) for label in labels)
    room = max(0, box.width - len(start) - len(end))
    box.text(start)
    box.text(_bar(round(room * CELL_WIDTH * part.amount / 1000), room, _COLUMNS_LIT), len(start))
    box.text(end, len(start) + room)


def is_dark(canvas: Canvas, screen: ClientScreen, since: float) -> bool:
    """Whether the backlight is off at this moment. The client's word beats the screen's."""
    light = screen.client.backlight
    if light.lit is None and not light.effect:
        light = screen.backlight
    if not light.effect:
        return light.lit is False
    frames = 2 if light.effect == "blink" else 1
    is_inverted = canvas.tick(frames * FRAME, since) % 8 == 7
    return (light.lit is False) != is_inverted

"""What the widgets' tests share."""

from lcdui import App, Widget
from lcdui.testing import Pilot


def showing(widget, size="16x2", rom="a00", patience=5.0, **options):
    return Pilot(App(widget, **options), f"pcf8574,size={size},rom={rom}", patience=patience)


class Box(Widget):
    """Gives a widget an area of its own, and counts frames."""

    frames = 0

    def __init__(self, widget, *area):
        self.children = (widget,)
        self._area = area

    def render(self, canvas):
        self.frames += 1
        canvas.area(*self._area).draw(self.children[0])


def dots_across(pilot, row=0):
    """The lit dots along the middle of a row."""
    glass = pilot.panel.glass
    return sum(glass.dots(col, row)[3].bit_count() for col in range(glass.columns))


def dots_up(pilot, rows=None):
    """The lit dots in each column's height."""
    glass = pilot.panel.glass
    rows = rows or range(len(glass.rows))
    return [
        sum(map(bool, b"".join(glass.dots(col, row) for row in rows)))
        for col in range(glass.columns)
    ]

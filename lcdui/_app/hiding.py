"""Whether a widget's `hidden` keeps it off the glass."""

from lcdui._app.notices import log_paint_failure
from lcdui._app.widget import Widget
from lcdui._compositor.canvas import Canvas
from lcdui._values.conditions import RECHECK
from lcdui._values.feed import Feed
from lcdui._values.reads import Reads


def is_hidden(widget: Widget, canvas: Canvas | None = None) -> bool:
    """For a container, which gives a hidden child no room. With a canvas, a change repaints.

    A menu item is never hidden here: its `hidden` is a guard, by which it paints itself.
    """
    if canvas:
        canvas.watch(widget)
    if not widget._hides:
        return False
    given = widget.hidden
    if not (callable(given) or isinstance(given, Feed)):
        return bool(given)
    with Reads() as reads:
        try:
            holds = bool(given.value if isinstance(given, Feed) else given())
        except Exception as error:
            holds = True
            if not reads.unknown:
                log_paint_failure(widget, error)
    if canvas and callable(given) and not reads.is_pushed:
        canvas.tick(RECHECK)
    return holds or reads.unknown is not None

"""Everything that can be put on a panel."""

from lcdui._app.widget import Widget
from lcdui.widgets import _menu, icons
from lcdui.widgets._bars import Bars, Sparkline
from lcdui.widgets._big_text import BigText
from lcdui.widgets._carousel import Carousel
from lcdui.widgets._clock import Clock
from lcdui.widgets._confirm import Confirm
from lcdui.widgets._label import Label
from lcdui.widgets._layout import Column, Row
from lcdui.widgets._menu import *  # noqa: F403
from lcdui.widgets._progress import ProgressBar
from lcdui.widgets._spinner import Spinner
from lcdui.widgets._text import Text
from lcdui.widgets._ticker import Ticker

__all__ = [
    "Bars",
    "BigText",
    "Carousel",
    "Clock",
    "Column",
    "Confirm",
    "Label",
    "ProgressBar",
    "Row",
    "Sparkline",
    "Spinner",
    "Text",
    "Ticker",
    "Widget",
    "icons",
]
__all__ += _menu.__all__

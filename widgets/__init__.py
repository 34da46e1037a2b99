"""Everything that can be put on a panel."""

from lcdui._app.widget import Widget
from lcdui.widgets import _menu
from lcdui.widgets._confirm import Confirm
from lcdui.widgets._label import Label
from lcdui.widgets._layout import Column, Row
from lcdui.widgets._menu import *  # noqa: F403
from lcdui.widgets._progress import ProgressBar
from lcdui.widgets._ticker import Ticker

__all__ = ["Column", "Confirm", "Label", "ProgressBar", "Row", "Ticker", "Widget"]
__all__ += _menu.__all__

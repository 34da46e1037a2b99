"""Everything that can be put on a panel."""

from typing import TYPE_CHECKING

from lcdui._lazy import lazy_exports

if TYPE_CHECKING:
    from lcdui._app.widget import Widget
    from lcdui.widgets import icons
    from lcdui.widgets._bars import Bars, Sparkline
    from lcdui.widgets._big_text import BigText
    from lcdui.widgets._carousel import Carousel
    from lcdui.widgets._clock import Clock
    from lcdui.widgets._confirm import Confirm
    from lcdui.widgets._label import Label
    from lcdui.widgets._layout import Column, Row
    from lcdui.widgets._menu.action import Action
    from lcdui.widgets._menu.alarm_log import AlarmLog
    from lcdui.widgets._menu.choice import Choice
    from lcdui.widgets._menu.choose import Choose
    from lcdui.widgets._menu.duration import DurationEntry
    from lcdui.widgets._menu.entries import DateEntry, IPEntry, TimeEntry
    from lcdui.widgets._menu.files import FilePicker
    from lcdui.widgets._menu.heading import Heading
    from lcdui.widgets._menu.item import Item
    from lcdui.widgets._menu.kind import Kind
    from lcdui.widgets._menu.list_entry import ListEntry
    from lcdui.widgets._menu.menu import Menu
    from lcdui.widgets._menu.multi_choice import MultiChoice
    from lcdui.widgets._menu.number import Number
    from lcdui.widgets._menu.prompt import Prompt
    from lcdui.widgets._menu.reading import Reading
    from lcdui.widgets._menu.setting import Setting
    from lcdui.widgets._menu.slider import Slider
    from lcdui.widgets._menu.text import PinEntry, TextEntry
    from lcdui.widgets._menu.toggle import Toggle
    from lcdui.widgets._progress import ProgressBar
    from lcdui.widgets._spinner import Spinner
    from lcdui.widgets._text import Text
    from lcdui.widgets._ticker import Ticker
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "_app.widget": "Widget",
            "widgets.icons": "icons",
            "widgets._bars": "Bars Sparkline",
            "widgets._big_text": "BigText",
            "widgets._carousel": "Carousel",
            "widgets._clock": "Clock",
            "widgets._confirm": "Confirm",
            "widgets._label": "Label",
            "widgets._layout": "Column Row",
            "widgets._menu.action": "Action",
            "widgets._menu.alarm_log": "AlarmLog",
            "widgets._menu.choice": "Choice",
            "widgets._menu.choose": "Choose",
            "widgets._menu.duration": "DurationEntry",
            "widgets._menu.entries": "DateEntry IPEntry TimeEntry",
            "widgets._menu.files": "FilePicker",
            "widgets._menu.heading": "Heading",
            "widgets._menu.item": "Item",
            "widgets._menu.kind": "Kind",
            "widgets._menu.list_entry": "ListEntry",
            "widgets._menu.menu": "Menu",
            "widgets._menu.multi_choice": "MultiChoice",
            "widgets._menu.number": "Number",
            "widgets._menu.prompt": "Prompt",
            "widgets._menu.reading": "Reading",
            "widgets._menu.setting": "Setting",
            "widgets._menu.slider": "Slider",
            "widgets._menu.text": "PinEntry TextEntry",
            "widgets._menu.toggle": "Toggle",
            "widgets._progress": "ProgressBar",
            "widgets._spinner": "Spinner",
            "widgets._text": "Text",
            "widgets._ticker": "Ticker",
        },
    )

__all__ = [
    "Action",
    "AlarmLog",
    "Bars",
    "BigText",
    "Carousel",
    "Choice",
    "Choose",
    "Clock",
    "Column",
    "Confirm",
    "DateEntry",
    "DurationEntry",
    "FilePicker",
    "Heading",
    "IPEntry",
    "Item",
    "Kind",
    "Label",
    "ListEntry",
    "Menu",
    "MultiChoice",
    "Number",
    "PinEntry",
    "ProgressBar",
    "Prompt",
    "Reading",
    "Row",
    "Setting",
    "Slider",
    "Sparkline",
    "Spinner",
    "Text",
    "TextEntry",
    "Ticker",
    "TimeEntry",
    "Toggle",
    "Widget",
    "icons",
]

"""Menus, their items, and the dialogs that are made of them."""

from lcdui.widgets._menu.action import Action
from lcdui.widgets._menu.choice import Choice
from lcdui.widgets._menu.choose import Choose
from lcdui.widgets._menu.entries import DateEntry, IPEntry, TimeEntry
from lcdui.widgets._menu.files import FilePicker
from lcdui.widgets._menu.item import Item
from lcdui.widgets._menu.menu import Menu
from lcdui.widgets._menu.multi_choice import MultiChoice
from lcdui.widgets._menu.number import Number
from lcdui.widgets._menu.prompt import Prompt
from lcdui.widgets._menu.reading import Reading
from lcdui.widgets._menu.slider import Slider
from lcdui.widgets._menu.text import PinEntry, TextEntry
from lcdui.widgets._menu.toggle import Toggle

__all__ = [
    "Action",
    "Choice",
    "Choose",
    "DateEntry",
    "FilePicker",
    "IPEntry",
    "Item",
    "Menu",
    "MultiChoice",
    "Number",
    "PinEntry",
    "Prompt",
    "Reading",
    "Slider",
    "TextEntry",
    "TimeEntry",
    "Toggle",
]

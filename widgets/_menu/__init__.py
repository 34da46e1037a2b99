"""Menus, their items, and the dialogs that are made of them."""

from lcdui.widgets._menu.action import Action
from lcdui.widgets._menu.choice import Choice
from lcdui.widgets._menu.item import Item
from lcdui.widgets._menu.menu import Menu
from lcdui.widgets._menu.number import Number
from lcdui.widgets._menu.toggle import Toggle

__all__ = ["Action", "Choice", "Item", "Menu", "Number", "Toggle"]

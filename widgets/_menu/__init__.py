"""Menus, their items, and the dialogs that are made of them."""

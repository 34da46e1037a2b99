"""A whole appliance from one TOML file, with no Python to write."""

import os

from lcdui import App
from lcdui.apps.kiosk._app import build_app
from lcdui.apps.kiosk._menu_file import MenuFile
from lcdui.apps.kiosk._warnings import add_warnings

__all__ = ["check_menu", "load_menu"]


def load_menu(path: str | os.PathLike[str]) -> App:
    """The app that a menu file describes. A mistake in the file is an `LcduiError`."""
    file = MenuFile(path)
    file.report.raise_first()
    return build_app(file)


def check_menu(path: str | os.PathLike[str]) -> tuple[list[str], list[str]]:
    """A menu file's mistakes, and its warnings, as one line each. No command is run."""
    file = MenuFile(path)
    add_warnings(file)
    return file.report.mistakes, file.report.warnings

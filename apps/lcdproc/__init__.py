"""A server for LCDproc's clients, to run alone or inside an app."""

from lcdui.apps.lcdproc._app import make_app
from lcdui.apps.lcdproc._server import Server

__all__ = ["Server", "make_app"]

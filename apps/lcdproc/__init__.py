"""A server for LCDproc's clients, to run alone or inside an app."""

from lcdui.apps.lcdproc._server import Server, make_app

__all__ = ["Server", "make_app"]

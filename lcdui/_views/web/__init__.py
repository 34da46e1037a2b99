"""The panel in a browser. Importing this needs the `web` extra."""

from lcdui._views.web.server import serve_web

__all__ = ["serve_web"]

"""The shortest app: two rows of text, one of them live."""

import time

from lcdui import App
from lcdui.widgets import Column, Label

App(Column(Label("Hello, world!"), Label(lambda: time.strftime("%A %H:%M")))).run()

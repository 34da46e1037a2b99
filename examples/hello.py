"""The shortest app: a greeting and the time."""

from lcdui import App
from lcdui.widgets import Clock, Column, Label

App(Column(Label("Hello, world!", align="center"), Clock("%A %H:%M"))).run()

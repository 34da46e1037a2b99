"""An asyncio UI framework for character LCDs and rotary encoders on a Raspberry Pi."""

from lcdui._app.app import App
from lcdui._app.loading import load_app
from lcdui._app.screen import Screen
from lcdui._app.tasks import Task
from lcdui._app.widget import Dialog, Widget
from lcdui._compositor.canvas import Canvas
from lcdui._driver.display import Display
from lcdui._errors import HardwareError, LcduiError, SpecError
from lcdui._input.events import Back, Event, Hold, Key, Press, Turn
from lcdui._launch import launch_options, open_display
from lcdui._text.glyph import Glyph

__version__ = "0.1.0"

__all__ = [
    "App",
    "Back",
    "Canvas",
    "Dialog",
    "Display",
    "Event",
    "Glyph",
    "HardwareError",
    "Hold",
    "Key",
    "LcduiError",
    "Press",
    "Screen",
    "SpecError",
    "Task",
    "Turn",
    "Widget",
    "launch_options",
    "load_app",
    "open_display",
]

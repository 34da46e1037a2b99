"""For packages that add hardware, through the entry points `lcdui.displays` and `lcdui.inputs`."""

from lcdui._compositor.glass import Glass
from lcdui._specs.devices import Abilities, DisplayDevice, DisplayKind
from lcdui._specs.inputs import InputKind

__all__ = ["Abilities", "DisplayDevice", "DisplayKind", "Glass", "InputKind"]

"""Test an appliance with no hardware: an emulated panel, a virtual clock and a pilot."""

from lcdui._emulator.emulator import Emulator
from lcdui.testing._clock import virtual_clock
from lcdui.testing._pilot import Pilot

__all__ = ["Emulator", "Pilot", "virtual_clock"]

"""What the controllers are known to hold, from the steps that reached them."""

from collections.abc import Iterable

from lcdui._controller.geometry import PLACES_PER_CONTROLLER, Geometry
from lcdui._controller.instructions import (
    SET_CGRAM_ADDRESS,
    SET_DDRAM_ADDRESS,
    Step,
    display_control,
)

UNKNOWN = -1
SPACE = 0x20
# CGRAM takes the places after the DDRAM of two controllers. Both hold the same glyphs.
CGRAM = 2 * PLACES_PER_CONTROLLER
CGRAM_SIZE = 64


class Shadow:
    def __init__(self, geometry: Geometry) -> None:
        self.after = geometry.successors()
        self.after |= {place: place + 1 for place in range(CGRAM, CGRAM + CGRAM_SIZE - 1)}
        self.controllers = range(geometry.controllers)
        self.forget()

    def forget(self) -> None:
        self.memory = [UNKNOWN] * (CGRAM + CGRAM_SIZE)
        self.forget_registers()

    def forget_registers(self) -> None:
        self.counters = [UNKNOWN for _ in self.controllers]
        self.controls = [UNKNOWN for _ in self.controllers]

    def started(self) -> None:
        """Start-up leaves the screen blank and on, and CGRAM as it happened to be."""
        self.memory = [SPACE] * CGRAM + [UNKNOWN] * CGRAM_SIZE
        self.counters = [number * PLACES_PER_CONTROLLER for number in self.controllers]
        self.controls = [display_control() for _ in self.controllers]

    def marked_places(self) -> list[int]:
        """Those that a power cut would change: all of CGRAM, and every cell that is not blank."""
        return [place for place, byte in enumerate(self.memory) if byte != SPACE or place >= CGRAM]

    def apply(self, steps: Iterable[Step]) -> None:
        """Note steps of a plan, which holds only addresses, data and display control."""
        memory, after = self.memory, self.after
        for step in steps:
            for number in self.controllers:
                if not step.controllers >> number & 1:
                    continue
                counter = self.counters[number]
                for byte in step.payload:
                    if step.is_data:
                        memory[counter] = byte
                        counter = after.get(counter, UNKNOWN)
                    elif byte & SET_DDRAM_ADDRESS:
                        counter = number * PLACES_PER_CONTROLLER + byte - SET_DDRAM_ADDRESS
                    elif byte & SET_CGRAM_ADDRESS:
                        counter = CGRAM + byte - SET_CGRAM_ADDRESS
                    else:
                        self.controls[number] = byte
                self.counters[number] = counter

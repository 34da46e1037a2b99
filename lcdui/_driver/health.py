"""Ask a panel that can be read how it is, so that only a sick one is ever resynced.

A check reads one cell back. A chip that has lost nibble phase gives its halves swapped, one in
8-bit mode gives one half twice, and one that has lost power gives a space. The address counter
would show the first two, but the next frame can set it right on a panel that is blank.
"""

import math

from lcdui._compositor.frame import TIMER_SLACK
from lcdui._compositor.shadow import CGRAM, SPACE, UNKNOWN, Shadow
from lcdui._controller.geometry import PLACES_PER_CONTROLLER, Geometry
from lcdui._controller.instructions import SET_DDRAM_ADDRESS, commands
from lcdui._wiring.link import Link, LostStep

_INTERVAL = 0.72  # With a repaint it is still under a second, and seven fill a refresh.
_AFTER_A_FAULT = 0.15  # A chip that was still waking has missed its resync.
_PATIENCE = 0.05  # How long a check gives way to frames.
_MOST_MISSES = 6  # In a row, which outlasts the slowest chip's waking. Then reading is at fault.
_CURSOR_BITS = 0x03


class Health:
    def __init__(self, link: Link, shadow: Shadow, geometry: Geometry, refresh: float) -> None:
        self.due = math.inf
        self._link = link
        self._shadow = shadow
        self._interval = min(_INTERVAL, refresh)
        self._places = [
            [place for place in geometry.places if place // PLACES_PER_CONTROLLER == number]
            for number in shadow.controllers
        ]
        self._readable = False
        self._misses = self._checks = 0
        self._last_seen = list(shadow.memory)

    @property
    def is_watching(self) -> bool:
        return self._readable and self._misses < _MOST_MISSES and not self._link.cannot_read

    def find_out_if_readable(self) -> None:
        """Just after Return Home. With R/W grounded the read is a write, of a harmless address."""
        if self._interval and not self._readable and not self._link.cannot_read:
            self._readable = self._link.read(is_data=False, controller=0) == 0
            if not self._readable:
                self._shadow.forget_registers()

    def start(self, now: float, *, after_a_fault: bool = False) -> None:
        pause = _AFTER_A_FAULT if after_a_fault else self._interval
        self.due = now + pause if self.is_watching else math.inf

    def try_again(self, now: float) -> None:
        """Give a panel that used to answer one more chance, as it may have been unplugged."""
        if self._readable:
            self._misses = _MOST_MISSES - 1
            self.start(now, after_a_fault=True)

    def is_due(self, now: float, *, patient: bool) -> bool:
        return now + TIMER_SLACK >= self.due + _PATIENCE * patient

    def check(self, now: float) -> bool:
        """Raises LostStep at a wrong answer. Returns whether a right one rules out a power cut."""
        memory, before = self._shadow.memory, self._last_seen
        self._checks += 1
        self._last_seen = list(memory)
        conclusive, at_rest = True, memory[:CGRAM] == before[:CGRAM]
        for number, places in enumerate(self._places):
            telling = [place for place in places if _is_telling(memory[place])]
            marks = [place for place in telling if memory[place] != SPACE]
            # What was written since the last check may have been written after the cut.
            old_marks = [place for place in marks if memory[place] == before[place]]
            conclusive &= bool(old_marks) or at_rest
            if witnesses := old_marks or marks or telling:
                self._read_back(number, witnesses[self._checks % len(witnesses)], at_rest)
        self._misses = 0
        self.start(now)
        return conclusive

    def _read_back(self, number: int, place: int, at_rest: bool) -> None:
        shadow, link = self._shadow, self._link
        cursor, shadow.counters[number] = shadow.counters[number], UNKNOWN
        address = commands(_address_of(place), controllers=1 << number)
        is_right = link.read_after(address, number) == shadow.memory[place]
        # Frames that went to a sick chip can leave any bytes there, and by chance the right one.
        if is_right and not at_rest and (after := shadow.after.get(place)) is not None:
            status = link.read(is_data=False, controller=number)
            is_right = status == after % PLACES_PER_CONTROLLER
        if not is_right:
            self._misses += 1
            raise LostStep("the panel does not hold what it was given")
        if shadow.controls[number] & _CURSOR_BITS and 0 <= cursor < CGRAM:
            link.send([commands(_address_of(cursor), controllers=1 << number)])
            shadow.counters[number] = cursor


def _is_telling(byte: int) -> bool:
    """Its halves must differ, and must not be those that spaces give when they are misread."""
    high, low = divmod(byte, 16)
    return byte != UNKNOWN and high != low and high != SPACE % 16 and low != SPACE // 16


def _address_of(place: int) -> int:
    return SET_DDRAM_ADDRESS | place % PLACES_PER_CONTROLLER

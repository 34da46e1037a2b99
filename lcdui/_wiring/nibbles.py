"""Encode steps as the successive levels of an 8-bit port that drives a 4-bit bus. No I/O."""

import math
from collections.abc import Iterator, Sequence

from lcdui._controller.instructions import BOTH, FIRST, SECOND, Step
from lcdui._specs.boards import Layout

_LONGEST_PADDED_WAIT = 0.0005  # A longer wait frees the bus and sleeps.


def mask(*bits: int | None) -> int:
    return sum(1 << bit for bit in bits if bit is not None)


class NibbleEncoder:
    """Every port byte takes `tick` seconds on the wire, and that is how it keeps time."""

    def __init__(self, layout: Layout, execution: float, tick: float, header: int) -> None:
        self.rs, self.rw = mask(layout.rs), mask(layout.rw)
        self.data_lines = mask(*layout.data)
        self.enable = {FIRST: mask(layout.e), SECOND: mask(layout.e2)}
        self.enable[BOTH] = mask(layout.e, layout.e2)
        self.levels = [
            sum((nibble >> place & 1) << bit for place, bit in enumerate(layout.data))
            for nibble in range(16)
        ]
        self.light = 0  # The backlight's bit, which every byte must carry.
        self.port = 0  # As the last byte left it.
        self._tick = tick
        self._header = header  # The bytes that open a transfer, which pass time too.
        self._ticks_per_byte = self._ticks(execution)
        self._owed = 0  # Ticks that must pass before E next rises.

    @property
    def cost(self) -> int:
        """Port bytes for each byte of a run."""
        return 4 + self._ticks_per_byte - 1

    def _ticks(self, seconds: float) -> int:
        return math.ceil(seconds / self._tick - 1e-9)

    def encode(self, steps: Sequence[Step]) -> Iterator[tuple[bytearray, float]]:
        """Transfers, each with the time to sleep after it."""
        out = bytearray()
        self._owed -= self._header
        for step in steps:
            self._append(out, step)
            if step.wait > _LONGEST_PADDED_WAIT:
                self._owed = 0
                yield out, step.wait
                out = bytearray()
            elif step.wait:
                self._owed = max(self._owed, self._ticks(step.wait))
        if out:
            yield out, 0.0

    def read(
        self, is_data: bool, controller: int, *, opens_transfer: bool
    ) -> tuple[bytes, bytes, bytes]:
        """Three transfers. The panel drives a nibble after each of the first two."""
        reading = self.light | self.rw | self.data_lines | (self.rs if is_data else 0)
        enabled = reading | self.enable[1 << controller]
        rest = max(1, self._owed - self._header * opens_transfer - 1)
        self.port, self._owed = reading & ~self.rw, self._ticks_per_byte
        return (
            bytes([reading] * rest + [enabled]),
            bytes([reading, enabled]),
            bytes([reading, self.port]),
        )

    def _append(self, out: bytearray, step: Step) -> None:
        base = self.light | (self.rs if step.is_data else 0)
        enable, levels = self.enable[step.controllers], self.levels
        port, owed = self.port, self._owed
        if (port ^ base) & (self.rs | self.rw):
            port = base  # RS and R/W must be steady before E rises.
            out.append(port)
            owed -= 1
        for byte in step.payload:
            if owed > 1:  # The byte that raises E is the last tick.
                out.extend([port] * (owed - 1))
            port = base | levels[byte >> 4]
            out.extend((port | enable, port))
            if not step.resync:
                port = base | levels[byte & 0x0F]
                out.extend((port | enable, port))
            owed = self._ticks_per_byte
        self.port, self._owed = port, owed

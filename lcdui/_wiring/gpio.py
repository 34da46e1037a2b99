"""A panel on the computer's own pins.

A nibble is two calls: its data with E high, then E low. A call from Python outlasts the bus's
set-up times and pulse width. Reading the busy flag costs more calls than a byte does, so with
`rw=` it is read only after a rest, and until the chip has shown that it keeps to its time.
"""

import errno
import logging
import math
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from lcdui._controller.instructions import Step
from lcdui._controller.panel import Panel
from lcdui._specs.pinned import GPIO
from lcdui._wiring.board import Board
from lcdui._wiring.lamp import Lamp
from lcdui._wiring.lines import Claim, PinError
from lcdui._wiring.link import BURST_TIME, Light, Link, LostStep

log = logging.getLogger("lcdui")

_BUSY = 0x80
_BUSY_TIMEOUT = 0.01  # Longer than any instruction takes.
_REST = 0.1
_TRIALS = 4  # Data bytes that must be done on time. One could seem so because this thread was late.


class GPIOLink(Link):
    def __init__(self, spec: GPIO, panel: Panel, board: Board) -> None:
        super().__init__(panel, board)
        self.burst = int(BURST_TIME / 2 / self._chip.byte_time)  # Half is for a slow Pi's calls.
        self.has_light = spec.backlight is not None
        self.can_dim = self.has_light and spec._gpio_chip() is None
        self.cannot_read = "R/W is grounded; wire it, and add rw=" if spec.rw is None else None
        if spec.write_only:
            self.cannot_read = "write_only holds R/W low"
        self._spec = spec
        # The data lines are the lowest bits, and the enables come last.
        controls = [spec.rs, spec.rw, *(spec.e, spec.e2)[: self._controllers]]
        self._pins = [*spec._data_pins(), *(pin for pin in controls if pin is not None)]
        self._width = len(spec._data_pins())
        self._data, self._rs = (1 << self._width) - 1, 1 << self._width
        self._rw = 0 if spec.rw is None else self._rs << 1
        self._first_e = len(self._pins) - self._controllers
        self._every_pin = (1 << len(self._pins)) - 1
        self._claims: ExitStack | None = None
        self._lamp: Lamp | None = None
        self._register: int | None = None  # The level of RS, where it is known.
        self._ready_at = 0.0
        self._trials_left = 0.0  # The busy flag is read while there are any.
        self._flag_is_proven = self._flag_was_stuck = False

    def open(self) -> None:
        if self._claims:
            return
        spec = self._spec
        with ExitStack() as claims:
            self._lines = self._board.open_lines(Claim(spec, self._pins, self._every_pin))
            claims.callback(self._lines.close)
            if spec.backlight is not None:
                self._lamp = Lamp(spec, spec.backlight, self._board, self._light)
                claims.callback(self._lamp.close)
            self._claims = claims.pop_all()

    def close(self) -> None:
        claims, self._claims = self._claims, None
        if claims:
            claims.close()

    def explain(self, error: OSError) -> str:
        return str(error) if isinstance(error, PinError) else super().explain(error)

    def reset(self, *, in_use: bool) -> None:
        self._trials_left = 0 if self.cannot_read or self._flag_was_stuck else _TRIALS
        self._flag_was_stuck = False
        if not in_use:
            try:
                self._turn_to_writing()
            except OSError as error:
                if error.errno == errno.ENODEV:  # An adapter that is plugged in again is new.
                    self.close()
                raise
            self.set_light(self._light)
        wait = self._chip.byte_time if in_use else self._chip.clear_time
        self._ready_at = self._board.now() + wait

    def set_light(self, light: Light) -> None:
        super().set_light(light)
        if self._lamp:
            self._lamp.show(light)

    def send(self, steps: Sequence[Step]) -> None:
        write, now, byte_time = self._lines.write, self._board.now, self._chip.byte_time
        has_rested = now() > self._ready_at + _REST
        if has_rested and not self.cannot_read and not any(step.resync for step in steps):
            # Had a stray pulse come meanwhile, the next nibble would complete any instruction.
            # After a read it can only complete an address.
            self._poll(self._every_pin >> self._first_e << self._first_e, is_trial=False)
        for step in steps:
            enables = step.controllers << self._first_e & self._every_pin
            rs = self._rs if step.is_data else 0
            for place, byte in enumerate(step.payload):
                if self._trials_left and not step.resync:
                    self._poll(enables, is_trial=step.is_data and place > 0)
                if rs != self._register:
                    self._register = None  # Until the write is known to have happened.
                    write(rs)
                    self._register = rs
                first = rs | byte >> 8 - self._width
                self._await_time()
                write(first | enables)
                write(first)
                if self._width == 4 and not step.resync:
                    write(rs | byte & 0x0F | enables)
                    write(rs | byte & 0x0F)
                self._ready_at = now() + byte_time
            if step.wait:
                self._board.sleep(step.wait)

    def read(self, *, is_data: bool, controller: int) -> int:
        if self.cannot_read:
            return super().read(is_data=is_data, controller=controller)
        enable = 1 << self._first_e + controller
        if self._trials_left:
            self._poll(enable, is_trial=False)
        # The address counter moves a little after the busy flag clears.
        self._board.sleep(self._chip.byte_time)
        with self._reading(is_data=is_data) as levels:
            byte = self._read_byte(levels, enable)
        self._ready_at = self._board.now() + self._chip.byte_time
        return byte

    def _await_time(self) -> None:
        if (remaining := self._ready_at - self._board.now()) > 0:
            self._board.sleep(remaining)

    def _poll(self, enables: int, *, is_trial: bool) -> None:
        each = [1 << place for place in range(len(self._pins)) if enables >> place & 1]
        with self._reading(is_data=False) as levels:
            self._await_time()
            reads = max((self._reads_until_ready(levels, enable) for enable in each), default=1)
        if reads == math.inf:
            self._trials_left, self._flag_was_stuck = 0, True
            # Swapped nibbles or a power cut also look busy, so a proven flag gets another try.
            if not self._flag_is_proven:
                self.cannot_read = "its busy flag does not clear; check R/W"
                log.warning("the panel's busy flag does not clear, so writes are timed; check R/W")
            # If R/W is in fact grounded, each of those reads was a write.
            raise LostStep("the busy flag timed out")
        self._flag_is_proven = True
        self._trials_left = math.inf if reads > 1 else self._trials_left - is_trial

    def _reads_until_ready(self, levels: int, enable: int) -> float:
        deadline, reads = self._board.now() + _BUSY_TIMEOUT, 1
        while True:
            late = self._board.now() > deadline  # Taken first: this thread may be descheduled.
            if not self._read_byte(levels, enable) & _BUSY:
                return reads
            if late:
                return math.inf
            reads += 1

    @contextmanager
    def _reading(self, *, is_data: bool) -> Iterator[int]:
        """The data lines are let go before R/W rises, and taken back after it has fallen."""
        self._register = None
        self._lines.turn(self._every_pin & ~self._data, 0)
        levels = self._rw | (self._rs if is_data else 0)
        self._lines.write(levels)
        yield levels
        self._turn_to_writing()

    def _turn_to_writing(self) -> None:
        self._register = None
        self._lines.write(0)
        self._lines.turn(self._every_pin, 0)
        self._register = 0

    def _read_byte(self, levels: int, enable: int) -> int:
        byte = 0
        for _ in range(8 // self._width):  # Always both nibbles, or their phase is lost.
            self._lines.write(levels | enable)
            byte = byte << self._width | self._lines.read(self._data)
            self._lines.write(levels)
        return byte

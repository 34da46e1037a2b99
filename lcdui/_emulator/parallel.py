"""A controller's parallel bus: RS, R/W, E and the data lines."""

from lcdui._emulator.controller import Controller
from lcdui._emulator.relatives import WS0010

_WS0010_SYNC_ZEROS = 5


class ParallelBus:
    def __init__(self, controller: Controller) -> None:
        self.controller = controller
        self.pulses_to_miss = 0
        self.rs = self.rw = self.e = False
        self.power_on()

    def power_on(self) -> None:
        self.output: int | None = None  # DB7..DB0, while the chip drives them.
        self._high_nibble: int | None = None
        self._accepted = False  # Whether the chip saw E rise in good order.
        self._lines = 0xFF
        self._zeros = 0

    def set(self, rs: bool, rw: bool, e: bool, lines: int, now: float) -> None:
        """All levels at one instant. Unwired data lines are given as high."""
        moved = rs != self.rs or rw != self.rw
        if e and not self.e:
            self._rise(rs, rw, moved, now)
        elif self.e and self._accepted:
            if moved or (not e and not rw and lines != self._lines):
                self._accepted = False
                self.controller.complain("a line changed while E was high, or as it fell")
            elif not e:
                self._fall(now)
        if not e:
            self.output = None
        self.rs, self.rw, self.e, self._lines = rs, rw, e, lines

    def stray_pulse(self, lines: int, now: float) -> None:
        """Noise on E: the chip latches whatever the other lines happen to hold."""
        self.controller.busy_until = min(self.controller.busy_until, now)
        self._latch(self.rs, lines, now)

    def _rise(self, rs: bool, rw: bool, moved: bool, now: float) -> None:
        self._accepted = False
        if self.pulses_to_miss:
            self.pulses_to_miss -= 1
        elif moved:
            self.controller.complain("RS or R/W was not set up before E rose")
        elif self.controller.is_busy(now) and (rs or not rw):
            self.controller.complain("an E pulse met a busy chip")
        else:
            self._accepted = True
            if rw:
                byte = self.controller.peek(rs, now)
                self.output = byte if self._high_nibble is None else byte << 4 & 0xF0

    def _fall(self, now: float) -> None:
        if not self.rw:
            self._latch(self.rs, self._lines, now)
        elif not self.controller.eight_bit and self._high_nibble is None:
            self._high_nibble = 0xF0
        else:
            self._high_nibble = None
            if self.rs:
                self.controller.finish_data_read(now)

    def _latch(self, is_data: bool, lines: int, now: float) -> None:
        controller = self.controller
        if controller.eight_bit:
            self._high_nibble = None
            controller.write(is_data, lines, now)
            return
        self._zeros = 0 if is_data or lines & 0xF0 else self._zeros + 1
        if self._zeros >= _WS0010_SYNC_ZEROS and isinstance(controller, WS0010):
            self._high_nibble = 0  # Whatever the phase was, the next nibble is a low one.
        elif self._high_nibble is None:
            self._high_nibble = lines & 0xF0
        else:
            byte, self._high_nibble = self._high_nibble | lines >> 4, None
            controller.write(is_data, byte, now)

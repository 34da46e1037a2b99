"""An emulated I2C bus whose calls take as long as they would on the wire."""

import time

from lcdui._emulator.emulator import Emulator

_SLEEP_OVERSHOOT = 0.0002
_TRANSFERS = ("i2c_rdwr", "read_byte", "write_quick", "write_byte")


class Wire:
    """Stands in for `smbus2.SMBus`. With `paced` off it returns at once, for measuring CPU."""

    def __init__(self, clock=100_000):
        self.spec = f"pcf8574,size=20x4,clock={clock}"
        self.panel = Emulator(self.spec)
        self.panel.sleep(1)  # It has had power for a while.
        self.paced = True
        self._framing = 2 / clock  # START, STOP and the bus's free time after it.
        self.before_transfer = self.after_transfer = lambda: None
        self.cpu = 0.0  # Spent on emulating and pacing, which a real bus does not cost.
        self._bus = self.panel.smbus()
        self._origin = time.perf_counter() - self.panel._bench.time
        self.funcs = self._bus.funcs
        for name in _TRANSFERS:
            setattr(self, name, self._timed(getattr(self._bus, name)))

    def __call__(self, bus):
        return self

    def close(self):
        """It is shared by whoever opens it next."""

    def real_time(self, chip_time):
        """When a moment of the transfer under way comes, on the clock of `perf_counter`."""
        return self._origin + chip_time

    def _timed(self, transfer):
        def timed(*arguments):
            self.before_transfer()
            cpu, bench = time.thread_time(), self.panel._bench
            started = time.perf_counter()
            self.panel.sleep(max(0, started - self._origin - bench.time))
            before = bench.time
            try:
                return transfer(*arguments)
            finally:
                if self.paced:
                    _wait_until(started + bench.time - before + self._framing)
                self.after_transfer()
                self.cpu += time.thread_time() - cpu

        return timed


def _wait_until(deadline):
    """A sleep overshoots, which would punish short transfers, so the last of it is a spin."""
    if (remaining := deadline - time.perf_counter()) > _SLEEP_OVERSHOOT:
        time.sleep(remaining - _SLEEP_OVERSHOOT)
    while time.perf_counter() < deadline:
        pass

"""What a view may know of a panel, and do to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from lcdui._compositor.glass import Glass
from lcdui._concurrency import Wakeup
from lcdui._driver.driver import Driver
from lcdui._emulator.emulator import Emulator
from lcdui._input.inbox import Controls


@dataclass(frozen=True)
class Monitor:
    driver: Driver
    emulator: Emulator | None  # None when the panel is real.
    controls: Controls | None  # None when there is no app to work.

    def glass(self) -> Glass:
        """The emulator's glass, or else what the driver last told a real panel to show."""
        return self.emulator.glass if self.emulator else self.driver.glass()

    @property
    def is_unplugged(self) -> bool:
        return self.emulator is not None and not self.emulator._bench.plugged_in

    @property
    def bus_seconds(self) -> float:
        """A running total of the time for which the panel has had the bus."""
        return self.emulator.traffic.seconds if self.emulator else self.driver.busy_seconds

    @contextmanager
    def changes(self) -> Iterator[Wakeup]:
        """A wake-up that is set whenever the glass may have changed, even in mid-frame."""
        wakeup = Wakeup()
        with self.driver.listeners.add(wakeup.set):
            if self.emulator is None:
                yield wakeup
            else:
                with self.emulator._board.listeners.add(wakeup.set):
                    yield wakeup

"""What the emulated parts share: a clock, a lock, and the faults that are waiting to happen."""

import errno
import os
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

_REMEMBERED_VIOLATIONS = 100
NO_ACKNOWLEDGE = getattr(errno, "EREMOTEIO", errno.EIO)


@dataclass
class Traffic:
    """What has crossed the bus. On GPIO, each write to a pin counts as a byte."""

    bytes: int = 0  # Address bytes included.
    transfers: int = 0
    seconds: float = 0.0
    longest: float = 0.0  # The longest that one transfer held the bus.


class Bench:
    def __init__(self) -> None:
        self.time = 0.0  # Seconds since the panel was first powered.
        self.lock = threading.RLock()  # The driver works in one thread, and viewers in another.
        self.traffic = Traffic()
        self.violations: deque[str] = deque(maxlen=_REMEMBERED_VIOLATIONS)
        self.plugged_in = True
        self.sda_is_low = False
        self.bytes_until_failure: int | None = None
        self.keep_up: Callable[[], None] = lambda: None  # With the loop's time, and tell viewers.

    def complain(self, violation: str) -> None:
        self.violations.append(f"{self.time * 1000:.3f} ms: {violation}")

    def carry_byte(self, seconds: float) -> None:
        """Spend a byte's time on the wire, or fail if this is the byte that was to fail."""
        self.time += seconds
        self.traffic.seconds += seconds
        self.traffic.bytes += 1
        if self.bytes_until_failure is not None:
            self.bytes_until_failure -= 1
            if self.bytes_until_failure < 0:
                self.bytes_until_failure = None
                raise os_error(NO_ACKNOWLEDGE)


def os_error(number: int) -> OSError:
    return OSError(number, os.strerror(number))

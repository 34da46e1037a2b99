"""Spare the EEPROM of a panel that saves its light at every change."""

import os
from contextlib import suppress
from pathlib import Path

import anyio

from lcdui._serial.kind import RGB

_MOST_AT_ONCE = 20
_EARNING_TIME = 1800.0  # At two writes for each darkening, 100,000 then last nearly three years.
_LIT, _DARK = (1.0, 1.0, 1.0), (0.0, 0.0, 0.0)


class SavedLight:
    """Going dark is rationed and coming on is not, so a light that keeps blinking ends up lit."""

    def __init__(self) -> None:
        self._is_dark = False
        self._paid_off_at: float | None = None  # When every darkening so far will be earned.
        # A service's folder outlasts its restarts, which may come every few seconds, but no reboot.
        folder = os.environ.get("RUNTIME_DIRECTORY", "").partition(":")[0]
        self._record = Path(folder, "light-ration") if folder else None

    def ration(self, wanted: RGB) -> RGB:
        self._is_dark = not any(wanted) and (self._is_dark or self._spend(anyio.current_time()))
        return _DARK if self._is_dark else _LIT

    def _spend(self, now: float) -> bool:
        if self._paid_off_at is None:
            self._paid_off_at = self._recall(now)
        if self._paid_off_at - now > (_MOST_AT_ONCE - 1) * _EARNING_TIME:
            return False
        self._paid_off_at = max(now, self._paid_off_at) + _EARNING_TIME
        if self._record:
            with suppress(OSError):
                self._record.write_text(f"{self._paid_off_at}\n")
        return True

    def _recall(self, now: float) -> float:
        """The clock is the system's monotonic one, so it is the same for every process."""
        if self._record:
            with suppress(OSError, ValueError):
                return min(now + _MOST_AT_ONCE * _EARNING_TIME, float(self._record.read_text()))
        return now

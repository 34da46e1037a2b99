"""Spare the EEPROM of a panel that saves its light at every change."""

import anyio

from lcdui._serial.kind import RGB

_MOST_AT_ONCE = 20
_EARNING_TIME = 1800.0  # At two writes for each darkening, 100,000 then last nearly three years.
_LIT, _DARK = (1.0, 1.0, 1.0), (0.0, 0.0, 0.0)


class SavedLight:
    """Going dark is rationed and coming on is not, so a light that keeps blinking ends up lit."""

    def __init__(self) -> None:
        self._is_dark = False
        self._paid_off_at = anyio.current_time()  # When every darkening so far will be earned.

    def ration(self, wanted: RGB) -> RGB:
        now = anyio.current_time()
        if any(wanted):
            self._is_dark = False
        elif not self._is_dark and self._paid_off_at - now <= (_MOST_AT_ONCE - 1) * _EARNING_TIME:
            self._is_dark, self._paid_off_at = True, max(now, self._paid_off_at) + _EARNING_TIME
        return _DARK if self._is_dark else _LIT

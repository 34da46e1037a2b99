"""A backlight on a GPIO pin. The kernel's lines have no PWM, so to dim it gpiozero takes over."""

import logging
from typing import TYPE_CHECKING

from lcdui._specs.pinned import GPIO
from lcdui._wiring.board import Board
from lcdui._wiring.lines import Claim, PinError
from lcdui._wiring.link import Light

if TYPE_CHECKING:
    from lcdui._wiring.gpiozero_lines import GpiozeroLines

log = logging.getLogger("lcdui")


class Lamp:
    def __init__(self, spec: GPIO, pin: int, board: Board, light: Light) -> None:
        self._spec, self._pin, self._board = spec, pin, board
        self._dimmer: GpiozeroLines | None = None
        self._may_dim = True
        self._lines = board.open_lines(self._claim(light))

    def show(self, light: Light) -> None:
        level = _level(light)
        if 0 < level < 1 and self._may_dim and not self._dimmer:
            self._start_dimming(light)
        if self._dimmer:
            self._dimmer.pulse(1 - level if self._spec.backlight_low else level)
        else:
            self._lines.write(self._claim(light).levels)

    def close(self) -> None:
        self._lines.close()

    def _claim(self, light: Light) -> Claim:
        is_high = (_level(light) > 0) != self._spec.backlight_low
        return Claim(self._spec, [self._pin], outputs=1, levels=int(is_high))

    def _start_dimming(self, light: Light) -> None:
        try:
            factory = self._board.factory_for(self._spec)  # Slow, so the line is held meanwhile.
            self._lines.close()
            self._lines = self._dimmer = self._board.lines_on(factory, self._claim(light))
        except PinError as error:
            log.warning("the backlight cannot be dimmed, so it is only on or off: %s", error)
            self._may_dim = False
            self._lines.close()
            self._lines = self._board.open_lines(self._claim(light))


def _level(light: Light) -> float:
    return light.level if any(light.color) else 0.0

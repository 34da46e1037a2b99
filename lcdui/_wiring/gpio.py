"""A panel on the Pi's own pins, through gpiozero.

A call into a pin factory takes microseconds, which covers the bus's set-up times and pulse width.
"""

import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from lcdui._controller.instructions import Step
from lcdui._controller.panel import Panel
from lcdui._specs.displays import GPIO
from lcdui._wiring.board import Board, as_os_errors, claiming_pins
from lcdui._wiring.link import Light, Link, LostStep

log = logging.getLogger("lcdui")

_BUSY = 0x80
_BUSY_TIMEOUT = 0.01  # Longer than any instruction takes.
_PWM_HZ = 200


class _Line:
    """An output that is written only when it changes, as each write is a system call."""

    def __init__(self, pin: Any) -> None:
        self.pin = pin
        self._level: int | None = None

    def set(self, level: int) -> None:
        if level != self._level:
            self._level = None  # Until the write is known to have happened.
            self.pin.state = bool(level)
            self._level = level

    def turn(self, function: str) -> None:
        self.pin.function = function
        self._level = None


class GPIOLink(Link):
    burst = 16  # The shortest sleep is about 0.2 ms, and each byte has one.

    def __init__(self, spec: GPIO, panel: Panel, board: Board) -> None:
        super().__init__(panel, board)
        self._spec = spec
        self._claims: ExitStack | None = None
        self._polls = spec.rw is not None
        self._flag_is_proven = False  # It has worked from one refresh to the next.
        self._ready_at = 0.0
        self.has_light = spec.backlight is not None
        self.cannot_read = None if self._polls else "R/W is grounded; wire it, and add rw="

    def open(self) -> None:
        if self._claims:
            return
        from gpiozero import OutputDevice

        spec, factory = self._spec, self._board.pin_factory()
        with claiming_pins(spec), ExitStack() as claims:

            def output(pin: int, **options: bool) -> Any:
                return claims.enter_context(OutputDevice(pin, pin_factory=factory, **options)).pin

            enables = (spec.e, spec.e2)[: self._controllers]
            self._enables = [_Line(output(pin)) for pin in enables if pin is not None]
            self._rw = None if spec.rw is None else _Line(output(spec.rw))
            self._rs = _Line(output(spec.rs))
            self._data = [_Line(output(pin)) for pin in spec._data_pins()]
            if spec.backlight is not None:
                self._lamp = output(spec.backlight, active_high=not spec.backlight_low)
                self._dimmed = False
            self._claims = claims.pop_all()

    def close(self) -> None:
        claims, self._claims = self._claims, None
        if claims:
            claims.close()

    def reset(self, *, in_use: bool) -> None:
        if in_use:
            self._flag_is_proven, self._polls = self._polls, self._polls or self._flag_is_proven
            self._ready_at = self._board.now() + self._chip.byte_time  # A resync cannot poll.
            return
        with as_os_errors():
            for line in self._enables:
                line.set(0)
            if self._rw:
                self._turn_to_writing(self._rw)
        self.set_light(self._light)
        self._ready_at = self._board.now() + self._chip.clear_time

    def set_light(self, light: Light) -> None:
        super().set_light(light)
        if not self.has_light:
            return
        duty = light.level if any(light.color) else 0.0
        duty = 1 - duty if self._spec.backlight_low else duty
        with as_os_errors():
            # PWM is done in software and can flicker, so it runs only while the light is dimmed.
            dimmed = 0 < duty < 1
            if dimmed != self._dimmed:
                self._lamp.frequency = _PWM_HZ if dimmed else None
                self._dimmed = dimmed
            self._lamp.state = duty if dimmed else bool(duty)

    def send(self, steps: Sequence[Step]) -> None:
        with as_os_errors():
            for step in steps:
                enables = [e for n, e in enumerate(self._enables) if step.controllers >> n & 1]
                polls = self._polls and not step.resync
                for byte in step.payload:
                    self._await_ready(enables if polls else [])
                    self._rs.set(step.is_data)
                    self._write(byte, enables, whole=not step.resync)
                    if not polls:
                        self._ready_at = self._board.now() + self._chip.byte_time
                if step.wait:
                    self._board.sleep(step.wait)

    def read(self, *, is_data: bool, controller: int) -> int:
        if self._rw is None:
            return super().read(is_data=is_data, controller=controller)
        with as_os_errors():
            # The address counter moves a little after the busy flag clears, so polling won't do.
            self._board.sleep(self._chip.byte_time)
            with self._reading(self._rw, is_data=is_data):
                byte = self._read_byte(self._enables[controller])
        self._ready_at = self._board.now() + self._chip.byte_time
        return byte

    def _write(self, byte: int, enables: Sequence[_Line], *, whole: bool) -> None:
        nibbles = [byte >> 4, byte & 0x0F] if whole else [byte >> 4]
        for part in [byte] if len(self._data) == 8 else nibbles:
            for place, line in enumerate(self._data):
                line.set(part >> place & 1)
            for level in (1, 0):
                for enable in enables:
                    enable.set(level)

    def _await_ready(self, polled: Sequence[_Line]) -> None:
        if (remaining := self._ready_at - self._board.now()) > 0:
            self._board.sleep(remaining)
        if not polled or self._rw is None:
            return
        with self._reading(self._rw, is_data=False):
            stuck = not all(self._becomes_ready(enable) for enable in polled)
        if stuck:
            self._polls = False
            # Swapped nibbles or a power cut also look busy, so a proven flag gets another try.
            if not self._flag_is_proven:
                log.warning("the panel's busy flag does not clear, so writes are timed; check R/W")
            # If R/W is in fact grounded, each of those reads was a write.
            raise LostStep("the busy flag timed out")

    def _becomes_ready(self, enable: _Line) -> bool:
        deadline = self._board.now() + _BUSY_TIMEOUT
        while True:
            late = self._board.now() > deadline  # Taken first: this thread may be descheduled.
            if not self._read_byte(enable) & _BUSY:
                return True
            if late:
                return False

    @contextmanager
    def _reading(self, rw: _Line, *, is_data: bool) -> Iterator[None]:
        for line in self._data:
            line.turn("input")
        self._rs.set(is_data)
        rw.set(1)
        yield
        self._turn_to_writing(rw)

    def _turn_to_writing(self, rw: _Line) -> None:
        rw.set(0)
        for line in self._data:
            line.turn("output")

    def _read_byte(self, enable: _Line) -> int:
        byte = 0
        for _ in range(8 // len(self._data)):  # Always both nibbles, or their phase is lost.
            enable.set(1)
            part = sum(int(line.pin.state) << place for place, line in enumerate(self._data))
            enable.set(0)
            byte = byte << len(self._data) | part
        return byte

"""Sound the buzzer. The loop only notes what is due; a task switches the pin, in a thread."""

import logging
import math
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from typing import Any

import anyio

from lcdui._app.tune import SILENCE, USUAL, Tune
from lcdui._concurrency import Wakeup, background_tasks
from lcdui._errors import describe
from lcdui._specs.buzzer import Buzzer, GpiozeroDevice, has_clicks
from lcdui._wiring.board import Board
from lcdui._wiring.lines import using_pins

log = logging.getLogger("lcdui")

_PITCH = 2000  # Hertz. Small buzzers are loudest from here to 4 kHz.
_CLICK_TIME = 0.005


class Sounder:
    """Without a buzzer it does nothing."""

    def __init__(self, buzzer: Buzzer | GpiozeroDevice | None, board: Board) -> None:
        self._buzzer, self._board = buzzer, board
        self._device: Any = None
        self._wakeup = Wakeup()
        self._tune = Tune()
        self._usual_frequency: float | None = None  # That of a passive buzzer.
        self._is_failing = False

    def beep(self, seconds: float, pitch: float | None = None) -> None:
        if pitch is None:
            self._tune.beep(self._wakeup.now() + seconds)
        else:
            self._tune.add_note(seconds, pitch)
        self._wakeup.set()

    def click(self, wanted: bool | None) -> None:
        if has_clicks(self._buzzer, wanted):
            self.beep(_CLICK_TIME)

    def hush(self) -> None:
        self._tune = Tune()
        self._wakeup.set()

    @asynccontextmanager
    async def opened(self) -> AsyncIterator[None]:
        if self._buzzer is None:
            yield
            return
        try:
            await self._board.call(self._open)
            async with background_tasks() as tasks:
                tasks.start_soon(self._follow)
                yield
        finally:
            with anyio.CancelScope(shield=True):
                await self._board.call(self._close)

    async def _follow(self) -> None:
        sounding = SILENCE
        while True:
            pitch, until = self._tune.advance(self._wakeup.now())
            if pitch != sounding:
                await self._board.call(partial(self._switch, sounding := pitch))
            await self._wakeup.wait(until)

    def _open(self) -> None:
        if not isinstance(spec := self._buzzer, Buzzer):
            self._device = spec
            return

        with using_pins(spec):
            import gpiozero

            wiring = {"active_high": not spec.active_low, "pin_factory": self._board.pin_factory()}
            if spec.passive:
                self._device = gpiozero.PWMOutputDevice(spec.pin, frequency=_PITCH, **wiring)
            else:
                self._device = gpiozero.Buzzer(spec.pin, **wiring)

    def _close(self) -> None:
        if self._device is not None:
            self._switch(SILENCE)
            if self._device is not self._buzzer:  # The program closes its own.
                self._device.close()

    def _switch(self, pitch: float) -> None:
        device, on = self._device, pitch != SILENCE
        try:
            if hasattr(device, "mid_tone"):
                device.value = _place_in_range(device, pitch) if on else None
            elif hasattr(device, "frequency"):
                usual = self._usual_frequency = self._usual_frequency or device.frequency
                if not on:
                    device.value = 0
                frequency = usual if pitch in (SILENCE, USUAL) else round(pitch)
                if frequency != device.frequency:
                    device.frequency = frequency
                if on:
                    device.value = 0.5
            else:
                device.value = on
        except Exception as error:  # Each pin factory has error classes of its own.
            if not self._is_failing:
                log.warning("the buzzer does not work: %s", describe(error))
            self._is_failing = True
        else:
            self._is_failing = False


def _place_in_range(buzzer: Any, pitch: float) -> float:
    """A TonalBuzzer's value, from -1 to 1. A note that it cannot reach moves by whole octaves."""
    octaves = 0.0 if pitch == USUAL else math.log2(pitch / buzzer.mid_tone.frequency)
    beyond = max(0, math.ceil(abs(octaves) - buzzer.octaves))
    return float((octaves - math.copysign(beyond, octaves)) / buzzer.octaves)

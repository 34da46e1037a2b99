"""A finger on an emulated encoder: it moves the mock pins as the contacts would."""

from typing import Any

import anyio

from lcdui._specs.inputs import Encoder

# Which of A and B changes next when turning clockwise, by their levels.
_CLOCKWISE = {(True, True): 0, (False, True): 1, (False, False): 0, (True, False): 1}
_TRANSITION_TIME = 0.001


class Knob:
    def __init__(self, spec: Encoder, pin_factory: Any) -> None:
        self.spec = spec
        self._pins = [pin_factory.pin(spec.a), pin_factory.pin(spec.b)]
        self._button = None if spec.button is None else pin_factory.pin(spec.button)

    async def click(self, direction: int) -> None:
        """One detent, which the app sees as a `Turn` in that direction."""
        backwards = (direction < 0) != self.spec.reverse
        for transition in range(self.spec.transitions):
            if transition:
                await anyio.sleep(_TRANSITION_TIME)
            a, b = (bool(pin.state) for pin in self._pins)
            pin = self._pins[_CLOCKWISE[a, b] ^ backwards]
            (pin.drive_low if pin.state else pin.drive_high)()

    async def push(self, seconds: float) -> None:
        if self._button is None:
            raise ValueError(f"{self.spec} has no button; add button=")
        self._button.drive_low()
        try:
            await anyio.sleep(seconds)
        finally:
            self._button.drive_high()

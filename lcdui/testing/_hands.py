"""Find the knob, button or key that a person would use, and move its mock pins."""

from collections.abc import Iterator
from typing import Any

import anyio

from lcdui._emulator.devices import Model
from lcdui._emulator.hands import Keys, Knob, push_button
from lcdui._input.events import DOWN, UP, Event, Hold, Key, Press, Turn
from lcdui._input.gestures import USUAL, Gestures
from lcdui._specs.inputs import Encoder, InputSpec, Keypad
from lcdui._specs.values import HOLD_TIME

PRESS_TIME = 0.05


class Hands:
    """On the inputs of one name, or on those that navigate. Each method says if it found a way."""

    def __init__(
        self,
        specs: list[InputSpec],
        gestures: dict[str, Gestures],
        pin_factory: Any,
        panel: Model | None = None,
        panel_hold: float = HOLD_TIME,
    ) -> None:
        self._panel, self._panel_hold = panel, panel_hold
        self._specs, self._gestures, self._pin_factory = specs, gestures, pin_factory
        encoders = [spec for spec in specs if isinstance(spec, Encoder)]
        self.knob = Knob(encoders[0], pin_factory) if encoders else None

    async def make(self, event: Event) -> bool:
        """Do whatever gives the app this event."""
        if self.knob and isinstance(event, Turn):
            await self.knob.click(event.steps)
            return True
        if self.knob and self.knob.spec.button is not None and isinstance(event, Press | Hold):
            await self.knob.push(time_of(event, self.knob.spec.hold))
            return True
        for spec, contact, gestures in self._buttons():
            if event in (gestures.short, gestures.long):
                seconds = (
                    PRESS_TIME if event == gestures.short else time_of(Hold(), spec._hold_time())
                )
                await push_button(spec, contact, self._pin_factory, seconds)
                return True
        for role, gestures in self._gestures.items():
            if self._panel and event in (gestures.short, gestures.long):
                seconds = (
                    PRESS_TIME if event == gestures.short else time_of(Hold(), self._panel_hold)
                )
                return await self._panel.push(role, seconds)
        return False

    async def push(self, event: Press | Hold) -> bool:
        """A short or a long press of the button that selects, whatever that comes to mean."""
        own = self._gestures.values() if self._panel else ()
        for gestures in (*(each for _, _, each in self._buttons()), *own):
            if gestures.long == Press():
                return await self.make(gestures.short if event == Press() else Press())
        return await self.make(event)

    async def step(self, direction: int) -> bool:
        """Move one row through a list."""
        return await self.make(Turn(direction)) or await self.make(DOWN if direction > 0 else UP)

    async def type(self, key: Key) -> bool:
        for spec in self._specs:
            if isinstance(spec, Keypad) and key.name in list("".join(spec._legend())):
                await Keys(spec, self._pin_factory).push(key.name, PRESS_TIME)
                await anyio.sleep(PRESS_TIME)  # Scans take longer than edges to see a release.
                return True
        return False

    def _buttons(self) -> Iterator[tuple[InputSpec, str, Gestures]]:
        for spec in self._specs:
            gestures = USUAL if spec._input_name() else self._gestures
            for contact, role in spec._roles().items():
                if role in gestures:
                    yield spec, contact, gestures[role]


def time_of(press: Press | Hold, hold: float = HOLD_TIME) -> float:
    return hold + PRESS_TIME if isinstance(press, Hold) else PRESS_TIME

"""Under --simulate, someone who reads the emulated glass and works the emulated pins."""

import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress

import anyio

from lcdui import SpecError
from lcdui.apps._doctor.person import Person, Sight
from lcdui.hardware import Buttons, Encoder, InputSpec, check_pins
from lcdui.testing import Emulator

_KNOB_PINS = ((17, 27, 22), (5, 6, 13), (19, 26, 21), (20, 16, 12), (23, 24, 25))
_EDGE_TIME, _PRESS_TIME, _HOLD_TIME = 0.005, 0.05, 0.8


class StandIn(Person):
    """`knobs` are what is really on the pins, whatever the doctor takes it for."""

    def __init__(self, emulator: Emulator, knobs: Sequence[InputSpec] = ()) -> None:
        super().__init__()
        self.present = True
        self._emulator = emulator
        self._knobs = {knob.a: knob for knob in knobs if isinstance(knob, Encoder)}
        self._answer = ""

    async def allows(self, question: str) -> bool:
        self._answer = "y"
        return await super().allows(question)

    async def reads(self, word: str) -> Sight | None:
        legible = word in self._look()[0]
        self._answer = "n" if not legible else "y" if self._emulator.backlight else "d"
        return await super().reads(word)

    async def sees(self, rows: Sequence[str]) -> bool | None:
        self._answer = "y" if self._look() == list(rows) else "n"
        return await super().sees(rows)

    async def end_of_top_row(self, endings: Sequence[str]) -> str | None:
        top = self._look()[0]
        self._answer = next((ending for ending in endings if top.endswith(ending)), endings[-1])
        return await super().end_of_top_row(endings)

    async def count_rows(self) -> str | None:
        self._answer = str(len(self._emulator.rows))
        return await super().count_rows()

    async def pick(self, looks: Mapping[str, str]) -> int | None:
        # The last character is enough. The glass may read as a look-alike, such as micro for mu.
        seen = unicodedata.normalize("NFKC", self._look()[0].strip()[-1:])
        self._answer = str([*(chars[-1] for chars in looks), seen].index(seen) + 1)
        return await super().pick(looks)

    async def name_input(self) -> str:
        self._answer = ""
        for a, b, button in _KNOB_PINS:
            with suppress(SpecError):
                check_pins([self._emulator.spec, Encoder(a=a, b=b, button=button)])
                self._answer = f"{a} {b} {button}"
                break
        return await super().name_input()

    async def turn(self, spec: Encoder, clicks: int) -> None:
        self._answer = ""
        await super().turn(spec, clicks)
        await self._turn(spec, clicks)

    async def play(self, spec: InputSpec, invitation: str) -> bool:
        if not isinstance(spec, Encoder | Buttons):
            return False
        self.say(invitation, "?")
        if isinstance(spec, Encoder):
            await self._turn(spec, 2)
            await self._turn(spec, -1)
            await self._push(spec, spec.button, _PRESS_TIME)
            await self._push(spec, spec.button, _HOLD_TIME)
        else:
            for pin in (spec.up, spec.down, spec.select, spec.back):
                await self._push(spec, pin, _PRESS_TIME)
        return True

    async def _read_line(self) -> str:
        print(self._answer)
        return self._answer + "\n"

    def _look(self) -> list[str]:
        self.say("The emulated glass:")
        self.draw(rows := self._emulator.rows)
        return rows

    async def _turn(self, spec: Encoder, clicks: int) -> None:
        knob = self._knobs.get(spec.a, Encoder(a=spec.a, b=spec.b, chip=spec.chip))
        lead, follow = (knob.a, knob.b) if (clicks > 0) != knob.reverse else (knob.b, knob.a)
        pin = self._emulator.pin_factory.on_chip(spec.chip).pin
        for _ in range(abs(clicks) * knob.transitions):
            self._flip(spec, lead if pin(lead).state == pin(follow).state else follow)
            await anyio.sleep(_EDGE_TIME)
        await anyio.sleep(_PRESS_TIME)

    async def _push(self, spec: Encoder | Buttons, number: int | None, seconds: float) -> None:
        if number is not None:
            for pause in (seconds, _PRESS_TIME):
                self._flip(spec, number)
                await anyio.sleep(pause)

    def _flip(self, spec: Encoder | Buttons, number: int) -> None:
        pin = self._emulator.pin_factory.on_chip(spec.chip).pin(number)
        (pin.drive_low if pin.state else pin.drive_high)()

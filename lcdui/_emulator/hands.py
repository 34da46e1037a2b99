"""Fingers on an emulated input: they move the mock pins as the contacts would."""

import threading
from typing import Any

import anyio

from lcdui._specs.inputs import Encoder, InputSpec, Keypad

# Which of A and B changes next when turning clockwise, by whether each is open.
_CLOCKWISE = {(True, True): 0, (False, True): 1, (False, False): 0, (True, False): 1}
_TRANSITION_TIME = 0.001


def _pins_of(spec: InputSpec, pin_factory: Any) -> Any:
    return pin_factory if spec._gpio_chip() is None else pin_factory.on_chip(spec._gpio_chip())


async def push_button(spec: InputSpec, contact: str, pin_factory: Any, seconds: float) -> None:
    pin = _pins_of(spec, pin_factory).pin(getattr(spec, contact))
    close, release = pin.drive_low, pin.drive_high
    if getattr(spec, "active_high", False):
        close, release = release, close
    close()
    try:
        await anyio.sleep(seconds)
    finally:
        release()


class Knob:
    def __init__(self, spec: Encoder, pin_factory: Any) -> None:
        self.spec, self._pin_factory = spec, pin_factory
        pin_factory = _pins_of(spec, pin_factory)
        self._pins = [pin_factory.pin(spec.a), pin_factory.pin(spec.b)]

    async def click(self, direction: int) -> None:
        """One detent, which the app sees as a `Turn` in that direction."""
        backwards = (direction < 0) != self.spec.reverse
        for transition in range(self.spec.transitions):
            if transition:
                await anyio.sleep(_TRANSITION_TIME)
            a, b = (bool(pin.state) != self.spec.active_high for pin in self._pins)
            pin = self._pins[_CLOCKWISE[a, b] ^ backwards]
            (pin.drive_low if pin.state else pin.drive_high)()

    async def push(self, seconds: float) -> None:
        if self.spec.button is None:
            raise ValueError(f"{self.spec} has no button; add button=")
        await push_button(self.spec, "button", self._pin_factory, seconds)


class Keys:
    """A matrix without diodes: a closed key joins its row to its column, ghosts and all."""

    def __init__(self, spec: Keypad, pin_factory: Any) -> None:
        self.shorted = False  # Whether keys have ever joined a high output to a low one.
        pin_factory = _pins_of(spec, pin_factory)
        self._rows = [pin_factory.pin(number) for number in spec.rows]
        self._columns = [pin_factory.pin(number) for number in spec.columns]
        self._joins = {
            key: frozenset((row, column))
            for row, keys in zip(self._rows, spec._legend(), strict=True)
            for column, key in zip(self._columns, keys, strict=True)
        }
        self._closed: set[str] = set()
        self._lock = threading.RLock()  # The scan is in a worker thread.
        for row in self._rows:
            row.on_change = self._conduct

    def close(self, keys: str) -> None:
        with self._lock:
            self._closed |= set(keys)
            self._conduct()

    def open(self, keys: str) -> None:
        with self._lock:
            self._closed -= set(keys)
            self._conduct()

    async def push(self, key: str, seconds: float) -> None:
        self.close(key)
        try:
            await anyio.sleep(seconds)
        finally:
            self.open(key)

    def _conduct(self) -> None:
        with self._lock:
            outputs = {row for row in self._rows if row.function == "output"}
            low = {row for row in outputs if not row.state}
            joins = [self._joins[key] for key in self._closed]
            for _ in joins:
                low = low.union(*(join for join in joins if join & low))
            self.shorted |= any(row.state for row in outputs & low)
            for column in self._columns:
                (column.drive_low if column in low else column.drive_high)()

"""Switches on GPIO pins. Their callbacks only note the edge; the loop decodes it."""

from collections import deque
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

from lcdui._concurrency import Wakeup
from lcdui._input.decoders import Decoder
from lcdui._wiring.board import Board, claiming_pins

# Minutes of the fastest spin, yet a bound should a floating pin oscillate.
_BACKLOG = 20_000
_EDGES_PER_TURN = 200
_JUST_BEFORE = 0.001


class _Contact:
    def __init__(self, name: str, pin: Any, active_high: bool, owner: "Contacts") -> None:
        self.name, self._pin, self._active_high, self._owner = name, pin, active_high, owner

    @property
    def closed(self) -> bool:
        return bool(self._pin.state) == self._active_high

    def changed(self, ticks: float, state: float) -> None:
        # Under lgpio all callbacks share a thread, which one exception would end.
        self._owner.note(self.name, bool(state) == self._active_high)


class Contacts:
    def __init__(self, pins: Mapping[str, int], *, active_high: bool = False) -> None:
        self._pins = pins
        self._active_high = active_high
        self._wakeup = Wakeup()
        self._edges: deque[tuple[str, bool, float]] = deque(maxlen=_BACKLOG)
        self._contacts: list[_Contact] = []  # A pin holds only a weak reference to its callback.
        self._claims = ExitStack()

    def open(self, board: Board, what: object) -> dict[str, bool]:
        """Claim the pins, and say which contacts are closed."""
        from gpiozero import InputDevice

        factory = board.pin_factory()
        with claiming_pins(what), ExitStack() as claims:
            for name, number in self._pins.items():
                device = InputDevice(number, pull_up=not self._active_high, pin_factory=factory)
                pin = claims.enter_context(device).pin
                contact = _Contact(name, pin, self._active_high, self)
                self._contacts.append(contact)
                pin.bounce, pin.edges, pin.when_changed = None, "both", contact.changed
                claims.callback(setattr, pin, "when_changed", None)
            closed = {contact.name: contact.closed for contact in self._contacts}
            self._claims = claims.pop_all()
        return closed

    def close(self) -> None:
        self._claims.close()

    def note(self, name: str, closed: bool) -> None:
        self._edges.append((name, closed, self._wakeup.now()))
        self._wakeup.set()

    async def feed(self, decoder: Decoder) -> None:
        closed: dict[str, bool] = {}
        while True:
            await self._wakeup.wait(decoder.deadline)
            now = self._wakeup.now()
            if not self._edges:
                self._check_for_lost_release(closed, min(now, decoder.deadline - _JUST_BEFORE))
            for _ in range(min(len(self._edges), _EDGES_PER_TURN)):
                name, closed[name], when = self._edges.popleft()
                decoder.edge(name, closed[name], when)
            if self._edges:
                self._wakeup.set()
            else:
                decoder.advance(now)

    def _check_for_lost_release(self, closed: Mapping[str, bool], when: float) -> None:
        """A button whose last edge went missing would otherwise repeat for ever."""
        for contact in self._contacts:
            if contact.name not in ("a", "b") and closed.get(contact.name) and not contact.closed:
                self._edges.append((contact.name, False, when))

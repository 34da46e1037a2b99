"""Switches on GPIO pins. Their callbacks only note the edge; the loop decodes it."""

import math
from collections import deque
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from typing import Any

from lcdui._compositor.frame import TIMER_SLACK
from lcdui._concurrency import Wakeup
from lcdui._input.decoders import RELEASE_TIME, Decoder
from lcdui._wiring.board import Board, claiming_pins

# Minutes of the fastest spin, yet a bound should a floating pin oscillate.
_BACKLOG = 20_000
_EDGES_PER_TURN = 200
_JUST_BEFORE = 0.001
_LATE_EDGE_TIME = 0.02  # How long a callback is waited for, once the pin shows that one is due.
_OLDEST_STAMP = 5.0  # An edge that seems older was stamped by some other clock.


def _has_timestamps(board: Board) -> bool:
    return not board.is_emulated  # Mock pins keep real time beside a virtual clock.


class _Contact:
    def __init__(self, name: str, pin: Any, active_high: bool, owner: "Contacts") -> None:
        self.name, self._pin, self._active_high, self._owner = name, pin, active_high, owner

    @property
    def closed(self) -> bool:
        return bool(self._pin.state) == self._active_high

    def changed(self, ticks: float, state: float) -> None:
        # Under lgpio all callbacks share a thread, which one exception would end.
        self._owner.note(self.name, bool(state) == self._active_high, ticks)


class Contacts:
    def __init__(self, pins: Mapping[str, int], *, active_high: bool = False) -> None:
        self._pins = pins
        self._active_high = active_high
        self._wakeup = Wakeup()
        self._edges: deque[tuple[str, bool, float]] = deque(maxlen=_BACKLOG)
        self._contacts: list[_Contact] = []  # A pin holds only a weak reference to its callback.
        self._claims = ExitStack()
        self._stamper: Any = None
        self._deaf_until: dict[str, float] = {}  # Buttons that were already down at the start.

    def open(self, board: Board, what: object) -> dict[str, bool]:
        """Claim the pins, and say which contacts are closed."""
        from gpiozero import InputDevice

        factory = board.pin_factory()
        self._stamper = factory if _has_timestamps(board) else None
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
        self._deaf_until = {each.name: math.inf for each in self._buttons() if closed[each.name]}
        return closed

    def close(self) -> None:
        self._claims.close()

    def note(self, name: str, closed: bool, ticks: float) -> None:
        self._edges.append((name, closed, self._time_of(ticks)))
        self._wakeup.set()

    def _time_of(self, ticks: float) -> float:
        """Callbacks come late and in bunches, so only the stamp tells a press from a spike."""
        if self._stamper:
            with suppress(Exception):
                age: float = self._stamper.ticks_diff(self._stamper.ticks(), ticks)
                if 0 <= age < _OLDEST_STAMP:
                    return self._wakeup.now() - age
        return self._wakeup.now()

    async def feed(self, decoder: Decoder) -> None:
        closed: dict[str, bool] = {}
        while True:
            await self._wakeup.wait(decoder.deadline)
            now = self._wakeup.now()
            for _ in range(min(len(self._edges), _EDGES_PER_TURN)):
                name, is_closed, when = self._edges.popleft()
                if when < self._deaf_until.get(name, -math.inf):
                    self._deaf_until[name] = math.inf if is_closed else when + RELEASE_TIME
                else:
                    closed[name] = is_closed
                    decoder.edge(name, is_closed, when)
            if not self._edges:
                await self._await_releases(closed, min(now, decoder.deadline - _JUST_BEFORE))
            if self._edges:
                self._wakeup.set()
            else:
                decoder.advance(now)

    async def _await_releases(self, closed: Mapping[str, bool], when: float) -> None:
        """A button whose last edge went missing would otherwise repeat for ever."""
        opened = [
            each.name for each in self._buttons() if closed.get(each.name) and not each.closed
        ]
        give_up_at = self._wakeup.now() + _LATE_EDGE_TIME
        while opened and not self._edges:
            if self._wakeup.now() + TIMER_SLACK >= give_up_at:
                self._edges.extend((name, False, when) for name in opened)
            else:
                await self._wakeup.wait(give_up_at)

    def _buttons(self) -> list[_Contact]:
        return [contact for contact in self._contacts if contact.name not in ("a", "b")]

"""Make sense of bouncing contacts. Pure: edges come in with their times, and events go out."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Protocol

from lcdui._compositor.frame import TIMER_SLACK
from lcdui._input.events import Event, Key, Touch, Turn
from lcdui._input.gestures import USUAL, Gestures
from lcdui._specs.values import HOLD_TIME

Post = Callable[[Event, float], None]

_HOLDING_ON_TIME = 2.4  # From a long press to the longest.
SHORTEST_PRESS = 0.002  # Anything shorter is a spike from a relay.
RELEASE_TIME = 0.015  # How long a contact must stay open to have finished bouncing.
_REPEAT_DELAY, _REPEAT_INTERVAL = 0.4, 0.1
_CHATTER_TIME = 0.003


class Decoder(Protocol):
    @property
    def deadline(self) -> float:
        """When `advance` may next have something to say."""

    def advance(self, now: float) -> None: ...

    def edge(self, name: str, closed: bool, when: float) -> None: ...


class Switch:
    """One button. Its release is never ignored, however soon it comes."""

    def __init__(self) -> None:
        self.closed = False  # The contact, bounces and all.
        self.down = False  # The button.
        self._since = self._down_at = 0.0
        self._repeats = 0

    def _pressed(self, when: float) -> None: ...

    def _repeated(self, count: int, when: float) -> None: ...

    def _released(self, when: float) -> None: ...

    def _repeat_after(self, count: int) -> float:
        """Seconds from the press to its next repeat."""
        return math.inf

    @property
    def deadline(self) -> float:
        if self.closed != self.down:
            return self._since + (SHORTEST_PRESS if self.closed else RELEASE_TIME)
        return self._down_at + self._repeat_after(self._repeats) if self.down else math.inf

    def edge(self, closed: bool, when: float) -> None:
        self.advance(when)
        if closed != self.closed:
            self.closed, self._since = closed, when

    def advance(self, now: float) -> None:
        while (when := self.deadline) <= now + TIMER_SLACK:
            if self.closed == self.down:
                self._repeats += 1
                self._repeated(self._repeats, when)
            elif self.closed:
                self.down, self._down_at, self._repeats = True, self._since, 0
                self._pressed(when)
            else:
                self.down = False
                self._released(when)


class SelectSwitch(Switch):
    """A short press counts on release, since until then it may become a long one.

    Both are posted with the time at which they began.
    """

    def __init__(self, post: Post, hold: float, gestures: Gestures = USUAL["select"]) -> None:
        super().__init__()
        self._hold = hold
        self._post = post
        self._short = gestures.short
        self._held = [event for event in (gestures.long, gestures.longest) if event]

    def _repeat_after(self, count: int) -> float:
        return self._hold + count * _HOLDING_ON_TIME if count < len(self._held) else math.inf

    def _repeated(self, count: int, when: float) -> None:
        self._post(self._held[count - 1], self._down_at)

    def _released(self, when: float) -> None:
        if not self._repeats:
            self._post(self._short, self._down_at)


class TouchSwitch(SelectSwitch):
    """It also tells of going down, so that a stop button need not wait to be let go."""

    def _pressed(self, when: float) -> None:
        self._post(Touch(), self._down_at)


class KeySwitch(Switch):
    """Acts as it goes down, and repeats if it stands for a turn."""

    def __init__(self, post: Post, event: Event) -> None:
        super().__init__()
        self._post = post
        self._event = event

    def _repeat_after(self, count: int) -> float:
        return _REPEAT_DELAY + count * _REPEAT_INTERVAL if type(self._event) is Turn else math.inf

    def _pressed(self, when: float) -> None:
        self._post(self._event, when)

    def _repeated(self, count: int, when: float) -> None:
        if isinstance(turn := self._event, Turn):
            # The longer it is held, the faster a spin it stands for.
            self._post(replace(turn, speed=float(count)), when)


class ButtonsDecoder:
    """Buttons, with the gestures of each by its name. Any other name is a `Key`."""

    def __init__(
        self,
        post: Post,
        gestures: Mapping[str, Gestures] = USUAL,
        *,
        touches: bool = False,
        hold: float = HOLD_TIME,
    ) -> None:
        self._post, self._hold = post, hold
        self._gestures = gestures
        self._timed_switch = TouchSwitch if touches else SelectSwitch
        self._switches: dict[str, Switch] = {}

    @property
    def deadline(self) -> float:
        return min((switch.deadline for switch in self._switches.values()), default=math.inf)

    def advance(self, now: float) -> None:
        for switch in sorted(self._switches.values(), key=lambda switch: switch.deadline):
            switch.advance(now)

    def edge(self, name: str, closed: bool, when: float) -> None:
        self.advance(when)
        if name not in self._switches:
            gestures = self._gestures.get(name, Gestures(Key(name)))
            self._switches[name] = (
                self._timed_switch(self._post, self._hold, gestures)
                if gestures.long
                else KeySwitch(self._post, gestures.short)
            )
        self._switches[name].edge(closed, when)


# Contacts A and B through one clockwise cycle, in which A closes first.
_PHASES = {(False, False): 0, (True, False): 1, (True, True): 2, (False, True): 3}


class KnobDecoder:
    """An encoder's "a" and "b", and its "button"."""

    def __init__(
        self,
        post: Post,
        closed: Mapping[str, bool],
        transitions: int,
        reverse: bool,
        hold: float = HOLD_TIME,
    ) -> None:
        self._post = post
        self._transitions = transitions
        self._sign = -1 if reverse else 1
        self._closed = dict(closed)
        self._button = SelectSwitch(post, hold)
        self._travel = 0  # Transitions since the last rest. A bounce adds one and takes it away.
        self._unsent = 0
        self._send_at = math.inf

    @property
    def deadline(self) -> float:
        return min(self._button.deadline, math.inf if self._button.down else self._send_at)

    def advance(self, now: float) -> None:
        if self._send_at <= min(now + TIMER_SLACK, self._button.deadline):
            self._send()
        self._button.advance(now)
        if self._button.down and self._button.closed:
            self._unsent, self._send_at = 0, math.inf  # Pressing a knob nudges it.
        if self._send_at <= now + TIMER_SLACK:
            self._send()

    def edge(self, name: str, closed: bool, when: float) -> None:
        self.advance(when)
        if name == "button":
            self._button.edge(closed, when)
            return
        before = self._phase()
        self._closed[name] = closed
        self._travel += (self._phase() - before + 1) % 4 - 1
        if self._phase() % self._transitions:
            return
        if 2 * abs(self._travel) >= self._transitions:
            self._unsent += self._sign if self._travel > 0 else -self._sign
            # With one transition a detent, only time tells a bounce from a step.
            settled = when + (_CHATTER_TIME if self._transitions == 1 else 0)
            self._send_at = min(self._send_at, settled)
        self._travel = 0
        self.advance(when)

    def _phase(self) -> int:
        return _PHASES[self._closed["a"], self._closed["b"]]

    def _send(self) -> None:
        if self._button.down or self._button.closed:
            # Not until it is known whether the contact is a press.
            self._send_at = max(
                self._send_at, min(self._button.deadline, self._send_at + HOLD_TIME)
            )
            return
        steps, when = self._unsent, self._send_at
        self._unsent, self._send_at = 0, math.inf
        if steps:
            self._post(Turn(steps), when)

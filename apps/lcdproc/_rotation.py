"""Which screen has its turn, and until when. Pure: the caller brings the time."""

import math

from lcdui.apps.lcdproc._model import FRAME, ClientScreen, Priority

_ROTATING = (Priority.info, Priority.foreground)
_SLACK = 1e-6  # A timer may fire this much early.


class Rotation:
    def __init__(self) -> None:
        self.screens: list[ClientScreen] = []
        self.current: ClientScreen | None = None
        self.since = 0.0  # Its start, had all its turns been one: scrolling goes on.
        self.paused = False
        self._listener: ClientScreen | None = None  # The screen that knows that it is on show.
        self._now = self._shown_for = 0.0

    @property
    def peers(self) -> list[ClientScreen]:
        """The screens of the highest class that there is."""
        top = max((screen.priority for screen in self.screens), default=Priority.hidden)
        return [screen for screen in self.screens if top and screen.priority == top]

    def remove(self, screen: ClientScreen) -> None:
        if screen is self.current:
            self._choose(self._after(screen, [each for each in self.peers if each is not screen]))
        if screen is self._listener:
            self._tell(None)
        self.screens.remove(screen)
        del screen.client.screens[screen.id]

    def step(self, steps: int, *, wrap: bool) -> bool:
        """Go to a neighbour, as a person asked. Returns whether there was one."""
        peers = self.peers
        if self.current not in peers or len(peers) < 2:
            return False
        place = peers.index(self.current) + steps
        chosen = peers[place % len(peers) if wrap else max(0, min(len(peers) - 1, place))]
        moved = chosen is not self.current
        self._choose(chosen)
        return moved or wrap

    def pass_time(self, now: float) -> None:
        """Call this before any change. Only time on show counts."""
        elapsed, self._now = now - self._now, now
        if screen := self._listener:
            self._shown_for += elapsed
            screen.time_shown += elapsed
            if screen.time_left is not None:
                screen.time_left -= elapsed

    def settle(self, *, visible: bool) -> float:
        """Choose the screen and tell the clients. Returns when this is next needed."""
        shown = self._listener
        if shown and shown.time_left is not None and shown.time_left <= _SLACK:
            self.remove(shown)
        peers = self.peers
        if self.current not in peers or self._turn_left(peers) <= _SLACK:
            self._choose(self._after(self.current, peers))
        self._tell(self.current if visible else None)
        if self._listener is None:
            return math.inf
        time_left = self._listener.time_left
        return self._now + min(self._turn_left(peers), math.inf if time_left is None else time_left)

    def _turn_left(self, peers: list[ClientScreen]) -> float:
        screen = self.current
        if screen is None or self.paused or len(peers) < 2 or screen.priority not in _ROTATING:
            return math.inf
        return screen.duration * FRAME - self._shown_for

    def _after(self, screen: ClientScreen | None, peers: list[ClientScreen]) -> ClientScreen | None:
        place = 0
        if screen and peers and screen.priority == peers[0].priority:
            place = self.screens.index(screen) + 1
        in_turn = self.screens[place:] + self.screens[:place]
        return next(filter(set(peers).__contains__, in_turn), None)

    def _choose(self, screen: ClientScreen | None) -> None:
        self.current, self._shown_for = screen, 0.0
        self.since = self._now - (screen.time_shown if screen else 0.0)

    def _tell(self, screen: ClientScreen | None) -> None:
        before, self._listener = self._listener, screen
        if before is not screen:
            if before:
                before.client.send(f"ignore {before.id}")
            if screen:
                screen.client.send(f"listen {screen.id}")

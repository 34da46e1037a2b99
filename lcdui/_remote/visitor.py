"""Who is asking, and which locks they have opened."""

import math

import anyio

from lcdui._remote.handle import Lock

_UNLOCKED_TIME = 300.0  # From the visitor's last change.


class Visitor:
    """One client. Only a person at the web page can be asked for a PIN, or may set a secret."""

    def __init__(self, *, is_person: bool = False) -> None:
        self.is_person = is_person
        self.unlocked: dict[Lock, object] = {}  # With the stamp of the PIN that was given.
        self.unlocked_until = -math.inf

    def has_opened(self, lock: Lock) -> bool:
        if (stamp := lock.stamp) is None:
            return True
        is_current = lock in self.unlocked and self.unlocked[lock] == stamp
        return is_current and anyio.current_time() < self.unlocked_until

    def note_use(self) -> None:
        if anyio.current_time() >= self.unlocked_until:
            self.unlocked.clear()
        self.unlocked_until = anyio.current_time() + _UNLOCKED_TIME

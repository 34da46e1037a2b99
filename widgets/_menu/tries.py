"""The wait after a wrong PIN. It is kept beside the settings, so that the plug is no way round."""

import math
from weakref import WeakKeyDictionary

import anyio

from lcdui import App
from lcdui.toolkit import TIMER_SLACK

_FIRST_DELAY, _LONGEST_DELAY = 2.0, 300.0
_SUFFIX = "tries"


class Tries:
    """A Pi has no clock to say how long it was off, so a wait that is cut short starts again."""

    def __init__(self) -> None:
        self.barred_until = -math.inf
        self._delay = 0.0
        self._names: set[str] = set()

    def seconds_to_wait(self) -> int:
        return math.ceil(max(0.0, self.barred_until - anyio.current_time() - TIMER_SLACK))

    def recall(self, app: App, name: str) -> None:
        """Take up what an earlier run left under this name."""
        if name not in self._names:
            self._names.add(name)
            match app.settings.companion(_SUFFIX).get(name):
                case {"delay": int(delay) | float(delay), "waiting": waiting} if (
                    delay > self._delay
                ):
                    self._delay = min(delay, _LONGEST_DELAY)
                    if waiting:
                        self._bar(app)

    async def record(self, app: App, is_right: bool) -> None:
        """It counts at once, and is on disk when this returns."""
        self._delay = 0.0 if is_right else min(_LONGEST_DELAY, self._delay * 2 or _FIRST_DELAY)
        if not is_right:
            self._bar(app)
        await self._save(app)

    def _bar(self, app: App) -> None:
        self.barred_until = anyio.current_time() + self._delay
        app.after(self._delay, self._save, app)  # A wait that was sat out is not owed again.

    async def _save(self, app: App) -> None:
        records = app.settings.companion(_SUFFIX)
        for name in self._names:
            if self._delay:
                records[name] = {"delay": self._delay, "waiting": self.seconds_to_wait() > 0}
            else:
                records.pop(name, None)
        await records.flush()


# By app and PIN, not by menu: `load` can make a new menu each time, and two menus can share a PIN.
_tries: WeakKeyDictionary[App, dict[object, Tries]] = WeakKeyDictionary()


def tries_at(app: App, identity: object, name: str) -> Tries:
    """`identity` may be the PIN itself, whose hash would give it away. Only `name` is stored."""
    tries = _tries.setdefault(app, {}).setdefault(identity, Tries())
    tries.recall(app, name)
    return tries

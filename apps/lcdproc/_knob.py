"""Who gets the knob: a client that asked for its keys, the server, or the app around it."""

import math

import anyio

from lcdui import Back, Event, Hold, Key, Press, Turn, Widget
from lcdui.apps.lcdproc._hub import Hub

_INSISTING = 3.0  # A second long press within this time is never a client's.


class Knob:
    def __init__(self, hub: Hub, server: Widget) -> None:
        self._hub, self._server = hub, server
        self._escaped_at = -math.inf
        self._opened_menu = False  # The last event did.

    @property
    def press_is_the_apps(self) -> bool:
        """On its first screen, an app's own menu opens at a press."""
        app = self._server.app
        return app.menu is not None and app.screen.widget is app.root

    def handle(self, event: Event) -> bool:
        now, is_escape = anyio.current_time(), isinstance(event, Hold | Back)
        insists = isinstance(event, Hold) and now - self._escaped_at < _INSISTING
        self._escaped_at = now if isinstance(event, Hold) else -math.inf
        was_in_menu, self._opened_menu = self._opened_menu, False
        if not insists and (claim := self._hub.claim(_key_name(event))):
            client, line = claim
            for _ in range(abs(event.steps) if isinstance(event, Turn) else 1):
                client.send(line)
            return True
        app = self._server.app
        is_root = app.root is self._server
        if isinstance(event, Turn):
            return self._hub.rotation.step(event.steps, wrap=is_root)
        if is_escape:
            # It leaves a pushed screen, but first opens the menu if a press cannot.
            is_only_way_in = self._hub.claim("Enter") and not was_in_menu
            return bool(is_only_way_in or not app.screen.cancellable) and self._open_menu()
        if isinstance(event, Press) and not self.press_is_the_apps:
            return self._open_menu() or self._pause()
        return False

    def _open_menu(self) -> bool:
        if entrance := self._hub.menu.entrance:
            self._hub.menu.go(entrance)
            self._opened_menu = True
        return self._opened_menu

    def _pause(self) -> bool:
        rotation = self._hub.rotation
        if len(rotation.peers) < 2 and not rotation.paused:
            return False
        rotation.paused = not rotation.paused
        self._server.app.toast("Paused" if rotation.paused else "Rotating", 1)
        return True


def _key_name(event: Event) -> str:
    if isinstance(event, Turn):
        return "Down" if event.steps > 0 else "Up"
    if isinstance(event, Key):
        name = event.name.capitalize() if len(event.name) > 1 else event.name
        return name.encode().decode("latin-1")
    return "Enter" if isinstance(event, Press) else "Escape"

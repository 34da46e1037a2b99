"""Who gets a key or the knob: a client that asked for it, the server, or the app around it."""

import math

import anyio

from lcdui import Back, Event, Hold, Key, Press, Turn, Widget
from lcdui.apps.lcdproc._hub import Hub
from lcdui.apps.lcdproc._rules import Job, Rules

_INSISTING = 3.0  # A second long press within this time is never a client's.
_SIDEWAYS = {"left": "Left", "right": "Right"}  # In menus these keys go back and select.
_STEPS = {Job.PREVIOUS: -1, Job.NEXT: 1}


class Knob:
    def __init__(self, hub: Hub, server: Widget, rules: Rules) -> None:
        self._hub, self._server, self._rules = hub, server, rules
        self._escaped_at = -math.inf
        self._opened_menu = False  # The last event did.

    @property
    def way_to_menu(self) -> str | None:
        """What to tell a person to do, or the key to press."""
        if self._rules.key_names:
            return self._key_for(Job.MENU) or self._key_for(Job.PAUSE)
        return "Hold" if self._press_is_the_apps else "Press"

    def _key_for(self, job: Job) -> str | None:
        """Among the panel's own."""
        names = self._rules.key_names.values()
        return next((name for name in names if self._rules.jobs.get(name) is job), None)

    @property
    def _press_is_the_apps(self) -> bool:
        """On its first screen, an app's own menu opens at a press."""
        app = self._server.app
        return app.menu is not None and app.screen.widget is app.root

    def handle(self, event: Event) -> bool:
        now = anyio.current_time()
        insists = isinstance(event, Hold) and now - self._escaped_at < _INSISTING
        self._escaped_at = now if isinstance(event, Hold) else -math.inf
        was_in_menu, self._opened_menu = self._opened_menu, False
        count = abs(event.steps) if isinstance(event, Turn) else 1
        is_named = event.panel_key in self._rules.key_names
        for name in () if insists else self._names(event):
            if claim := self._hub.claim(name):
                client, line = claim
                for _ in range(count):
                    client.send(line)
                return True
            if job := self._rules.jobs.get(name):
                is_alone = not self._key_for(Job.MENU) if is_named else isinstance(event, Press)
                self._do(job, count, stands_in_for_menu_key=is_alone)
                return True
        # As on LCDd, a key that the file names does nothing but what the file says.
        return is_named or self._as_a_knob(event, was_in_menu)

    def _do(self, job: Job, count: int, *, stands_in_for_menu_key: bool) -> None:
        if job in _STEPS:
            self._hub.rotation.step(count * _STEPS[job], wrap=True)
        elif job is Job.MENU:
            self._open_menu()
        elif not (stands_in_for_menu_key and self._open_menu()):
            self._pause()

    def _names(self, event: Event) -> list[str]:
        """What clients and the file may know it as, the best first."""
        key = event.panel_key or ""
        if key in self._rules.key_names:
            return [self._rules.key_names[key]]
        return [*filter(None, [_SIDEWAYS.get(key)]), _usual_name(event)]

    def _as_a_knob(self, event: Event, was_in_menu: bool) -> bool:
        app = self._server.app
        if isinstance(event, Turn):
            return self._hub.rotation.step(event.steps, wrap=app.root is self._server)
        if isinstance(event, Hold | Back):
            # It leaves a pushed screen, but first opens the menu if a press cannot.
            is_only_way_in = self._hub.claim("Enter") and not was_in_menu
            return bool(is_only_way_in or not app.screen.cancellable) and self._open_menu()
        if isinstance(event, Press) and not self._press_is_the_apps:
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


def _usual_name(event: Event) -> str:
    if isinstance(event, Turn):
        return "Down" if event.steps > 0 else "Up"
    if isinstance(event, Key):
        return event.name.capitalize() if len(event.name) > 1 else event.name
    return "Enter" if isinstance(event, Press) else "Escape"

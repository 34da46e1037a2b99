"""Inputs that have one job on every screen: named knobs and buttons, and keys."""

from collections.abc import Callable
from typing import NamedTuple

from lcdui._app.call_queue import CallQueue
from lcdui._app.tasks import TaskOwner
from lcdui._app.widget import Widget
from lcdui._calls import Callback
from lcdui._checks import require_callable
from lcdui._input.events import Key, Press, Touch
from lcdui._input.inbox import Arrival

EVERYTHING = "*"
_BACKLOG = 256


class _Binding(NamedTuple):
    target: Widget | Callback
    calls: CallQueue


class Bindings:
    def __init__(self, app: TaskOwner) -> None:
        self._app = app
        self._by_name: dict[str, _Binding] = {}

    @property
    def names(self) -> list[str]:
        return [name for name in list(self._by_name) if name != EVERYTHING]

    @property
    def widgets(self) -> list[Widget]:
        targets = [binding.target for binding in list(self._by_name.values())]
        return [target for target in targets if isinstance(target, Widget)]

    def bind(self, name: str, target: Widget | Callback) -> Callable[[], None]:
        if not isinstance(name, str) or not name:
            raise TypeError(f"bind takes the name of an input or a key first, not {name!r}")
        if not isinstance(target, Widget):
            require_callable(target, f"what is bound to {name!r}")
        elif name == EVERYTHING:
            raise TypeError('"*" only sees input; bind it to a function')
        elif not hasattr(target, "operate"):
            kind = type(target).__name__
            raise TypeError(f"a {kind} cannot be bound; give a setting, an Action or a function")
        binding = self._by_name[name] = _Binding(target, CallQueue(_BACKLOG))

        def unbind() -> None:
            if self._by_name.get(name) is binding:
                self._by_name.pop(name, None)

        return unbind

    def show_to_watcher(self, arrival: Arrival) -> None:
        if watcher := self._by_name.get(EVERYTHING):
            self._give(watcher, arrival)

    def claims(self, arrival: Arrival) -> bool:
        """Whether the input has a job of its own, or is waiting for one. It must not navigate."""
        return bool(arrival.name or self._find(arrival))

    def act_on(self, arrival: Arrival) -> None:
        if binding := self._find(arrival):
            self._give(binding, arrival)

    def _find(self, arrival: Arrival) -> _Binding | None:
        event = arrival.event
        key = event.name if isinstance(event, Key) and event.name != EVERYTHING else ""
        return self._by_name.get(arrival.name or "") or self._by_name.get(key)

    def _give(self, binding: _Binding, arrival: Arrival) -> None:
        target, event = binding.target, arrival.event
        if not isinstance(target, Widget):
            if not isinstance(event, Touch):
                binding.calls.put(self._app, target, event)
        # A stop button acts as it goes down, and so not again as it comes up.
        elif not arrival.follows_touch:
            target.operate(Press() if isinstance(event, Touch) else event)  # type: ignore[attr-defined]

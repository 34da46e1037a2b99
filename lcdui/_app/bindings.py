"""Inputs that have one job on every screen: named knobs and buttons, and keys."""

from collections.abc import Callable
from typing import NamedTuple

from lcdui._app.call_queue import CallQueue
from lcdui._app.tasks import TaskOwner
from lcdui._app.widget import Widget
from lcdui._calls import Callback
from lcdui._checks import require_callable, require_function
from lcdui._input.events import Event, Hold, Key, Press, Touch, Turn
from lcdui._input.inbox import Arrival

EVERYTHING = "*"
_BACKLOG = 256
_THE_REST = ""  # In place of a gesture: whatever has no binding of its own.
_GESTURES: dict[type, str] = {Turn: "turn", Touch: "press", Press: "press", Hold: "hold"}

Target = Widget | Callback


class _Binding(NamedTuple):
    target: Target
    gesture: str
    calls: CallQueue


class Bindings:
    def __init__(self, app: TaskOwner) -> None:
        self.knob: Widget | None = None  # The setting that the main knob turns on the home screen.
        self._app = app
        self._bound: dict[tuple[str, str], _Binding] = {}  # By name and gesture.
        self._acted_going_down: dict[int, bool] = {}  # By the id of a button.

    @property
    def names(self) -> list[str]:
        return list({name: None for name, _ in list(self._bound) if name != EVERYTHING})

    @property
    def widgets(self) -> list[Widget]:
        targets = [self.knob, *(binding.target for binding in list(self._bound.values()))]
        return list({id(each): each for each in targets if isinstance(each, Widget)}.values())

    def bind(self, name: str, rest: Target | None, **gestures: Target | None) -> Callable[[], None]:
        if not isinstance(name, str) or not name:
            raise TypeError(f"bind takes the name of an input or a key first, not {name!r}")
        new = {
            (name, gesture): _Binding(_checked(target, name, gesture), gesture, CallQueue(_BACKLOG))
            for gesture, target in {_THE_REST: rest, **gestures}.items()
            if target is not None
        }
        if not new:
            advice = "give a setting, an Action or a function, alone or as turn=, press= or hold="
            raise TypeError(f"there is nothing to bind to {name!r}; {advice}")
        self._bound.update(new)

        def unbind() -> None:
            for place, binding in new.items():
                if self._bound.get(place) is binding:
                    self._bound.pop(place, None)

        return unbind

    def show_to_watcher(self, arrival: Arrival) -> None:
        event = arrival.event
        watcher = self._of(EVERYTHING, _GESTURES.get(type(event), _THE_REST))
        if watcher and not isinstance(event, Touch):
            self._give(watcher, event)

    def claims(self, arrival: Arrival) -> bool:
        """Whether the input has a job of its own, or is waiting for one. It must not navigate."""
        return bool(arrival.name or self._find(arrival))

    def act_on(self, arrival: Arrival) -> None:
        binding, event, button = self._find(arrival), arrival.event, id(arrival.device)
        if isinstance(event, Touch):
            acts = self._acted_going_down[button] = self._acts_going_down(arrival.name or "")
            event = Press()
        else:
            acts = not (arrival.follows_touch and self._acted_going_down.get(button))
        if binding and acts:
            self._give(binding, event)

    def _acts_going_down(self, name: str) -> bool:
        """A stop button does not wait to be let go, unless a long press means something else."""
        press, hold = self._of(name, "press"), self._of(name, "hold")
        if press is None or hold is None:
            return press is not None
        return press is hold and isinstance(press.target, Widget)  # A function tells them apart.

    def _find(self, arrival: Arrival) -> _Binding | None:
        event = arrival.event
        key = event.name if isinstance(event, Key) and event.name != EVERYTHING else ""
        gesture = _GESTURES.get(type(event), _THE_REST)
        return self._of(arrival.name or "", gesture) or self._of(key, "press")

    def _of(self, name: str, gesture: str) -> _Binding | None:
        return self._bound.get((name, gesture)) or self._bound.get((name, _THE_REST))

    def _give(self, binding: _Binding, event: Event) -> None:
        if not isinstance(target := binding.target, Widget):
            binding.calls.put(self._app, target, event)
        else:  # An item has no use for a long press, so one that is bound to it is pressed.
            target.operate(Press() if binding.gesture == "hold" else event)  # type: ignore[attr-defined]


def _checked(target: Target, name: str, gesture: str) -> Target:
    if not isinstance(target, Widget):
        if gesture == _THE_REST:
            require_callable(target, f"what is bound to {name!r}")
        else:
            require_function(target, f"{gesture}= of {name!r}", gets="the event")
    elif name == EVERYTHING:
        raise TypeError('"*" only sees input; bind it to a function')
    elif not hasattr(target, "operate"):
        kind = type(target).__name__
        raise TypeError(f"a {kind} cannot be bound; give a setting, an Action or a function")
    return target

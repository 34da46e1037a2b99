"""What the kernel's input events mean. Pure: they come in with their times, and events go out."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from lcdui._input.decoders import Post, SelectSwitch, Switch
from lcdui._input.events import DOWN, UP, Back, Event, Key, Press, Turn
from lcdui._input.keypad import switch_for

# From linux/input-event-codes.h.
_EV_SYN, _EV_KEY, _EV_REL, _EV_ABS = range(4)
_SYN_REPORT, _SYN_DROPPED = 0, 3
_X, _Y, _REL_DIAL, _REL_WHEEL, _REL_MISC = 0, 1, 7, 8, 9
_RELEASED, _PRESSED = 0, 1

_MEANINGS: dict[str, Event] = {
    "up": UP,
    "down": DOWN,
    **dict.fromkeys(("enter", "kpenter", "ok", "select", "right", "btn_0", "btn_left"), Press()),
    **dict.fromkeys(("esc", "back", "exit", "left"), Back()),
}
_CHARACTERS = {
    **{f"{pad}{digit}": digit for pad in ("kp", "numeric_") for digit in "0123456789"},
    "numeric_star": "*",
    "numeric_pound": "#",
    "kpasterisk": "*",
    "kpplus": "+",
    "kpminus": "-",
    "kpdot": ".",
    "kpslash": "/",
    "kpcomma": ",",
    "kpequal": "=",
    "minus": "-",
    "dot": ".",
    "slash": "/",
    "comma": ",",
    "equal": "=",
    "space": " ",
}
_SHIFTS = ("leftshift", "rightshift")
# Some number pads wrap each key in Num Lock, which must not be the press that wakes a panel.
_SILENT = ("numlock", "capslock", "leftctrl", "rightctrl", "leftalt", "rightalt")
_RANGE_MARKERS = ("KEY_MIN_INTERESTING", "BTN_MISC", "BTN_MOUSE", "BTN_JOYSTICK", "BTN_GAMEPAD")

KeyNames = Mapping[int, str | Sequence[str]]  # As in `evdev.ecodes.keys`.


class KernelDecoder:
    """One device. The kernel has debounced its keys, so the briefest press counts."""

    def __init__(
        self,
        post: Post,
        names: KeyNames,
        capabilities: Mapping[int, Any],
        reverse: bool,
        hold: float,
    ) -> None:
        self._post, self._hold = post, hold
        self._names = names
        self._sign = -1 if reverse else 1
        self._held: dict[int, tuple[Switch, float]] = {}
        self._shifts: set[int] = set()
        self._dropping = False
        # An encoder has one axis. With both X and Y it is a mouse or a joystick.
        relative, absolute = set(capabilities.get(_EV_REL, ())), dict(capabilities.get(_EV_ABS, ()))
        self._dials = {_REL_DIAL, _REL_MISC} | (set() if relative >= {_X, _Y} else {_X, _Y})
        self._axes = absolute if len(absolute) == 1 else {}
        self._positions: dict[int, int] = {code: axis.value for code, axis in self._axes.items()}

    @property
    def deadline(self) -> float:
        return min((switch.deadline for switch, _ in self._held.values()), default=math.inf)

    def advance(self, now: float) -> None:
        for switch, _ in self._held.values():
            switch.advance(now)

    def event(self, kind: int, code: int, value: int, now: float) -> None:
        if kind == _EV_SYN and code in (_SYN_REPORT, _SYN_DROPPED):
            self._dropping = code == _SYN_DROPPED
            if self._dropping:  # A release may be among what the kernel threw away.
                self._held.clear()
                self._shifts.clear()
        elif self._dropping:
            return
        elif kind == _EV_KEY and value == _PRESSED:
            self._press(code, now)
        elif kind == _EV_KEY and value == _RELEASED:
            self._release(code)
        elif kind == _EV_REL and code == _REL_WHEEL:
            self._turn(-value, now, vertical=True)
        elif kind == _EV_REL and code in self._dials:
            self._turn(value, now)
        elif kind == _EV_ABS and code in self._axes:
            self._turn(self._moved(code, value), now)

    def _press(self, code: int, now: float) -> None:
        name = self._name(code)
        if name in _SHIFTS:
            self._shifts.add(code)
        elif name not in _SILENT:
            text = name.upper() if self._shifts and len(name) == 1 else _CHARACTERS.get(name, name)
            switch = switch_for(_MEANINGS.get(name, Key(text)), self._post, self._hold)
            switch.edge(True, now)
            switch.advance(switch.deadline)
            self._held[code] = switch, now

    def _release(self, code: int) -> None:
        self._shifts.discard(code)
        if code in self._held:
            # Dated back to the press, so that a release that is read late makes no long press.
            switch, pressed = self._held.pop(code)
            switch.edge(False, pressed)
            switch.advance(pressed + self._hold)

    def _name(self, code: int) -> str:
        names = self._names.get(code, f"key{code}")
        if not isinstance(names, str):
            names = next((each for each in names if each not in _RANGE_MARKERS), names[0])
        return names.removeprefix("KEY_").lower()

    def _moved(self, code: int, position: int) -> int:
        steps, self._positions[code] = position - self._positions[code], position
        # With `rollover` the driver counts modulo the axis's maximum.
        period: int = self._axes[code].max - self._axes[code].min
        if abs(steps) > max(1, period / 2):
            steps -= period if steps > 0 else -period
        return steps

    def _turn(self, steps: int, now: float, *, vertical: bool = False) -> None:
        # Pressing a knob nudges it.
        if steps and not any(isinstance(switch, SelectSwitch) for switch, _ in self._held.values()):
            self._post(Turn(self._sign * steps, vertical=vertical), now)

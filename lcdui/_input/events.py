"""What a person did, whichever device they did it with."""

from dataclasses import dataclass, field

_SLOW, _FAST = 8.0, 30.0  # Detents a second.
_LONGEST_UNACCELERATED = 100
_FAST_DETENTS_END_TO_END = 25


@dataclass(frozen=True)
class _Input:
    # Which of the panel's own keys was tapped to make it, as `keys=` names them.
    panel_key: str | None = field(default=None, kw_only=True, compare=False, repr=False)


@dataclass(frozen=True)
class Turn(_Input):
    """The knob moved `steps` detents, positive clockwise. A Down key is +1, and Up is -1."""

    steps: int
    speed: float = 0.0  # Detents a second, during a sustained spin.
    vertical: bool = False  # It came from an Up or a Down key.
    wrap: bool = False  # The inputs have no way back, so the end of a list leads to its start.
    undo: bool = False  # It takes back the last turn, which was only the nudge of a push.

    def distance(self, span: int = 0) -> int:
        """How far to move along a list of `span` steps. Only past 100 does speed matter."""
        if span <= _LONGEST_UNACCELERATED or self.speed <= _SLOW:
            return self.steps
        haste = min(1.0, (self.speed - _SLOW) / (_FAST - _SLOW))
        return self.steps * int((span / _FAST_DETENTS_END_TO_END) ** haste + 0.5)

    def amount(self, span: int = 0) -> int:
        """How much to change a value that has `span` steps: clockwise and Up both add."""
        return -self.distance(span) if self.vertical else self.distance(span)


@dataclass(frozen=True)
class Press(_Input):
    """The button was pressed and released."""


class Touch(Press):
    """A named button has gone down. Only bindings see it, and a Press or a Hold follows."""


@dataclass(frozen=True)
class Hold(_Input):
    """The button was held down. No `Press` follows."""


@dataclass(frozen=True)
class Back(_Input):
    """A back button, or Esc."""


@dataclass(frozen=True)
class Key(_Input):
    """A key of a keypad, keyboard or remote control: its character, or a name like "backspace"."""

    name: str


Event = Turn | Press | Hold | Back | Key

UP, DOWN = Turn(-1, vertical=True), Turn(1, vertical=True)
# What a `Key` stands for when no widget takes it, so that digits alone can work a menu.
NAVIGATION: dict[str, Event] = {
    "2": UP,
    "8": DOWN,
    "5": Press(),
    "#": Press(),
    "*": Back(),
    "backspace": Back(),
}

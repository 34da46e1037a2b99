"""What each button means, given which others the box has. One or two must do the work of four."""

from collections.abc import Set
from typing import NamedTuple

from lcdui._input.events import DOWN, UP, Back, Event, Hold, Press, Turn


class Gestures(NamedTuple):
    short: Event
    long: Event | None = None  # Without one, the button acts as it goes down, and a turn repeats.
    longest: Event | None = None  # It follows the long one, if the button is still held.


USUAL = {
    "up": Gestures(UP),
    "down": Gestures(DOWN),
    "select": Gestures(Press(), Hold()),
    "back": Gestures(Back()),
}
_ALONE = Gestures(Turn(1), Press())


def gestures_for(roles: Set[str]) -> dict[str, Gestures]:
    """The gestures of each button, for a box that has only these of up, down, select and back."""
    gestures = {role: usual for role, usual in USUAL.items() if role in roles}
    if len(roles) == 1:
        return dict.fromkeys(roles, _ALONE._replace(longest=Hold()))
    if roles == {"up", "down"}:
        return {"up": Gestures(UP, Hold()), "down": Gestures(DOWN, Press())}
    if len(roles) == 2 and "back" in roles:
        (other,) = roles - {"back"}
        gestures[other] = _ALONE if other == "select" else Gestures(USUAL[other].short, Press())
    return gestures


def directions(gestures: dict[str, Gestures]) -> list[int]:
    """The ways in which these buttons move through a list, forwards first."""
    turns = [each.short for each in gestures.values() if isinstance(each.short, Turn)]
    return sorted({turn.steps for turn in turns}, reverse=True)

"""Turn polls of two keys into presses, where the two together may be a third key."""

from collections import deque
from collections.abc import Callable

BITS = {"1": 0b01, "2": 0b10, "both": 0b11}
_POLLS_APART = 2  # Two fingers never land at once.


class TwoKeys:
    """With a chord, a lone key is told a little late, in case the other is about to join it."""

    def __init__(self, tell: Callable[[str, bool], None], has_chord: bool) -> None:
        self._tell, self._has_chord = tell, has_chord
        self._polls = deque([0] * (_POLLS_APART + 1), _POLLS_APART + 1)
        self._chord_is_ending = False
        self._down: set[str] = set()

    @property
    def are_at_rest(self) -> bool:
        """Whether more polls that find no key would change nothing."""
        return not (self._down or any(self._polls))

    def note(self, held: int) -> None:
        held &= BITS["both"]
        down = self._with_chord(held) if self._has_chord else _each_of(held)
        for name in (*sorted(self._down - down), *sorted(down - self._down)):
            self._tell(name, name in down)
        self._down = down

    def _with_chord(self, held: int) -> set[str]:
        self._polls.append(held)
        if BITS["both"] in self._polls:
            self._chord_is_ending = True
        elif not self._polls[0]:  # The finger that leaves last presses nothing.
            self._chord_is_ending = False
        if held == BITS["both"]:
            return {"both"}
        return set() if self._chord_is_ending else _each_of(self._polls[0])


def _each_of(held: int) -> set[str]:
    return {name for name in ("1", "2") if held & BITS[name]}

"""Turn a terminal's bytes into events, however they are split or run together."""

import re
from enum import Enum, auto

from lcdui._input.events import Back, Event, Hold, Key, Press, Turn


class Command(Enum):
    QUIT = auto()
    NEXT_PANEL = auto()
    NEXT_INPUT = auto()
    REDRAW = auto()


Action = Event | Command

_ESCAPE = b"\x1b"
_LONGEST_SEQUENCE = 64
_SEQUENCE = re.compile(rb"\x1b(?:\[\[|\[[ -?]*|O[0-9;]*)([@-~])")
_UNFINISHED = re.compile(rb"\x1b(?:\[\[|\[[ -?]*|O[0-9;]*)?\Z")
_ARROWS = {
    b"A": Turn(-1, vertical=True),
    b"B": Turn(1, vertical=True),
    b"C": Turn(1),
    b"D": Turn(-1),
}
_KEYS: dict[str, Action] = {
    **{char: Key(char) for char in "0123456789.*#"},
    **dict.fromkeys("\r\n ", Press()),
    **dict.fromkeys("hH", Hold()),
    **dict.fromkeys("\x7f\b", Key("backspace")),
    **dict.fromkeys("qQ", Command.QUIT),
    **dict.fromkeys("nN", Command.NEXT_INPUT),
    "\x1b": Back(),
    "\t": Command.NEXT_PANEL,
    "\f": Command.REDRAW,
}


class KeyParser:
    def __init__(self) -> None:
        self._held = b""
        self._after_return = False

    @property
    def is_waiting(self) -> bool:
        """Whether it holds the start of a sequence."""
        return bool(self._held)

    @property
    def holds_escape(self) -> bool:
        return self._held == _ESCAPE

    def feed(self, data: bytes) -> list[Action]:
        data, self._held = self._held + data, b""
        actions: list[Action | None] = []
        place = 0
        while place < len(data):
            char = chr(data[place])
            if _UNFINISHED.match(data, place):
                self._held = data[place : place + _LONGEST_SEQUENCE]
                break
            if sequence := _SEQUENCE.match(data, place):
                is_function_key = sequence[0].startswith(b"\x1b[[")  # On the Linux console.
                actions.append(None if is_function_key else _ARROWS.get(sequence[1]))
            elif not (char == "\n" and self._after_return):
                actions.append(_KEYS.get(char))
            self._after_return = char == "\r"
            place = sequence.end() if sequence else place + 1
        return [action for action in actions if action is not None]

    def give_up(self) -> list[Action]:
        """Nothing more came."""
        held, self._held = self._held, b""
        return [Back()] if held == _ESCAPE else []

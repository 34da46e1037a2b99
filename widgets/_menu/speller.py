"""Text from one knob: a ribbon of characters and commands slides under a pair of brackets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lcdui._compositor.canvas import Canvas
from lcdui._input.events import Event, Press, Turn
from lcdui._text.glyph import Cell
from lcdui.widgets._menu.editor import (
    ACCEPT_KEY,
    CANCEL,
    DELETE,
    DELETE_KEYS,
    DIGITS,
    OK,
    Editor,
    above_help,
    below_title,
    typed_character,
)

_LETTERS = "abcdefghijklmnopqrstuvwxyz"
# Del and OK come again before each group, so that they are never far away.
_GROUPS = (_LETTERS + " ", DIGITS + ".-_@!?,:;'\"#$%&*+/=()<>[]{}\\^`|~", _LETTERS.upper() + " ")


@dataclass(frozen=True)
class Rules:
    min_length: int
    max_length: int
    alphabet: str | None = None
    masked: bool = False


class Speller(Editor[str]):
    def __init__(
        self,
        label: str,
        text: str,
        rules: Rules,
        accept: Callable[[str], None],
        cancel: Callable[[], None],
    ) -> None:
        super().__init__(label, accept, cancel)
        self._text, self._rules = text, rules
        self._ribbon = self._make_ribbon()
        self._place = self._ribbon.index(OK) if text else self._first_character()

    @property
    def selected(self) -> str:
        return self._ribbon[self._place]

    def _make_ribbon(self) -> list[str]:
        alphabet = self._rules.alphabet
        groups = _GROUPS if alphabet is None else [alphabet]
        return [CANCEL, *(entry for group in groups for entry in (DELETE, OK, *group))]

    def _first_character(self) -> int:
        return next(place for place, entry in enumerate(self._ribbon) if len(entry) == 1)

    def _can_delete(self) -> bool:
        return bool(self._text)

    def _edit(self, event: Event) -> bool:
        entry = self.selected if isinstance(event, Press) else typed_character(event)
        if isinstance(event, Turn):
            distance = event.distance(len(self._rules.alphabet or ""))
            self._place = (self._place + distance) % len(self._ribbon)
        elif entry == CANCEL:
            self._cancel()
        elif entry == OK or event == ACCEPT_KEY:
            self._finish()
        elif entry == DELETE or event in DELETE_KEYS:
            self._text = self._text[:-1]
        elif entry:
            alphabet = self._rules.alphabet
            for character in (entry, entry.swapcase()):
                if alphabet is None or character in alphabet:
                    self._add(character, by_key=not isinstance(event, Press))
                    break
        return True

    def _add(self, character: str, *, by_key: bool) -> None:
        if len(self._text) < self._rules.max_length:
            self._text += character
        else:
            self.app.toast(f"At most {self._rules.max_length}")
        if by_key or len(self._text) == self._rules.max_length:  # Enter, after typing, accepts.
            self._place = self._ribbon.index(OK)

    def _finish(self) -> None:
        if len(self._text) < self._rules.min_length:
            self.app.toast(f"At least {self._rules.min_length}")
        else:
            self._accept(self._text)

    def _entered(self) -> str:
        return "*" * len(self._text) if self._rules.masked else self._text

    def _still_to_come(self) -> str:
        return "_" * (len(self._text) < self._rules.max_length)

    def render(self, canvas: Canvas) -> None:
        body = below_title(canvas, self._label)
        label = self._label if body is canvas else ""
        body = above_help(body, "Hold to cancel")
        chosen = canvas.cells(f"[{_shown(self.selected)}]")
        entered = canvas.cells(self._entered())
        if body.height == 1:
            rest = self._still_to_come()[1:]
            _paint_line(body, label, (*entered, *chosen), rest)
        else:
            _paint_line(
                body, label, (*entered, *self._still_to_come()[:1]), self._still_to_come()[1:]
            )
            self._paint_ribbon(body.area(row=1), chosen)

    def _paint_ribbon(self, canvas: Canvas, chosen: Sequence[Cell]) -> None:
        ribbon, place = self._ribbon, self._place
        left = (canvas.width - len(chosen) + 1) // 2
        right = left + len(chosen)
        canvas.text(chosen, left)
        others = [*ribbon[place + 1 :], *ribbon[:place]]
        # Each side takes the nearer half, so that a short ribbon shows nothing twice.
        for entry in others[: (len(others) + 1) // 2][: canvas.width]:
            cells = canvas.cells(_shown(entry))
            canvas.text(cells if right + len(cells) <= canvas.width else "", right)
            right += len(cells) + 1
        for entry in others[::-1][: len(others) // 2][: canvas.width]:
            cells = canvas.cells(_shown(entry))
            canvas.text(cells if len(cells) <= left else "", left - len(cells))
            left -= len(cells) + 1


class PinPad(Speller):
    """It starts empty, and goes back to 0 after each digit so that none stays in sight."""

    def __init__(
        self, label: str, length: int, accept: Callable[[str], None], cancel: Callable[[], None]
    ) -> None:
        super().__init__(label, "", Rules(length, length, DIGITS, masked=True), accept, cancel)

    def _add(self, character: str, *, by_key: bool) -> None:
        self._place = self._first_character()
        super()._add(character, by_key=False)

    def _still_to_come(self) -> str:
        return "_" * (self._rules.max_length - len(self._text))


def _shown(entry: str) -> str:
    return entry.replace(" ", "␣")


def _paint_line(canvas: Canvas, label: str, text: Sequence[Cell], rest: str) -> None:
    """The end of the text always shows. The label has what room is left."""
    if len(text) > canvas.width:
        canvas.text((*canvas.cells("…")[:1], *text[len(text) - canvas.width + 1 :]))
        return
    name = canvas.cells(label)
    room = min(len(name), canvas.width - len(text) - len(rest) - 1)
    if not name:
        canvas.text((*text, *rest), align="center")
    elif room >= min(len(name), 3):
        canvas.area(width=room).text(name, ellipsis=True)
        canvas.text(
            (":", *" " * (room + len(text) + len(rest) + 2 <= canvas.width), *text, *rest), room
        )
    else:
        canvas.text((*text, *rest))

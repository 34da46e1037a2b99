"""Text from one knob: a ribbon of characters and commands slides under a pair of brackets."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lcdui import Canvas, Event, Press, Turn
from lcdui.toolkit import Cell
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

SHOW, HIDE, BACK = "Show", "Hide", "Back"
LETTERS = "abcdefghijklmnopqrstuvwxyz"
# Del and OK come again before each group, so that they are never far away.
_GROUPS = (LETTERS + " ", DIGITS + ".-_@!?,:;'\"#$%&*+/=()<>[]{}\\^`|~", LETTERS.upper() + " ")


class Rules(NamedTuple):
    min_length: int
    max_length: int
    alphabet: str | None = None
    masked: bool = False


class Speller(Editor[str]):
    def __init__(
        self,
        label: str,
        value: Callable[[], str],
        rules: Rules,
        accept: Callable[[str], None],
        cancel: Callable[[], None],
    ) -> None:
        super().__init__(label, accept, cancel)
        self._value, self._rules = value, rules
        self._draft: str | None = None  # Until a character is added or deleted, it follows.
        self._added, self._is_revealed = 0, False
        self._ribbon = self._make_ribbon()
        self._place = self._ribbon.index(OK) if value() else self._first_character()

    @property
    def _text(self) -> str:
        return self._value() if self._draft is None else self._draft

    @property
    def selected(self) -> str:
        return self._word(self._ribbon[self._place])

    def _word(self, entry: str) -> str:
        return HIDE if entry == SHOW and self._is_revealed else entry

    def _make_ribbon(self) -> list[str]:
        alphabet = self._rules.alphabet
        groups = _GROUPS if alphabet is None else [alphabet]
        entries = (entry for group in groups for entry in (DELETE, OK, *group))
        return [CANCEL, *entries, *self._ways_to_reveal()]

    def _ways_to_reveal(self) -> list[str]:
        return [SHOW] if self._rules.masked else []

    def _first_character(self) -> int:
        return next(place for place, entry in enumerate(self._ribbon) if len(entry) == 1)

    def _can_delete(self) -> bool:
        return bool(self._text)

    def _entries_for(self, text: str) -> list[str]:
        """What to press in order to end with this text."""
        least, most, now = self._rules.min_length, self._rules.max_length, self._text
        if not least <= len(text) <= most:
            raise ValueError(f"the editor takes {least} to {most} characters, not {len(text)}")
        kept = max(size for size in range(len(text) + 1) if now.startswith(text[:size]))
        ending = [OK] if OK in self._make_ribbon() else []  # A lock's pad has none.
        return [*[DELETE] * (len(now) - kept), *text[kept:], *ending]

    def _leads_to(self, entry: str, wanted: str) -> bool:
        """Whether pressing this entry opens a ribbon on the way to that one."""
        return False

    def _edit(self, event: Event) -> bool:
        if isinstance(event, Turn):
            distance = event.distance(min(len(self._rules.alphabet or ""), len(self._ribbon)))
            self._place = (self._place + distance) % len(self._ribbon)
        elif isinstance(event, Press):
            self._take(self._ribbon[self._place])
        elif event == ACCEPT_KEY:
            self._finish()
        elif event in DELETE_KEYS:
            self._take(DELETE)
        elif typed := typed_character(event):
            alphabet = self._rules.alphabet
            for character in (typed, typed.swapcase()):
                if alphabet is None or character in alphabet:
                    self._add(character, by_key=True)
                    break
        return True

    def _take(self, entry: str) -> None:
        if entry == CANCEL:
            self._cancel()
        elif entry == OK:
            self._finish()
        elif entry == DELETE:
            self._draft = self._text[:-1]
            self._added = max(0, self._added - 1)
        elif entry == SHOW:
            self._is_revealed = not self._is_revealed
        else:
            self._add(entry, by_key=False)

    def _add(self, character: str, *, by_key: bool) -> None:
        if len(self._text) < self._rules.max_length:
            self._draft = self._text + character
            self._added += 1
        else:
            self.app.toast(self.translated("At most {count}").format(count=self._rules.max_length))
        if by_key or len(self._text) == self._rules.max_length:  # Enter, after typing, accepts.
            self._place = self._ribbon.index(OK)

    def _finish(self) -> None:
        if len(self._text) < self._rules.min_length:
            self.app.toast(self.translated("At least {count}").format(count=self._rules.min_length))
        else:
            self._accept(self._text)

    def _entered(self) -> str:
        """What was there before this edit is never revealed: it may be someone else's secret."""
        secret = (len(self._text) - self._added * self._is_revealed) * self._rules.masked
        return "*" * secret + self._text[secret:]

    def _still_to_come(self) -> str:
        return "_" * (len(self._text) < self._rules.max_length)

    def _shown(self, entry: str) -> str:
        return entry.replace(" ", "␣") if len(entry) == 1 else self.translated(self._word(entry))

    def render(self, canvas: Canvas) -> None:
        body = below_title(canvas, self._label)
        label = self._label if body is canvas else ""
        body = above_help(body, self)
        chosen = canvas.cells(f"[{self._shown(self.selected)}]")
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
            cells = canvas.cells(self._shown(entry))
            canvas.text(cells if right + len(cells) <= canvas.width else "", right)
            right += len(cells) + 1
        for entry in others[::-1][: len(others) // 2][: canvas.width]:
            cells = canvas.cells(self._shown(entry))
            canvas.text(cells if len(cells) <= left else "", left - len(cells))
            left -= len(cells) + 1


class PinPad(Speller):
    """It starts empty, and goes back to 0 after each digit so that none stays in sight."""

    def __init__(
        self, label: str, length: int, accept: Callable[[str], None], cancel: Callable[[], None]
    ) -> None:
        super().__init__(label, str, Rules(length, length, DIGITS, masked=True), accept, cancel)

    def _ways_to_reveal(self) -> list[str]:
        return []

    def _add(self, character: str, *, by_key: bool) -> None:
        self._place = self._first_character()
        super()._add(character, by_key=False)

    def _still_to_come(self) -> str:
        return "_" * (self._rules.max_length - len(self._text))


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

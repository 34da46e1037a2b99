"""The editor of a value that is a row of numbers: turn one, and press for the next."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lcdui._compositor.canvas import Canvas
from lcdui._input.events import Event, Press, Turn
from lcdui.widgets._menu.editor import (
    ACCEPT_KEY,
    CANCEL,
    DELETE_KEYS,
    DIGITS,
    OK,
    Editor,
    above_help,
    below_title,
    typed_character,
)
from lcdui.widgets._menu.question import Question

Numbers = Sequence[int]


@dataclass(frozen=True)
class Field:
    name: str
    limits: Callable[[Numbers], tuple[int, int]]  # Given the fields before it.
    digits: int = 2
    padded: bool = True
    wraps: bool = True


class FieldEditor(Editor[Numbers]):
    def __init__(
        self,
        label: str,
        fields: Sequence[Field],
        separator: str,
        numbers: Numbers,
        accept: Callable[[Numbers], None],
        cancel: Callable[[], None],
    ) -> None:
        super().__init__(label, accept, cancel)
        self._fields, self._separator = fields, separator
        self._wished = list(numbers)  # Unclamped, so that the 31st survives a turn past February.
        self._place = 0
        self._typed = ""
        self._moved_on = False  # A full field was left by itself, so a separator is not a skip.
        self._review: Question | None = None

    @property
    def selected(self) -> str | None:
        return self._review.selected if self._review else None

    def _numbers(self) -> list[int]:
        numbers: list[int] = []
        for field, wished in zip(self._fields, self._wished, strict=True):
            low, high = field.limits(numbers)
            numbers.append(max(low, min(high, wished)))
        return numbers

    def _limits(self) -> tuple[int, int]:
        return self._fields[self._place].limits(self._numbers()[: self._place])

    def _can_delete(self) -> bool:
        return bool(self._typed or self._place)

    def _edit(self, event: Event) -> bool:
        character = typed_character(event)
        moved_on, self._moved_on = self._moved_on, False
        if event in DELETE_KEYS:
            if self._typed:
                self._typed = self._typed[:-1]
            else:
                self._go_to(self._place if self._review else max(0, self._place - 1))
        elif self._review:
            self._review.handle(event)
        elif event == ACCEPT_KEY:
            if self._take_typed():
                self._accept(self._numbers())
        elif isinstance(event, Turn):
            self._turn(event)
        elif character and character in DIGITS:
            self._type(character)
        elif isinstance(event, Press) or (character in (*".:-/ ",) and not moved_on):
            self._advance()
        return True

    def _turn(self, turn: Turn) -> None:
        low, high = self._limits()
        number, self._typed = self._numbers()[self._place], ""
        if self._fields[self._place].wraps:
            number = low + (number - low + turn.amount(high - low)) % (high - low + 1)
        else:
            number = max(low, min(high, number + turn.amount()))
        self._wished[self._place] = number

    def _type(self, digit: str) -> None:
        self._typed += digit
        is_full = len(self._typed) == self._fields[self._place].digits
        if is_full or int(self._typed) * 10 > self._limits()[1]:
            self._moved_on = self._advance()

    def _take_typed(self) -> bool:
        """Returns False, and says why, if what was typed does not fit."""
        typed, self._typed = self._typed, ""
        low, high = self._limits()
        if typed and not low <= int(typed) <= high:
            self.app.toast(f"{low} to {high}")
            return False
        if typed:
            self._wished[self._place] = int(typed)
        return True

    def _advance(self) -> bool:
        if not self._take_typed():
            return False
        if self._place + 1 < len(self._fields):
            self._place += 1
        else:
            buttons = {
                OK: lambda: self._accept(self._numbers()),
                "Edit": lambda: self._go_to(0),
                CANCEL: self._cancel,
            }
            self._review = Question(self._label, self._separator.join(self._texts()), buttons)
        return True

    def _go_to(self, place: int) -> None:
        self._place, self._review = place, None

    def _texts(self) -> list[str]:
        pairs = zip(self._fields, self._numbers(), strict=True)
        return [str(number).zfill(field.digits * field.padded) for field, number in pairs]

    def render(self, canvas: Canvas) -> None:
        if self._review:
            self._review.render(canvas)
            return
        name = self._fields[self._place].name
        if (body := below_title(canvas, self._label)) is not canvas:
            body = above_help(body, "Hold to cancel")
            body.text(self._line(canvas.width), align="center")
            body.text(name, row=1, align="center")
        elif canvas.height > 1:
            fits = len(canvas.cells(self._label)) + len(name) < canvas.width
            canvas.text(name if fits else "", align="right")
            canvas.text(self._label, ellipsis=True)
            canvas.text(self._line(canvas.width), row=1, align="center")
        else:
            line = self._line(canvas.width)
            canvas.text(line, align="right")
            if (room := canvas.width - len(line) - 1) > 1:
                canvas.area(width=room).text(self._label, ellipsis=True)

    def _line(self, width: int) -> str:
        """As much as fits around the field in brackets."""
        texts, place, separator = self._texts(), self._place, self._separator
        typed = self._typed and self._typed.ljust(self._fields[place].digits, "_")
        field = f"[{typed or texts[place]}]"
        before = [text + separator for text in texts[:place]]
        after = [separator + text for text in texts[place + 1 :]]
        whole = "".join([*before, field, *after])
        tight = whole.replace(f"{separator}[", "[").replace(f"]{separator}", "]")
        if len(whole) > width >= len(tight):  # The brackets can stand for the separators.
            return tight
        while len(line := "".join([*before, field, *after])) > width and (before or after):
            if len(before) > len(after):
                del before[0]
            else:
                del after[-1]
        return line

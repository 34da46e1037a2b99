"""The editor of a value that is a row of numbers: turn one, and press for the next."""

from collections.abc import Callable, Sequence
from itertools import chain
from operator import add
from typing import NamedTuple

from lcdui import Canvas, Event, Press, Turn, Widget
from lcdui.toolkit import Cell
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


class Field(NamedTuple):
    name: str
    limits: Callable[[Numbers], tuple[int, int]]  # Given the fields before it.
    digits: int = 2
    padded: bool = True
    wraps: bool = True
    words: Sequence[str] = ()  # They stand for 1, 2 and so on, and follow a space.


class _Untranslated(str):
    """Tells a word that has no translation from one that an app translates as itself."""


def _word(template: str) -> str:
    return template.format(time="").strip()


def translated_word(owner: Widget, template: str) -> str:
    """The word of "{time} AM". A plain "AM" may be a radio's band, so only an app translates it."""
    own = owner.translated(_Untranslated(_word(template)), built_in=False)
    return _word(owner.translated(template)) if isinstance(own, _Untranslated) else own


class FieldEditor(Editor[Numbers]):
    def __init__(
        self,
        label: str,
        fields: Sequence[Field],
        separator: str,
        value: Callable[[], Numbers],
        accept: Callable[[Numbers], None],
        cancel: Callable[[], None],
    ) -> None:
        super().__init__(label, accept, cancel)
        self._fields, self._separator = fields, separator
        self._value = value
        # The fields that have been changed. Unclamped, so the 31st survives a turn past February.
        self._wished: dict[int, int] = {}
        self._place = 0
        self._typed = ""
        self._moved_on = False  # A full field was left by itself, so a separator is not a skip.
        self._review: Question | None = None

    @property
    def selected(self) -> str | None:
        return self._review.selected if self._review else None

    def _numbers(self) -> list[int]:
        numbers: list[int] = []
        for place, (field, number) in enumerate(zip(self._fields, self._value(), strict=False)):
            low, high = field.limits(numbers)
            numbers.append(max(low, min(high, self._wished.get(place, number))))
        return numbers

    def _limits(self) -> tuple[int, int]:
        return self._fields[self._place].limits(self._numbers()[: self._place])

    def _initials(self) -> dict[str, int]:
        """The letter that types each word: the English, and the translated if they all differ."""
        words = self._fields[self._place].words
        english, translated = (
            {word[0].upper(): number for number, word in enumerate(each, 1)}
            for each in (map(_word, words), (translated_word(self, word) for word in words))
        )
        return english | translated if len(translated) == len(words) else english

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
        elif number := self._initials().get(character.upper()):
            self._type(str(number))
        elif isinstance(event, Press) or (character in (*".:-/ ",) and not moved_on):
            self._advance()
        return True

    def _turn(self, turn: Turn) -> None:
        low, high = self._limits()
        number, self._typed = self._numbers()[self._place], ""
        if self._fields[self._place].wraps or turn.wrap:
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
            self.app.toast(self.translated("{low} to {high}").format(low=low, high=high))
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
            self._review = Question(self._label, "", buttons)
        return True

    def _go_to(self, place: int) -> None:
        self._place, self._review = place, None

    def _texts(self) -> list[str]:
        pairs = zip(self._fields, self._numbers(), strict=True)
        return [
            translated_word(self, field.words[number - 1])
            if field.words
            else str(number).zfill(field.digits * field.padded)
            for field, number in pairs
        ]

    def _gaps(self) -> list[str]:
        """What comes before each field."""
        return ["", *(" " if field.words else self._separator for field in self._fields[1:])]

    def _field_name(self) -> str:
        name = self.translated(self._fields[self._place].name)
        return name.format(number=self._place + 1, count=len(self._fields))

    def render(self, canvas: Canvas) -> None:
        if self._review:
            self._review.text = "".join(map(add, self._gaps(), self._texts()))
            self._review.render(canvas)
            return
        name = canvas.cells(self._field_name())
        if (body := below_title(canvas, self._label)) is not canvas:
            body = above_help(body, self)
            body.text(self._line(canvas), align="center")
            body.text(name, row=1, align="center")
        elif canvas.height > 1:
            fits = len(canvas.cells(self._label)) + len(name) < canvas.width
            canvas.text(name if fits else "", align="right")
            canvas.text(self._label, ellipsis=True)
            canvas.text(self._line(canvas), row=1, align="center")
        else:
            line = self._line(canvas)
            canvas.text(line, align="right")
            if (room := canvas.width - len(line) - 1) > 1:
                canvas.area(width=room).text(self._label, ellipsis=True)

    def _line(self, canvas: Canvas) -> Sequence[Cell]:
        """As much as fits around the field in brackets."""
        # Each part becomes cells alone, or a Hebrew word would reverse the order of the fields.
        texts, gaps = (list(map(canvas.cells, each)) for each in (self._texts(), self._gaps()))
        place = self._place
        typed = self._typed and self._typed.ljust(self._fields[place].digits, "_")
        field = (*canvas.cells("["), *(canvas.cells(typed) or texts[place]), *canvas.cells("]"))
        before = list(map(add, texts[:place], gaps[1:]))
        after = list(map(add, gaps[place + 1 :], texts[place + 1 :]))
        # The brackets can stand for the separators.
        tight = (*[*chain(*before)][:-1], *field, *[*chain(*after)][1:])
        while len(line := tuple(chain(*before, field, *after))) > canvas.width:
            if len(tight) <= canvas.width or not (before or after):
                return tight if len(tight) <= canvas.width else line
            if len(before) > len(after):
                del before[0]
            else:
                del after[-1]
        return line

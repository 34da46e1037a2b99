"""The kinds of `Choice` and `MultiChoice`: values that are picked from a list."""

import json
import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Any, TypeVar, cast

from lcdui import Feed
from lcdui.toolkit import phrase, suggest
from lcdui.widgets._menu.kind import FIRST, Kind, quoted
from lcdui.widgets._menu.quick import Quick, varies

T = TypeVar("T")
# Not Iterable: a mapping is one too, and a type checker could not tell its labels from its values.
Options = Sequence[T] | Mapping[str, T]
VaryingOptions = Options[T] | Feed[Any] | Callable[[], Options[T]]


def labelled(options: Options[T], owner: str, *, may_be_empty: bool = False) -> list[tuple[str, T]]:
    """Each option with its label: the mapping's key, or else its own text."""
    if isinstance(options, str):
        raise TypeError(f"the options of {owner!r} are a list, not the text {options!r}")
    if not isinstance(options, Iterable):
        raise TypeError(f"the options of {owner!r} are a list or a mapping, not {options!r}")
    pairs = options.items() if isinstance(options, Mapping) else ((v, v) for v in options)
    if (found := [(str(label), value) for label, value in pairs]) or may_be_empty:
        return found
    raise ValueError(f"{owner!r} has no options; give at least one")


def _words(text: str) -> list[str]:
    return [part.strip() for part in text.split(",") if part.strip()]


def as_list(value: object) -> list[Any]:
    """A list from a remote: JSON, or words with commas between them."""
    if isinstance(value, str) and not value.lstrip().startswith("["):
        return _words(value)
    with suppress(ValueError, RecursionError):
        if isinstance(value := json.loads(value) if isinstance(value, str) else value, list):
            return value
    raise ValueError(phrase("give a list, as JSON or with commas between its words"))


def _stored_form(label: str, value: object) -> object:
    """The value itself if JSON can hold it, so that its label may change."""
    is_finite = type(value) is float and math.isfinite(value)
    return value if value is None or is_finite or type(value) in (str, int, bool) else label


def _first_places(keys: Iterable[Hashable]) -> dict[Hashable, int]:
    places: dict[Hashable, int] = {}
    for place, key in enumerate(keys):
        with suppress(TypeError):  # It cannot be hashed.
            places.setdefault(key, place)
    return places


class OptionList:
    """It never changes, so a thread may replace it while a frame is being painted from it."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        self.pairs = pairs

    def __len__(self) -> int:
        return len(self.pairs)

    def __getitem__(self, place: int) -> Any:
        return self.pairs[place][1]

    @cached_property
    def forms(self) -> list[Any]:
        return [_stored_form(*pair) for pair in self.pairs]

    def place_of(self, wanted: object) -> int | None:
        with suppress(TypeError):
            place = self._by_value.get(wanted)
            if place is not None or len(self._by_value) == len(self):
                return place
        return next((n for n, (_, each) in enumerate(self.pairs) if each == wanted), None)

    def place_of_form(self, stored: object) -> int | None:
        return self._by_form.get(stored) if isinstance(stored, str | int | float | None) else None

    def place_of_spelling(self, text: str) -> int | None:
        return self._by_spelling.get(text)

    def form_of(self, value: object, place: int | None) -> object:
        return _stored_form(str(value) if place is None else self.pairs[place][0], value)

    def misfit(self, wanted: object) -> ValueError:
        forms = map(str, self.forms[:20])
        advice = suggest(str(wanted)[:100], forms) if self else phrase("there are none")
        reason = phrase("{value} is not an option; {advice}", value=quoted(wanted), advice=advice)
        return ValueError(reason)

    @cached_property
    def _by_value(self) -> dict[Hashable, int]:
        return _first_places(value for _, value in self.pairs)

    @cached_property
    def _by_form(self) -> dict[Hashable, int]:
        return _first_places(self.forms)

    @cached_property
    def _by_spelling(self) -> dict[Hashable, int]:
        return _first_places(map(json.dumps, self.forms)) | _first_places(map(str, self.forms))


def quick_options(given: Any, label: str, *, may_be_empty: bool) -> Quick[OptionList]:
    if isinstance(given, type) and isinstance(given, Iterable):  # An Enum can be called too.
        given = list(given)
    pairs = partial(labelled, owner=label, may_be_empty=may_be_empty or varies(given))
    return Quick(given, lambda options: OptionList(pairs(options)), f"the options of {label!r}")


class OptionsKind(Kind[T]):
    _moves_for_good = False  # What the person chose is kept, although another value stands for it.

    def __init__(self, given: Any, label: str) -> None:
        self.choices = quick_options(given, label, may_be_empty=False)
        self._moves = self.choices.varies

    @property
    def options(self) -> OptionList:
        return self.choices.ask(self._owner) or OptionList([])

    def find(self, options: OptionList, value: object) -> int | None:
        return options.place_of(value)

    def label_of(self, label: str) -> str:
        return self._owner.translated(label, built_in=False)

    def described(self) -> dict[str, Any]:
        options = self.options
        pairs = zip(options.forms, options.pairs, strict=True)
        return {"options": [{"value": f, "label": self.label_of(pair[0])} for f, pair in pairs]}

    def _limits(self) -> list[Quick[OptionList]]:
        return [self.choices]

    def _restored(self, stored: Any) -> T:
        """An option that is away may come back, as on a stick that is mounted late."""
        if not self._moves:
            return self._each(stored, OptionList.place_of_form)
        fitted = self._nearest(stored)
        return fitted if self.stored(fitted) == stored else cast(T, stored)

    def checked(self, value: Any) -> T:
        return self._each(value, self.find)

    def _each(self, value: Any, find: Callable[[OptionList, Any], int | None]) -> T:
        """The option or options that `find` finds. Raises ValueError if one is missing."""
        raise NotImplementedError

    def _typed_finder(self) -> Callable[[OptionList, Any], int | None]:
        """An option by its stored form, by that as text, or by its label in any language."""
        labels: dict[Hashable, int] = {}

        def find(options: OptionList, typed: Any) -> int | None:
            place = options.place_of_form(typed)
            if place is None or isinstance(typed, bool) != isinstance(options.forms[place], bool):
                place = options.place_of_spelling(str(typed))
            if place is None and not labels:
                labels.update(_first_places(label.lower() for label, _ in options.pairs))
                labels.update(_first_places(self.label_of(p[0]).lower() for p in options.pairs))
            return labels.get(str(typed).lower()) if place is None else place

        return find


def _still_there(options: OptionList, wanted: object) -> int | None:
    place = options.place_of(wanted)
    return options.place_of_form(wanted) if place is None else place


def _as_reported(options: OptionList, reading: object) -> int | None:
    place = _still_there(options, reading)
    return options.place_of_spelling(reading) if place is None and type(reading) is str else place


class ChoiceKind(OptionsKind[T]):
    type = "choice"
    hint = 0  # The place last looked at. It tells equal options apart, and outlives its option.
    _substitute: tuple[T, T] | None = None  # A chosen option that is away, and what stands for it.

    def find(self, options: OptionList, value: object) -> int | None:
        if (hint := self.hint) < len(options) and options[hint] == value:
            return hint
        if (place := options.place_of(value)) is not None:
            self.hint = place
        return place

    def stored(self, value: T) -> Any:
        options = self.options
        return options.form_of(value, self.find(options, value))

    def text(self, value: T) -> str:
        if (place := self.find(options := self.options, value)) is None:
            return "-" if value is None else str(value)
        return self.label_of(options.pairs[place][0])

    def parsed(self, typed: Any) -> T:
        return self._each(typed, self._typed_finder())

    def reported(self, reading: Any) -> T:
        place = _as_reported(options := self.options, reading)
        return cast(T, reading if place is None else options[place])

    def _each(self, value: Any, find: Callable[[OptionList, Any], int | None]) -> T:
        if (place := find(options := self.options, value)) is None:
            raise options.misfit(value)
        return cast(T, options[place])

    def _nearest(self, value: Any) -> T:
        """If it has gone, the option that has taken its place. With none at all, it waits."""
        if not (options := self.options):
            return cast(T, None if value is FIRST else value)
        if value is FIRST:
            return cast(T, options[0])
        if (place := self.find(options, value)) is None:
            place = options.place_of_form(value)
        self.hint = place = min(self.hint, len(options) - 1) if place is None else place
        return cast(T, options[place])

    def _fitted(self, held: T) -> T:
        """One substitute stays, or it would follow the knob while an edit is still a draft."""
        options = self.options
        if self.find(options, held) is not None or options.place_of_form(held) is not None:
            self._substitute = None
            return self._nearest(held)
        away, before = self._substitute or (held, held)
        self._substitute = held, (fitted := self._nearest(before if away == held else held))
        return fitted

    def _copied(self, value: T) -> T:
        return value


def listed(value: Any) -> list[Any]:
    if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
        raise ValueError(f"{value!r} is not a list of options")
    return list(value)


class MultiChoiceKind(OptionsKind[list[T]]):
    type = "multichoice"

    def stored(self, value: list[T]) -> Any:
        options = self.options
        return [options.form_of(each, options.place_of(each)) for each in value]

    def text(self, value: list[T]) -> str:
        return f"{len(value)}/{len(self.options)}"

    def parsed(self, typed: Any) -> list[T]:
        return self._each(as_list(typed), self._typed_finder())

    def reported(self, reading: Any) -> list[T]:
        return self._nearest(_words(reading) if isinstance(reading, str) else reading, _as_reported)

    def _each(self, value: Any, find: Callable[[OptionList, Any], int | None]) -> list[T]:
        options, places = self.options, set()
        for each in listed(value):
            if (place := find(options, each)) is None:
                raise options.misfit(each)
            places.add(place)
        return [options[place] for place in sorted(places)]

    def _nearest(
        self, value: Any, find: Callable[[OptionList, Any], int | None] = _still_there
    ) -> list[T]:
        if not (options := self.options):
            return listed(value)
        places = {place for each in listed(value) if (place := find(options, each)) is not None}
        return [options[place] for place in sorted(places)]

    def _copied(self, value: list[T]) -> list[T]:
        return list(value)

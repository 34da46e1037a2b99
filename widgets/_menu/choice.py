import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar, Unpack

from lcdui._errors import suggest
from lcdui._input.events import Turn
from lcdui.widgets._menu.setting import SettingOptions
from lcdui.widgets._menu.stepped import Stepped

T = TypeVar("T")
# Not Iterable: a mapping is one too, and a type checker could not tell its labels from its values.
Options = Sequence[T] | Mapping[str, T]
_FIRST: Any = object()


def labelled(options: Options[T], owner: str) -> list[tuple[str, T]]:
    """Each option with its label: the mapping's key, or else its own text."""
    if isinstance(options, str):
        raise TypeError(f"the options of {owner!r} are a list, not the text {options!r}")
    if not isinstance(options, Iterable):
        raise TypeError(f"the options of {owner!r} are a list or a mapping, not {options!r}")
    pairs = options.items() if isinstance(options, Mapping) else ((v, v) for v in options)
    if found := [(str(label), value) for label, value in pairs]:
        return found
    raise ValueError(f"{owner!r} has no options; give at least one")


def index_of(value: object, options: Sequence[tuple[str, Any]]) -> int:
    for index, (_, option) in enumerate(options):
        if option == value:
            return index
    names = [str(option) for _, option in options[:20]]
    raise ValueError(f"{value!r} is not an option; {suggest(str(value), names)}")


def stored_form(label: str, value: object) -> object:
    """The value itself if JSON can hold it, so that its label may change."""
    is_finite = type(value) is float and math.isfinite(value)
    return value if value is None or is_finite or type(value) in (str, int, bool) else label


def from_stored(stored: object, options: Sequence[tuple[str, T]]) -> T:
    forms = [(label, stored_form(label, value)) for label, value in options]
    return options[index_of(stored, forms)][1]


class Choice(Stepped[T]):
    """One of several options: a list of values, or a mapping from labels to values."""

    def __init__(
        self,
        label: str,
        options: Options[T],
        value: T = _FIRST,
        *,
        live: bool = False,
        **rest: Unpack[SettingOptions],
    ) -> None:
        self._options = labelled(options, label)
        self._hint = 0  # Where the last search ended, so that a long list costs no more.
        super().__init__(
            label, self._options[0][1] if value is _FIRST else value, live=live, **rest
        )

    def _index(self, value: Any) -> int:
        index = self._hint
        if self._options[index][1] != value:
            index = self._hint = index_of(value, self._options)
        return index

    def _checked(self, value: Any) -> T:
        return self._options[self._index(value)][1]

    def _text(self, value: T) -> str:
        return self._options[self._index(value)][0]

    def _turned(self, value: T, turn: Turn) -> T:
        last = len(self._options) - 1
        index = self._hint = max(0, min(last, self._index(value) + turn.distance(last)))
        return self._options[index][1]

    def _to_json(self, value: T) -> Any:
        return stored_form(self._text(value), value)

    def _from_json(self, stored: Any) -> T:
        return from_stored(stored, self._options)

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar, Unpack

from lcdui._errors import suggest
from lcdui._input.events import Turn
from lcdui.widgets._menu.setting import SettingOptions, Stepped

T = TypeVar("T")
_FIRST: Any = object()


def labelled(options: Iterable[T] | Mapping[str, T], owner: str) -> list[tuple[str, T]]:
    """Each option with its label: the mapping's key, or else its own text."""
    if isinstance(options, str):
        raise TypeError(f"the options of {owner!r} are a list, not the text {options!r}")
    if isinstance(options, Mapping):
        return [(str(label), value) for label, value in options.items()]
    return [(str(value), value) for value in options]


class Choice(Stepped[T]):
    """One of several options: a list of values, or a mapping from labels to values."""

    def __init__(
        self,
        label: str,
        options: Iterable[T] | Mapping[str, T],
        value: T = _FIRST,
        *,
        live: bool = False,
        **rest: Unpack[SettingOptions],
    ) -> None:
        self._options = labelled(options, label)
        if not self._options:
            raise ValueError(f"{label!r} has no options; give at least one")
        self._hint = 0  # Where the last search ended, so that a long list costs no more.
        super().__init__(
            label, self._options[0][1] if value is _FIRST else value, live=live, **rest
        )

    def _index(self, value: Any) -> int:
        if self._options[self._hint][1] != value:
            found = (n for n, (_, option) in enumerate(self._options) if option == value)
            if (index := next(found, None)) is None:
                names = [str(option) for _, option in self._options[:20]]
                raise ValueError(f"{value!r} is not an option; {suggest(str(value), names)}")
            self._hint = index
        return self._hint

    def _checked(self, value: Any) -> T:
        return self._options[self._index(value)][1]

    def _text(self, value: T) -> str:
        return self._options[self._index(value)][0]

    def _turned(self, value: T, turn: Turn) -> T:
        last = len(self._options) - 1
        self._hint = max(0, min(last, self._index(value) + turn.distance(last)))
        return self._options[self._hint][1]

    def _to_json(self, value: T) -> Any:
        """The value itself if JSON can hold it, so that its label may change."""
        is_plain = value is None or type(value) in (str, int, float, bool)
        return value if is_plain else self._text(value)

    def _from_json(self, stored: Any) -> T:
        for label, value in self._options:
            if value == stored or (label == stored and self._to_json(value) == stored):
                return value
        return self._checked(stored)

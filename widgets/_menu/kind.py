"""What a sort of value is. The editor, the settings file, menu files and remotes all ask it."""

from collections.abc import Sequence
from copy import deepcopy
from typing import Any, Generic, TypeVar, cast

from lcdui import Widget
from lcdui.toolkit import phrase
from lcdui.widgets._menu.quick import Quick

T = TypeVar("T")

FIRST: Any = object()  # As a default: the lowest number, or the first option.
MUST_BE_TEXT = phrase("it must be text")
_UNCHANGING = (int, float, str)
_LONGEST_QUOTE = 100


def quoted(value: object) -> str:
    """What somebody has given, for a refusal."""
    is_empty = isinstance(value, str) and not value
    return phrase("an empty field") if is_empty else repr(value)[:_LONGEST_QUOTE]


def out_of_range(value: object, low: object, high: object) -> ValueError:
    return ValueError(
        phrase("{value} is not from {low} to {high}", value=value, low=low, high=high)
    )


class Kind(Generic[T]):
    """Write `checked`, and `stored` too unless JSON can hold the value as it is.

    Each method that is given a value that does not fit raises ValueError, saying what would.
    """

    type = "text"  # Which control a remote shows.
    is_secret = False

    _owner = Widget()  # Its setting, for the language of its words.
    _moves = False  # Its limits can change. A value that no longer fits then goes to one that does.
    _moves_for_good = True  # The value that it goes to is stored.

    def checked(self, value: Any) -> T:
        """The value in its proper form, given that or its stored form."""
        raise NotImplementedError

    def stored(self, value: T) -> Any:
        """The value as JSON, for the settings file and for remotes."""
        return value

    def text(self, value: T) -> str:
        """The value as it shows."""
        return str(self.stored(value))

    def parsed(self, typed: Any) -> T:
        """The value for what a person has typed, or a remote has sent as text or JSON."""
        if not isinstance(typed, str) and self.type != "text":
            raise ValueError(MUST_BE_TEXT)
        if isinstance(typed, str) and not typed.isprintable():  # Nobody could have typed it.
            raise ValueError(phrase("it has a character that cannot be printed"))
        return self.checked(typed)

    def reported(self, reading: Any) -> T:
        """The value for what a `source` says, which may lie beyond the limits."""
        return self.checked(reading)

    def described(self) -> dict[str, Any]:
        """What a remote is told beside `type` and the value. The editor of text keeps to it too."""
        return {"min_length": 0, "max_length": 32, "alphabet": None} if self.type == "text" else {}

    def _limits(self) -> Sequence[Quick[Any]]:
        return ()

    def _secrets(self, value: Any) -> list[str]:
        """The texts by which an error could give away a value, or what was typed for one."""
        if not self.is_secret:
            return []
        return [value] if isinstance(value, str) else [str(value), str(self.stored(value))]

    def _restored(self, stored: Any) -> T:
        return self._nearest(stored) if self._moves else self.checked(stored)

    def _nearest(self, value: Any) -> T:
        """What fits the present limits best, given a value, a stored form or FIRST."""
        return self.checked(value)

    def _fitted(self, held: T) -> T:
        """What stands for a value now that the limits may have moved."""
        return self._nearest(held)

    def _copied(self, value: T) -> T:
        """For a caller to keep. Changing it in place must not change the setting."""
        return value if isinstance(value, _UNCHANGING) else deepcopy(value)


class OfKind(Generic[T]):
    """An attribute of a setting that is really that of its kind."""

    def __set_name__(self, owner: object, name: str) -> None:
        self._name = name

    def __get__(self, setting: Any, owner: object = None) -> T:
        return cast(T, self if setting is None else self._home(setting)[self._name])

    def __set__(self, setting: Any, value: T) -> None:
        self._home(setting)[self._name] = value

    def _home(self, setting: Any) -> dict[str, Any]:
        """A subclass may use it before `__init__` has made the kind."""
        return cast(dict[str, Any], vars(getattr(setting, "_kind", setting)))

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain
from types import MappingProxyType
from typing import Any, TypeVar, Unpack, cast

from lcdui import Event, Press, Turn, Widget
from lcdui.toolkit import suggest
from lcdui.widgets._menu.editor import CANCEL
from lcdui.widgets._menu.menu import Menu
from lcdui.widgets._menu.prompt import edit_on_a_page
from lcdui.widgets._menu.quick import Quick
from lcdui.widgets._menu.setting import FIRST, Setting, SettingOptions
from lcdui.widgets._menu.stepped import Stepped
from lcdui.widgets._menu.verbatim import VerbatimButton

T = TypeVar("T")
# Not Iterable: a mapping is one too, and a type checker could not tell its labels from its values.
Options = Sequence[T] | Mapping[str, T]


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


def stored_form(label: str, value: object) -> object:
    """The value itself if JSON can hold it, so that its label may change."""
    is_finite = type(value) is float and math.isfinite(value)
    return value if value is None or is_finite or type(value) in (str, int, bool) else label


def _listed(options: Any) -> Any:
    """An Enum can be called too, but it is a list."""
    return list(options) if isinstance(options, type) and isinstance(options, Iterable) else options


class WithOptions(Setting[Any]):
    """What `Choice` and `MultiChoice` share: options that may be a function, or be assigned."""

    _hint = 0  # Where the last search ended, so that a long list costs no more.

    def _take_options(self, label: str, options: object) -> None:
        options = _listed(options)
        read = partial(labelled, owner=label, may_be_empty=callable(options))
        self._choices = Quick(options, read, f"the options of {label!r}")
        self._limits_move = self._choices.varies

    @property
    def options(self) -> Mapping[str, Any]:
        """Each option by its label. Assign a list, a mapping or a quick function."""
        return MappingProxyType(dict(self._options))

    @options.setter
    def options(self, options: Options[Any] | Callable[[], Options[Any]]) -> None:
        read = partial(labelled, owner=self.label, may_be_empty=True)
        self._move_limits(
            "_choices", Quick(_listed(options), read, f"the options of {self.label!r}")
        )
        self._decoded = None  # A stored value that did not fit may do so now.

    @property
    def _options(self) -> list[tuple[str, Any]]:
        return self._choices.ask(self) or []

    def _decode(self, stored: Any) -> Any:
        """An option that is away may come back, as on a stick that is mounted late."""
        fitted = super()._decode(stored)
        return stored if self._limits_move and self._to_json(fitted) != stored else fitted

    def _fitted(self, held: Any) -> Any:
        """What the person chose is kept, although another value stands for it."""
        return self._nearest(held)

    def _find(self, wanted: object, *, as_stored: bool = False) -> int | None:
        options = self._options
        for index in chain([self._hint] * (self._hint < len(options)), range(len(options))):
            if (stored_form(*options[index]) if as_stored else options[index][1]) == wanted:
                self._hint = index
                return index
        return None

    def _place(self, wanted: object, *, as_stored: bool = False) -> int:
        if (index := self._find(wanted, as_stored=as_stored)) is None:
            forms = (stored_form(*each) if as_stored else each[1] for each in self._options[:20])
            advice = suggest(str(wanted), map(str, forms)) if self._options else "there are none"
            raise ValueError(f"{wanted!r} is not an option; {advice}")
        return index

    def _still_there(self, wanted: object) -> int | None:
        index = self._find(wanted)
        return self._find(wanted, as_stored=True) if index is None else index

    def _stored_form(self, value: object) -> object:
        index = self._find(value)
        return stored_form(str(value) if index is None else self._options[index][0], value)


class Choice(Stepped[T], WithOptions):
    """One of several options: a list of values, or a mapping from labels to values.

    With `by_letter`, it is picked on a page: a first letter, then an option.
    """

    _substitute: tuple[T, T] | None = None  # A chosen option that is away, and what stands for it.

    def __init__(
        self,
        label: str,
        options: Options[T] | Callable[[], Options[T]],
        value: T = FIRST,
        *,
        live: bool = False,
        wrap: bool = False,
        by_letter: bool = False,
        **rest: Unpack[SettingOptions],
    ) -> None:
        self._take_options(label, options)
        self._by_letter = by_letter
        super().__init__(label, value, live=live, wrap=wrap, **rest)

    def activate(self) -> None:
        if not self._options:
            self.app.toast("Not available")
        elif self._by_letter:
            edit_on_a_page(self)
        else:
            super().activate()

    def _operate(self, event: Event) -> None:
        super()._operate(Turn(1, wrap=True) if isinstance(event, Press) else event)

    def _editor(self, accept: Callable[[T], None], cancel: Callable[[], None]) -> Widget:
        if not self._by_letter:
            return super()._editor(accept, cancel)

        def pick(option: T) -> None:
            if self._find(option) is None:  # It has gone since the page opened.
                self.app.toast("Not available")
            else:
                accept(option)

        rows = [
            VerbatimButton(self.translated(label, built_in=False), partial(pick, option))
            for label, option in self._options
        ]
        if (place := self._find(self.value)) is not None:
            rows[place]._is_current = True
        return Menu(*rows, title=self.label, back=CANCEL, by_letter=True)

    def _handle(self, handles: Any) -> Any:
        return handles.ChoiceHandle(self, "choice")

    def _checked(self, value: Any) -> T:
        return cast(T, self._options[self._place(value)][1])

    def _nearest(self, value: Any) -> T:
        """If it has gone, the option that has taken its place. With none at all, it waits."""
        if not (options := self._options):
            return cast(T, None if value is FIRST else value)
        index = 0 if value is FIRST else self._still_there(value)
        return cast(T, options[min(self._hint, len(options) - 1) if index is None else index][1])

    def _fitted(self, held: T) -> T:
        """One substitute stays, or it would follow the knob while an edit is still a draft."""
        if self._still_there(held) is not None:
            self._substitute = None
            return self._nearest(held)
        away, before = self._substitute or (held, held)
        self._substitute = held, (fitted := self._nearest(before if away == held else held))
        return fitted

    def _from_machine(self, reading: Any) -> T:
        index = self._still_there(reading)
        return cast(T, reading if index is None else self._options[index][1])

    def _text(self, value: T) -> str:
        if (index := self._find(value)) is None:
            return "-" if value is None else str(value)
        return self.translated(self._options[index][0], built_in=False)

    def _turned(self, value: T, turn: Turn) -> T:
        if not (options := self._options):
            return value
        last, index = len(options) - 1, self._find(value)
        wanted = 0 if index is None else index + turn.distance(last)
        self._hint = wanted % (last + 1) if self.wrap or turn.wrap else max(0, min(last, wanted))
        return cast(T, options[self._hint][1])

    def _to_json(self, value: T) -> Any:
        return self._stored_form(value)

    def _from_json(self, stored: Any) -> T:
        return cast(T, self._options[self._place(stored, as_stored=True)][1])

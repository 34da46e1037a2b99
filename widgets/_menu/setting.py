"""Items that hold a value: a row, an editor and a cell, with one gate for every writer."""

import logging
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Generic, Never, TypeVar

from lcdui import Canvas, Feed, LcduiError, Outcome, Widget
from lcdui.toolkit import describe, keep_secret, pass_gate, require_function, require_interval
from lcdui.widgets._clipping import LONGEST_LINE
from lcdui.widgets._menu.cell import Cell, TentativeCell
from lcdui.widgets._menu.formats import Format, checked_format, formatted
from lcdui.widgets._menu.item import Condition, Item, ItemOptions, require_key
from lcdui.widgets._menu.keeper import Keeper
from lcdui.widgets._menu.kind import FIRST, Kind
from lcdui.widgets._menu.quick import RECHECK, require_quick
from lcdui.widgets._menu.route import Route

if TYPE_CHECKING:
    from lcdui.toolkit import Handle

log = logging.getLogger("lcdui")
T = TypeVar("T")

_REASON_TIME = 3.0

# The setting whose change has just passed the gate, and its value.
_admitted: ContextVar[tuple[object, object]] = ContextVar("lcdui change", default=(None, None))


class SettingOptions(ItemOptions, total=False):
    key: str | None
    was: str | Sequence[str] | None
    store: bool
    tentative: bool
    on_change: Callable[[Any], object] | None
    validate: Callable[[Any], object] | None
    source: Feed[Any] | Callable[[], Any] | None
    every: float
    format: Format


def _former_keys(was: object, key: str | None, label: str) -> tuple[str, ...]:
    keys = tuple(was) if isinstance(was, list | tuple) else (was,)
    if not all(isinstance(each, str) for each in keys):
        raise TypeError(f"was of {label!r} is its old key, or a list of old keys, not {was!r}")
    if key is None or key in keys:
        raise ValueError(f"was of {label!r} names its old key; give the new one as key=")
    return keys


class Setting(Item, Generic[T]):
    """An item with a value of some `kind`. The value is the store's if it has a `key`.

    `on_change` gets the values that a person confirms, one call at a time. Of those confirmed
    during a call, it gets only the latest. `was` is the key that it had in an earlier release of
    the program, or several with the latest first.
    """

    _acts_when_pressed = False
    _keeper_type: type[Keeper[Any]] = Keeper
    _edit_route: Route | None = None  # The way to its open editor. Each edit has its own.

    def __init__(
        self,
        label: str,
        value: T,
        *,
        kind: Kind[T] | None = None,
        key: str | None = None,
        was: str | Sequence[str] | None = None,
        store: bool = True,
        tentative: bool = False,
        on_change: Callable[[T], object] | None = None,
        validate: Callable[[T], object] | None = None,
        source: Feed[Any] | Callable[[], Any] | None = None,
        every: float = 1.0,
        format: Format = None,
        hidden: Condition = False,
        disabled: Condition = False,
        remote: bool | None = None,
        **unknown: Never,
    ) -> None:
        super().__init__(label, hidden=hidden, disabled=disabled, remote=remote, **unknown)
        if not isinstance(kind, Kind):
            raise TypeError(f"{label!r} needs a kind, such as kind=Colour(), not {kind!r}")
        if on_change is not None:
            require_function(on_change, f"on_change of {label!r}", gets="the new value")
        if validate is not None:
            require_quick(validate, f"validate of {label!r}", gets="the new value")
        self.key, self.on_change = require_key(key, label), on_change
        self._former_keys = () if was is None else _former_keys(was, key, label)
        self._validate, self._format = validate, checked_format(format, label)
        self._kind, kind._owner = kind, self
        if not kind._moves:  # Moving limits cannot be asked yet.
            value = self._checked_for_caller(kind._nearest(FIRST) if value is FIRST else value)
            self._try_format(value)
        keeper = self._keeper_type(self, kind, value, is_stored=store and source is None)
        self._cell: Cell[T]
        if source is None:
            self._cell = (TentativeCell if tentative else Cell)(self, kind, keeper)
        else:
            from lcdui.widgets._live import feed_for
            from lcdui.widgets._menu.machine_cell import MachineCell

            require_interval(every, f"every of {label!r}")
            role = f"the source of {label!r}"
            readings = feed_for(source, role, every, kind.reported, self._tell_of_failure)
            self._cell = MachineCell(self, kind, keeper, readings)

    @cached_property  # Unlike a property, it lets a subclass have its own use for the name.
    def kind(self) -> Kind[T]:
        return self._kind

    @property
    def value(self) -> T:
        """Setting it stores it too, but passes no gate and does not call `on_change`."""
        value = self._cell.value
        if self._kind.is_secret:  # Whoever has it may quote it.
            keep_secret(self._kind._secrets(value))
        return self._kind._copied(value)

    @value.setter
    def value(self, value: T) -> None:
        keep_secret(self._kind._secrets(value := self._checked_for_caller(value)))
        self._cell.assign(value)

    def change(self, value: T) -> Outcome:
        """Set it as a person does: guarded, validated, and passed to `on_change`.

        A refusal raises ValueError. But on the event loop, one that had to wait for a feed can
        only be learnt from the outcome.
        """
        item, admitted = _admitted.get()
        if item is self or self._is_stopping():  # Clean-up must be able to switch a heater off.
            if item is not self or admitted is not value:  # A subclass may pass on another value.
                value = self._validated(self._kind.checked(value))
            return pass_gate(None, object(), lambda: partial(self._commit, value))
        value = self._kind._copied(value) if isinstance(value, list) else value
        return self._pass_gate(
            lambda: partial(self._commit, self._judged(lambda: value)), Route(self), tells=False
        )

    def summary(self) -> str:
        return self._cell.placeholder or self._shown(self._cell.shown)

    def activate(self) -> None:
        from lcdui.widgets._menu.page import edit_on_a_page

        edit_on_a_page(self)

    def remote_handle(self) -> "Handle | None":
        from lcdui.widgets._menu.handles import SettingHandle

        return None if self.key is None else SettingHandle(self)

    def on_attach(self) -> None:
        self._cell.attach()
        if self._kind.is_secret:  # The program may read it from the store.
            keep_secret(self._kind._secrets(self._cell.keeper.get()))

    def on_idle(self) -> None:
        self._edit_route = None
        super().on_idle()

    def before_frame(self) -> None:
        super().before_frame()
        if self._kind._moves:
            self._cell.shown  # noqa: B018 - It moves now, and not while it is painted.

    def render(self, canvas: Canvas) -> None:
        if self._kind._moves:
            self._follow_limits(canvas)
        super().render(canvas)

    def _follow_limits(self, canvas: Canvas) -> None:
        for limit in self._kind._limits():
            limit.ask(self)
            if limit.needs_clock:
                canvas.tick(RECHECK)

    def _move_limit(self, name: str, limit: object) -> None:
        self._cell.keeper.get()  # A stored value is judged by the limits under which it was stored.
        setattr(self._kind, name, limit)
        self._kind._moves = True
        self._cell.shown  # noqa: B018 - It moves at once.

    def _editor(self, accept: Callable[[T], None], cancel: Callable[[], None]) -> Widget:
        """A new page on which to edit the value. By default that is spelt as text."""
        from lcdui.widgets._menu.speller import Rules, Speller

        def finish(typed: str) -> None:
            try:
                accept(self._parsed(typed))
            except ValueError as error:
                self.app.toast(error)

        kind, limits = self._kind, self._kind.described()
        lengths = limits.get("min_length", 0), limits.get("max_length", 32)
        rules = Rules(*lengths, limits.get("alphabet"), kind.is_secret)
        return Speller(
            self.label, lambda: str(kind.stored(self._cell.shown)), rules, finish, cancel
        )

    def _shown(self, value: T) -> str:
        if (format := self._format) is None:
            return self._kind.text(value)
        return formatted(self.translated(format) if isinstance(format, str) else format, value)

    def _described(self) -> dict[str, Any]:
        if placeholder := self._cell.placeholder:
            state = {"value": None, "text": placeholder.strip()}
        else:
            value = self._cell.shown
            state = {"value": self._kind.stored(value), "text": self._shown(value)[:LONGEST_LINE]}
        return super()._described() | state | self._kind.described()

    def _parsed(self, typed: object) -> T:
        """What a person has typed, or a remote has sent."""
        try:
            with self._discreet_about(str(typed)):
                return self._kind.parsed(typed)
        except TypeError as error:
            raise ValueError(describe(error)) from None

    def _validated(self, value: T) -> T:
        with self._discreet_about(value):
            if self._validate:
                self._validate(self._kind._copied(value))
        return value

    @contextmanager
    def _discreet_about(self, value: object) -> Iterator[None]:
        """For a block that hands a value to the program, whose errors may quote it."""
        keep_secret(secrets := self._kind._secrets(value))
        try:
            yield
        except BaseException as error:
            keep_secret(secrets, error)
            raise

    def _judged(self, wanted: Callable[[], T]) -> T:
        """The setting's own part of the gate. The value is worked out now, on fresh answers."""
        for limit in self._kind._limits():
            limit.require(self)
        value = self._validated(self._kind.checked(wanted()))
        self._cell.require_known()
        return value

    def _commit(self, value: T) -> Future[None] | None:
        # A stop may have cancelled the call for the last change.
        self._cell.commit(value, again=self._is_stopping())
        return self._cell.work

    def _admit(self, value: T) -> Future[None] | None:
        """Make a person's change through `change`, which a subclass may have overridden."""
        token, self._cell.work = _admitted.set((self, value)), None
        try:
            self.change(value)
        finally:
            _admitted.reset(token)
        return self._cell.work

    def _ask_to_change(
        self, wanted: Callable[[], T], then: Callable[[], None], route: Route | None = None
    ) -> None:
        """A change from the panel. If it is refused, the person is told why."""

        def change(value: T) -> None:
            self._admit(value)
            then()

        self._pass_gate(lambda: partial(change, self._judged(wanted)), route or self._route_here())

    def _value_to_turn(self) -> T:
        """Where a bound input starts from. Its row may be out of sight, and its reading old."""
        self._cell.value  # noqa: B018 - Unlike what is shown, the gate wants this to be recent.
        return self._cell.shown

    def _confirm(self, value: T, then: Callable[[], None]) -> None:
        self._ask_to_change(lambda: value, then, self._route_of_edit())

    def _route_of_edit(self) -> Route:
        """A request that still waits at the gate when its edit ends is dropped."""
        route = self._edit_route = self._edit_route or Route(self)
        route.is_wanted = lambda: self._edit_route is route
        return route

    def _show_briefly(self) -> None:
        """A bound input has worked it, perhaps while its row is out of sight."""
        from lcdui.widgets._menu.overlay import Overlay

        self.app.toast(Overlay(self), key=self)

    def _is_stopping(self) -> bool:
        with suppress(LcduiError):  # It is in no app.
            return self.app.stopping
        return False

    def _tell_of_failure(self, error: Exception) -> None:
        log.warning("cannot read %r: %s", self.label, describe(error))
        with suppress(LcduiError):
            words = map(self.translated, (self.label, describe(error)))
            self.app.toast(": ".join(words), _REASON_TIME)

    def _try_format(self, value: T) -> None:
        if isinstance(self._format, str) and value is not None:
            try:
                formatted(self._format, value)
            except (ValueError, TypeError, LookupError, AttributeError) as error:
                wrong = f"the format of {self.label!r} does not suit {value!r}"
                raise ValueError(f'{wrong} ({error}); write one such as "{{}} ml"') from None

    def _checked_for_caller(self, value: Any) -> T:
        try:
            return self._kind.checked(value)
        except ValueError as error:
            raise ValueError(f"{self.label!r}: {error}") from None

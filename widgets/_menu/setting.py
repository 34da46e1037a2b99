"""Items that hold a value. Whoever changes one takes the same path: check, set, save, tell."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, Never, TypeVar

from lcdui import Canvas, Event, LcduiError, Widget
from lcdui.toolkit import CallQueue, require_function
from lcdui.widgets._menu.formats import Format, checked_format, formatted
from lcdui.widgets._menu.item import RECHECK, Condition, Item, ItemOptions, require_key
from lcdui.widgets._menu.overlay import Overlay
from lcdui.widgets._menu.quick import NotKnownYet, asking_for_a_limit, require_quick
from lcdui.widgets._menu.source import Source

if TYPE_CHECKING:
    from lcdui.toolkit import Handle

log = logging.getLogger("lcdui")
T = TypeVar("T")

FIRST: Any = object()  # As a default: the lowest number, or the first option.
_ABSENT = object()
_WAITING_INPUTS = 256


class SettingOptions(ItemOptions, total=False):
    key: str | None
    store: bool
    on_change: Callable[[Any], object] | None
    validate: Callable[[Any], object] | None
    source: Callable[[], Any] | None
    every: float
    format: Format


class Setting(Item, Generic[T]):
    """The base of items with a value, which is the store's if it has a `key`.

    `on_change` gets the values that a person confirms, one call at a time. Of those confirmed
    during a call, it gets only the latest.
    """

    _limits_move = False  # If so, a value that no longer fits goes to the nearest that does.
    _is_secret = False
    _source: Source | None = None
    _last_store: Any = None  # For threads that do not know the app.
    _last_held: tuple[T] | None = None  # Should it move to another app, it takes this along.
    _decoded: tuple[object, T] | None = None  # The last stored form, and what it stands for.

    def __init__(
        self,
        label: str,
        value: T,
        *,
        key: str | None = None,
        store: bool = True,
        on_change: Callable[[T], object] | None = None,
        validate: Callable[[T], object] | None = None,
        source: Callable[[], Any] | None = None,
        every: float = 1.0,
        format: Format = None,
        hidden: Condition = False,
        disabled: Condition = False,
        remote: bool | None = None,
        **unknown: Never,
    ) -> None:
        super().__init__(label, hidden=hidden, disabled=disabled, remote=remote, **unknown)
        if on_change is not None:
            require_function(on_change, f"on_change of {label!r}", gets="the new value")
        if validate is not None:
            require_quick(validate, f"validate of {label!r}", gets="the new value")
        if source is not None:
            self._source = Source(source, every, self._take_reading, label)
        self.key, self.on_change = require_key(key, label), on_change
        self._validate, self._format = validate, checked_format(format, label)
        self._is_stored = store and source is None
        self._changes, self._inputs = CallQueue(1), CallQueue(_WAITING_INPUTS)
        # For a stored item this is only the default. Moving limits cannot be asked yet.
        self._own_value: T = value
        if not self._limits_move:
            self._own_value = self._checked_for_caller(self._own())
            self._try_format()

    def _checked(self, value: Any) -> T:
        """The value in its proper form, or a ValueError that says what would fit."""
        raise NotImplementedError

    def _nearest(self, value: Any) -> T:
        """What fits the present limits best, given a value, a stored form or FIRST."""
        return self._checked(value)

    def _fitted(self, held: T) -> T:
        """The value, now that the limits may have moved."""
        if (fitted := self._nearest(held)) != held:
            self._hold(fitted)
        return fitted

    def _instead_of_misfit(self, store: Any, error: ValueError) -> T:
        log.warning("%s: %r no longer fits: %s; using its default", store.path, self.key, error)
        with suppress(LcduiError):
            words = self.translated("{label} was reset")
            self.app.toast(words.format(label=self.translated(self.label)))
        return self._own()

    def _editor(self, accept: Callable[[T], None], cancel: Callable[[], None]) -> Widget:
        """A new page on which to edit the value."""
        raise NotImplementedError

    def _text(self, value: T) -> str:
        return str(value)

    def _to_json(self, value: T) -> Any:
        return value

    def _from_json(self, stored: Any) -> T:
        return self._checked(stored)

    def _from_machine(self, reading: Any) -> T:
        return self._checked(reading)

    @property
    def value(self) -> T:
        """Setting it stores it too, but does not call `on_change`."""
        if self._source and asking_for_a_limit.get():
            self._source.read_soon(self)
            if self._source.stand_in:
                raise NotKnownYet
        value = self._held()
        return self._fitted(value) if self._limits_move and not self._source else value

    @value.setter
    def value(self, value: T) -> None:
        self._hold(self._checked_for_caller(value))

    def change(self, value: T) -> None:
        """Set it as a person does: validated, and passed to `on_change`. Raises ValueError."""
        value = self._checked(value)
        if self._validate:
            self._validate(value)
        before = self.value
        self._hold(value)
        # The machine may have moved since it was read, or a stop have cancelled the last call.
        if value != before or self._source or self._is_stopping():
            self._tell(value)

    def _is_stopping(self) -> bool:
        with suppress(LcduiError):  # It is in no app.
            return self.app.stopping
        return False

    def summary(self) -> str:
        return self._stand_in or self._shown(self.value)

    def remote_handle(self) -> "Handle | None":
        from lcdui.widgets._menu import handles

        return None if self.key is None else self._handle(handles)

    def _handle(self, handles: Any) -> "Handle":
        raise NotImplementedError

    def on_attach(self) -> None:
        self._decoded = None
        if (store := self._store()) is not None:
            store.declare(self.key, self.label, self._to_json(self._own()), self._decode)
            self._held()  # A stored value that does not fit is reported now.

    def before_frame(self) -> None:
        super().before_frame()
        if self._limits_move:
            self.value  # noqa: B018 - It moves now, and not while it is painted.

    def render(self, canvas: Canvas) -> None:
        if self._limits_move:
            canvas.tick(RECHECK)
        super().render(canvas)

    async def while_shown(self) -> None:
        if self._source:
            await self._source.follow(self)

    def operate(self, event: Event) -> None:
        if self._source:  # Its row may be out of sight, and so its value out of date.
            self._inputs.put(self.app, self._read_and_operate, event)
        else:
            super().operate(event)

    async def _read_and_operate(self, event: Event) -> None:
        if self._source and not self._source.is_fresh:
            await self._source.read(self)
        if self._stand_in:
            self.app.toast("Not available")
        else:
            super().operate(event)

    def _show_briefly(self) -> None:
        """A bound input has worked it, perhaps while its row is out of sight."""
        self.app.toast(Overlay(self), key=self)

    @property
    def _stand_in(self) -> str:
        return self._source.stand_in if self._source else ""

    def _shown(self, value: T) -> str:
        if (format := self._format) is None:
            return self._text(value)
        return formatted(self.translated(format) if isinstance(format, str) else format, value)

    def _move_limits(self, name: str, limits: object) -> None:
        self._held()  # The stored value is judged by the limits under which it was stored.
        setattr(self, name, limits)
        self._limits_move = True
        self.value  # noqa: B018 - It moves at once.

    def _try_format(self) -> None:
        if isinstance(self._format, str) and self._own_value is not None:
            try:
                formatted(self._format, self._own_value)
            except (ValueError, TypeError, LookupError, AttributeError) as error:
                wrong = f"the format of {self.label!r} does not suit {self._own_value!r}"
                raise ValueError(f'{wrong} ({error}); write one such as "{{}} ml"') from None

    def _store(self) -> Any:
        if self.key is None or not self._is_stored:
            return None
        with suppress(LcduiError):  # No app shows it, keeps it or is asking.
            if (store := self.app.settings) is not self._last_store and self._last_held:
                (self._own_value,), self._last_held = self._last_held, None
            self._last_store = store
        return self._last_store

    def _own(self) -> T:
        if self._own_value is FIRST:
            self._own_value = self._nearest(FIRST)
        return self._own_value

    def _held(self) -> T:
        if (store := self._store()) is None:
            return self._own()
        stored, decoded = store.value_or(self.key, _ABSENT), self._decoded
        if stored is _ABSENT:
            return self._own()
        if decoded is None or decoded[0] != _mark(stored):
            try:
                decoded = self._decoded = _mark(stored), self._decode(stored)
            except ValueError as error:
                # The stored value stays in the file until someone confirms another.
                decoded = self._decoded = _mark(stored), self._instead_of_misfit(store, error)
            if self._limits_move and _mark(self._to_json(decoded[1])) != _mark(stored):
                self._hold(decoded[1])
        return decoded[1]

    def _decode(self, stored: Any) -> T:
        try:
            return self._nearest(stored) if self._limits_move else self._from_json(stored)
        except TypeError as error:
            raise ValueError(str(error)) from None

    def _hold(self, value: T) -> None:
        if (store := self._store()) is not None:
            store[self.key] = stored = self._to_json(value)
            self._decoded, self._last_held = (_mark(stored), value), (value,)
        else:
            self._own_value = value
        self.invalidate()

    def _take_reading(self, reading: Any) -> None:
        self._own_value = self._from_machine(reading)

    def _checked_for_caller(self, value: Any) -> T:
        try:
            return self._checked(value)
        except ValueError as error:
            raise ValueError(f"{self.label!r}: {error}") from None

    def _confirm(self, value: T) -> bool:
        """A change from the panel. If it is refused, the person is told why."""
        try:
            if self._stand_in:
                raise ValueError("Not available")
            self.change(value)
        except ValueError as error:
            self.app.toast(str(error) or "Not available")
            return False
        return True

    def _tell(self, value: T) -> None:
        if source := self._source:
            source.changes_made += 1
            source.stand_in = source.stand_in.strip()  # Never read, it is now known all the same.
            self._changes.put(self.app, partial(self._apply, source, source.changes_made), value)
        elif self.on_change is not None:
            self._changes.put(self.app, self.on_change, value)

    async def _apply(self, source: Source, number: int, value: T) -> None:
        try:
            if self.on_change is not None:
                await self.app.call(self.on_change, value)
        except Exception as error:
            self.app.report_error(error)
        finally:
            source.changes_applied = number
        if source.changes_made == number:
            await source.read(self)


def _mark(stored: object) -> object:
    """Tells 1 from True, and a list from its later self, without copying a long text."""
    if isinstance(stored, list):
        return [_mark(each) for each in stored]
    return (stored,) if isinstance(stored, str) else repr(stored)

"""Items that hold a value, and keep it across restarts if they have a key."""

import logging
from collections.abc import Callable
from typing import Any, Generic, Never, TypeVar

from lcdui._app.tasks import Task
from lcdui._app.widget import Widget
from lcdui.widgets._arguments import require_function
from lcdui.widgets._menu.item import Condition, Item, ItemOptions

log = logging.getLogger("lcdui")
T = TypeVar("T")


class SettingOptions(ItemOptions, total=False):
    key: str | None
    on_change: Callable[[Any], object] | None


class Setting(Item, Generic[T]):
    """`on_change` gets the values that a person confirms, one call at a time.

    Of those confirmed during a call, it gets only the latest.
    """

    def __init__(
        self,
        label: str,
        value: T,
        *,
        key: str | None = None,
        on_change: Callable[[T], object] | None = None,
        hidden: Condition = False,
        disabled: Condition = False,
        **unknown: Never,
    ) -> None:
        super().__init__(label, hidden=hidden, disabled=disabled, **unknown)
        if on_change is not None:
            require_function(on_change, f"on_change of {label!r}", gets="the new value")
        if key is not None and not isinstance(key, str):
            raise TypeError(f"the key of {label!r} is text, not {key!r}")
        self.key = key
        self.on_change = on_change
        self._untold: list[T] = []
        self._teller: Task | None = None
        self._value = self._checked_for_caller(value)

    def _checked(self, value: Any) -> T:
        """The value in its proper form, or a ValueError that says what would fit."""
        raise NotImplementedError

    def _editor(self, accept: Callable[[T], None], cancel: Callable[[], None]) -> Widget:
        """A new page on which to edit the value."""
        raise NotImplementedError

    def _text(self, value: T) -> str:
        return str(value)

    def _to_json(self, value: T) -> Any:
        return value

    def _from_json(self, stored: Any) -> T:
        return self._checked(stored)

    @property
    def value(self) -> T:
        """Setting it stores it too, but does not call `on_change`."""
        return self._value

    @value.setter
    def value(self, value: T) -> None:
        self._value = self._checked_for_caller(value)
        if self.key is not None and self._app:
            self._app.settings[self.key] = self._to_json(self._value)

    def summary(self) -> str:
        return self._text(self._value)

    def on_attach(self) -> None:
        settings = self.app.settings
        if self.key is None or self.key not in settings:
            return
        try:
            self._value = self._from_json(settings[self.key])
        except (ValueError, TypeError) as error:
            # The stored value stays in the file until someone confirms another.
            log.warning(
                "%s: %r no longer fits: %s; using its default", settings.path, self.key, error
            )
            self.app.toast(f"{self.label} was reset")

    def _checked_for_caller(self, value: Any) -> T:
        try:
            return self._checked(value)
        except ValueError as error:
            raise ValueError(f"{self.label!r}: {error}") from None

    def _confirm(self, value: T) -> None:
        changed = value != self._value
        self.value = value
        if changed:
            self._tell(self._value)

    def _tell(self, value: T) -> None:
        if self.on_change is not None and self.app._runner:
            self._untold[:] = [value]
            if self._teller is None or self._teller.done:
                self._teller = self.app.start_task(self._keep_telling)

    async def _keep_telling(self) -> None:
        while self._untold and self.on_change:
            try:
                await self.app.call(self.on_change, self._untold.pop())
            except Exception as error:
                self.app._report(error)

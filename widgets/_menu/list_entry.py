"""A list that a person builds. Ordinary settings check, store and edit its fields."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Unpack

from lcdui import Widget
from lcdui.widgets._menu.list_editor import ListEditor
from lcdui.widgets._menu.prompt import Entry
from lcdui.widgets._menu.quick import require_quick
from lcdui.widgets._menu.setting import Setting, SettingOptions
from lcdui.widgets._menu.text import require_length

Fields = dict[str, Setting[Any]]


class ListEntry(Entry[list[Any]]):
    """A list whose entries can be added, changed, moved and deleted.

    `make` returns a new setting, and each entry is then a value of that; or a dict of new
    settings, and each entry is a dict of their values. An added entry starts at their defaults.
    """

    def __init__(
        self,
        label: str,
        make: Callable[[], Setting[Any] | Mapping[str, Setting[Any]]],
        value: Iterable[Any] = (),
        *,
        min_length: int = 0,
        max_length: int = 99,
        **options: Unpack[SettingOptions],
    ) -> None:
        require_length(min_length, 0, f"min_length of {label!r}")
        require_length(max_length, max(1, min_length), f"max_length of {label!r}")
        if isinstance(make, Widget | Mapping):
            raise TypeError(f"make of {label!r} is a function; put lambda: before it")
        require_quick(make, f"make of {label!r}")
        self.label, self._make = label, make
        self._lengths = min_length, max_length
        self._model = self._new_fields()
        self._is_secret = any(field._is_secret for field in self._model.values())
        if set(map(id, self._model.values())) & set(map(id, self._new_fields().values())):
            raise ValueError(f"make of {label!r} must return new settings each time")
        super().__init__(label, value, **options)  # type: ignore[arg-type]

    def _new_fields(self) -> Fields:
        made = self._make()
        self._is_plain = not isinstance(made, Mapping)
        fields = dict(made) if isinstance(made, Mapping) else {"": made}
        if not fields or not all(
            isinstance(name, str) and isinstance(field, Setting) for name, field in fields.items()
        ):
            wanted = "a setting, or a dict of settings by name"
            raise TypeError(f"make of {self.label!r} must return {wanted}, not {made!r}")
        if any(field.key or field._source for field in fields.values()):
            raise ValueError(f"a field of {self.label!r} takes no key or source; give the list one")
        return fields

    def _parts(self, entry: Any) -> Mapping[str, Any]:
        if self._is_plain:
            return {"": entry}
        if not isinstance(entry, Mapping) or not entry.keys() <= self._model.keys():
            raise ValueError(f"{entry!r} is not a dict of {', '.join(map(repr, self._model))}")
        return entry

    def _whole(self, parts: dict[str, Any]) -> Any:
        return parts[""] if self._is_plain else parts

    def _each(self, entries: Any, convert: Callable[[Setting[Any], Any], Any]) -> list[Any]:
        """Convert every field of every entry. One that is left out has its default."""
        if isinstance(entries, str | Mapping) or not isinstance(entries, Iterable):
            raise ValueError(f"{entries!r} is not a list")
        return [
            self._whole(
                {
                    name: convert(field, parts[name]) if name in parts else field.value
                    for name, field in self._model.items()
                }
            )
            for parts in map(self._parts, entries)
        ]

    def _of_fitting_length(self, entries: list[Any]) -> list[Any]:
        least, most = self._lengths
        if entries and not least <= len(entries) <= most:
            raise ValueError(f"it takes {least} to {most} entries, not {len(entries)}")
        return entries

    def _handle(self, handles: Any) -> Any:
        return handles.ListHandle(self, "list")

    def _checked(self, value: Any) -> list[Any]:
        return self._of_fitting_length(self._each(value, lambda field, part: field._checked(part)))

    def _from_json(self, stored: Any) -> list[Any]:
        return self._of_fitting_length(self._each(stored, lambda field, part: field._decode(part)))

    def _from_machine(self, reading: Any) -> list[Any]:
        return self._each(reading, lambda field, part: field._from_machine(part))

    def _to_json(self, value: list[Any]) -> Any:
        return self._each(value, lambda field, part: field._to_json(part))

    def _held(self) -> list[Any]:
        """A copy, so that changing it and passing it to `change` counts as a change."""
        return self._each(super()._held(), lambda _, part: part)

    def change(self, value: list[Any]) -> None:
        value = self._checked(value)
        # An added entry may have a field that was never opened.
        self._each(value, lambda field, part: field._validate and field._validate(part))
        super().change(value)

    def _text(self, value: list[Any]) -> str:
        return str(len(value))

    def _editor(self, accept: Callable[[list[Any]], None], cancel: Callable[[], None]) -> Widget:
        return ListEditor(
            self.label,
            lambda: list(map(self._parts, self.value)),
            self._new_fields,
            self._lengths,
            lambda entries: accept(list(map(self._whole, entries))),
        )

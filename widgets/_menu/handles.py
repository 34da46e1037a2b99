"""The built-in items, as a remote holds them. It is imported only when a remote is on."""

import heapq
import json
import math
import sys
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from functools import cached_property
from typing import Any

from lcdui import Widget
from lcdui.toolkit import Handle, suggest
from lcdui.widgets._menu.item import Item

_LONGEST_TEXT = 400
_MOST_FILES = 10_000
_YES, _NO = ("true", "on", "yes", "1"), ("false", "off", "no", "0")


class ItemHandle(Handle):
    def __init__(self, item: Any) -> None:
        self._item = item
        self.key = None if self.type in ("menu", "heading") else item.key
        self.is_off = item.remote is False

    @property
    def varies(self) -> bool:  # type: ignore[override]
        item = self._item
        return callable(item.hidden) or callable(item.disabled) or self._has_more_that_varies()

    def _has_more_that_varies(self) -> bool:
        return False

    def describe(self) -> dict[str, Any]:
        item: Item = self._item
        return {
            "label": item.translated(item.label)[:_LONGEST_TEXT],
            "hidden": item._holds(item.hidden),
            "disabled": item._holds(item.disabled),
        }


class HeadingHandle(ItemHandle):
    type = "heading"


class MenuHandle(ItemHandle):
    type = "menu"

    def __init__(self, menu: Any) -> None:
        super().__init__(menu)
        self.gate = menu._lock
        self.guards = menu._lock and menu._lock._pin
        self._members: tuple[object, Sequence[Widget]] = (None, ())

    def _has_more_that_varies(self) -> bool:
        return self.gate is not None

    def members(self) -> Sequence[Widget]:
        items = self._item._items
        if self._members[0] is not items.version:
            self._members = items.version, tuple(items)
        return self._members[1]


class ActionHandle(ItemHandle):
    type = "action"

    def describe(self) -> dict[str, Any]:
        action = self._item
        question = action.translated(action._question())[:_LONGEST_TEXT] or None
        state = {"running": action.running, "confirm": question}
        return super().describe() | state | {"needs_yes": bool(question) and not action.remote}

    def _has_more_that_varies(self) -> bool:
        return True  # Its task is not yet done as it asks for its last frame.

    def run(self, *, confirmed: bool) -> None:
        action = self._item
        if action.confirm and not (confirmed or action.remote):
            question = action.translated(action._question())
            advice = "use `lcdui ctl run --yes`, or give the action remote=True"
            raise ValueError(f"it asks {question!r}; {advice}")
        if action.running:
            raise ValueError("it is still running")
        action._start(ask=False)

    def set(self, value: object) -> None:
        raise ValueError("it is an action; run it")


class ReadingHandle(ItemHandle):
    type = "reading"
    is_live = True  # Its function may come and go.

    def describe(self) -> dict[str, Any]:
        reading = self._item
        raw, text = reading._content, reading.summary()[:_LONGEST_TEXT]
        is_number = type(raw) is int or (type(raw) is float and math.isfinite(raw))
        value = raw if is_number else None if raw is None else str(raw)[:_LONGEST_TEXT]
        return super().describe() | {"value": value, "text": text}

    def set(self, value: object) -> None:
        raise ValueError("it is a reading, which cannot be set")

    async def read(self) -> None:
        await self._item._update()

    async def follow(self) -> None:
        await self._item.while_shown()


class SettingHandle(ItemHandle):
    """For those whose stored form is text: a time, a date, an address or a file."""

    def __init__(self, setting: Any, type: str, **limits: object) -> None:
        super().__init__(setting)
        self.type, self.is_secret, self.guards = type, setting._is_secret, setting
        self.is_live = setting._source is not None
        self._fixed_limits = limits

    def _has_more_that_varies(self) -> bool:
        return bool(self._item._limits_move)

    def describe(self) -> dict[str, Any]:
        setting = self._item
        if setting._stand_in:
            state = {"value": None, "text": setting._stand_in.strip()}
        else:
            value = setting.value
            state = {
                "value": setting._to_json(value),
                "text": setting._shown(value)[:_LONGEST_TEXT],
            }
        return super().describe() | state | self._limits()

    def _limits(self) -> dict[str, Any]:
        return self._fixed_limits

    def set(self, value: object) -> None:
        try:
            parsed = self._parsed(value)
        except TypeError as error:
            raise ValueError(str(error)) from None
        self._item.change(parsed)

    def _parsed(self, value: object) -> Any:
        if not isinstance(value, str):
            raise ValueError("the value must be text")
        if not value.isprintable():  # A person could not have entered it.
            raise ValueError("the value has a character that cannot be printed")
        if len(value) < (least := self._limits().get("min_length", 0)):
            raise ValueError(self._item.translated("At least {count}").format(count=least))
        return value

    async def read(self) -> None:
        await self._item._source.read(self._item)

    async def follow(self) -> None:
        await self._item.while_shown()


class DateHandle(SettingHandle):
    def _limits(self) -> dict[str, Any]:
        return {"min": self._item.min.isoformat(), "max": self._item.max.isoformat()}


class FileHandle(SettingHandle):
    def _parsed(self, value: object) -> Any:
        if not (path := self._item._checked(super()._parsed(value))).is_file():
            raise ValueError(f"there is no file {value!r}")
        if any(part.startswith(".") for part in path.relative_to(self._item._folder).parts):
            raise ValueError(f"there is no file {value!r}")  # The panel does not list it either.
        return path

    def browse(self, fields: Sequence[str], folder: str) -> dict[str, Any]:
        """What the panel would list in a folder below the picker's. It is called in a thread."""
        picker, parts = self._item, folder.split("/")
        path = picker._folder.joinpath(*parts)
        if any(part.startswith(".") for part in parts) or not picker._is_inside(path):
            raise ValueError(f"there is no folder {folder!r}")
        found = heapq.nsmallest(_MOST_FILES + 1, picker._scan(path))
        names = [{"name": name, "is_file": is_file} for is_file, _, name in found[:_MOST_FILES]]
        return {"names": names, "is_cut": len(found) > _MOST_FILES}


class ListHandle(SettingHandle):
    @cached_property
    def _fields(self) -> dict[str, Any]:
        """By name. That of a plain list's only field is empty."""
        handles = sys.modules[__name__]
        return {name: field._handle(handles) for name, field in self._item._model.items()}

    def _has_more_that_varies(self) -> bool:
        return any(field.varies for field in self._fields.values())

    def _limits(self) -> dict[str, Any]:
        """Each of `fields` is described as a setting is, with the value of a new entry."""
        secret = {"value": None, "text": "", "secret": True}
        fields = [
            {"name": name, "type": field.type}
            | field.describe()
            | (secret if field.is_secret else {})
            for name, field in self._fields.items()
        ]
        least, most = self._item._lengths
        return {"fields": fields, "min_length": least, "max_length": most}

    def browse(self, fields: Sequence[str], folder: str) -> dict[str, Any]:
        """For the file picker to which these names of fields lead."""
        field = self._fields.get(fields[0]) if fields else None
        if not isinstance(field, FileHandle | ListHandle):
            raise ValueError("there is no such field")
        return field.browse(fields[1:], folder)

    def _parsed(self, value: object) -> Any:
        return self._item._from_json(_as_list(value))


class ToggleHandle(SettingHandle):
    def _limits(self) -> dict[str, Any]:
        return {"on": self._item._text(True), "off": self._item._text(False)}

    def _parsed(self, value: object) -> bool:
        word, names = str(value).strip().lower(), self._limits()
        if word in (*_YES, *_NO):
            return word in _YES
        if word in (names["on"].lower(), names["off"].lower()):
            return word == str(names["on"]).lower()
        raise ValueError(f"{str(value)[:40]!r} is neither on nor off")


class NumberHandle(SettingHandle):
    def _limits(self) -> dict[str, Any]:
        number = self._item
        limits = zip(("min", "max", "step"), (*number._range(), number.step), strict=True)
        figures = {name: each if type(each) is int else float(each) for name, each in limits}
        return figures | {"unit": number.unit.strip()} | self._fixed_limits

    def _parsed(self, value: object) -> Any:
        number, text = self._item, str(value).strip()[:40]
        try:
            exact = Decimal(text)
        except InvalidOperation:
            exact = Decimal("nan")
        if not exact.is_finite() or abs(exact.adjusted()) > 30:
            raise ValueError(f"{text!r} is not a number")
        low, high, step = (Decimal(str(each)) for each in (*number._range(), number.step))
        if not low <= exact <= high:
            raise ValueError(f"{text} is not from {low} to {high}")
        steps = (exact - low) / step
        if abs(steps - round(steps)) < Decimal("1e-9"):  # What a client's floats left behind.
            return low + round(steps) * step
        if exact not in (high, Decimal(str(number.value))):
            raise ValueError(f"{text} is not one of the steps of {step} from {low}")
        return exact


def _json_type(value: object) -> type:
    return float if type(value) is int else type(value)  # A browser sends 2.0 back as 2.


class ChoiceHandle(SettingHandle):
    def _limits(self) -> dict[str, Any]:
        choice = self._item
        options = [
            {"value": choice._stored_form(value), "label": choice.translated(label, built_in=False)}
            for label, value in choice._options
        ]
        return {"options": options}

    def _parsed(self, value: object) -> Any:
        """An option by its stored form, by that as text, or by its label in any language."""
        options, named = self._item._options, self._limits()["options"]
        forms = [each["value"] for each in named]
        spellings: tuple[list[Any], ...] = (
            [(_json_type(form), form) for form in forms],
            [str(form) for form in forms],
            [json.dumps(form) for form in forms],
            [each["label"].lower() for each in named],
            [label.lower() for label, _ in options],
        )
        text = str(value)
        wanted = ((_json_type(value), value), text, text, text.lower(), text.lower())
        for spelling, each in zip(spellings, wanted, strict=True):
            if each in spelling:
                return options[spelling.index(each)][1]
        advice = suggest(text[:100], map(str, forms[:20])) if forms else "there are none"
        raise ValueError(f"{text[:100]!r} is not an option; {advice}")


class MultiChoiceHandle(ChoiceHandle):
    def _parsed(self, value: object) -> Any:
        return [ChoiceHandle._parsed(self, each) for each in _as_list(value)]


def _as_list(value: object) -> list[Any]:
    """JSON, or words with commas between them."""
    if isinstance(value, str) and not value.lstrip().startswith("["):
        return [part.strip() for part in value.split(",") if part.strip()]
    with suppress(ValueError, RecursionError):
        if isinstance(value := json.loads(value) if isinstance(value, str) else value, list):
            return value
    raise ValueError("give a list, as JSON or with commas between its words")

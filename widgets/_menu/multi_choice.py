from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeVar, Unpack, cast

from lcdui import Event, Widget
from lcdui.widgets._menu.choice import Options, WithOptions
from lcdui.widgets._menu.editor import ACCEPT_KEY, CANCEL, OK, STAR
from lcdui.widgets._menu.item import Item
from lcdui.widgets._menu.menu import Button, Menu
from lcdui.widgets._menu.prompt import Entry
from lcdui.widgets._menu.setting import SettingOptions

T = TypeVar("T")


class _Box(Item):
    def __init__(self, label: str, is_ticked: Callable[[], bool]) -> None:
        super().__init__(label)
        self.is_ticked = is_ticked  # It follows the value until it is pressed.

    def activate(self) -> None:
        self.is_ticked = partial(bool, not self.is_ticked())

    def translated(self, text: str, *, built_in: bool = True) -> str:
        return super().translated(text, built_in=False)  # An option is data, as in a Choice.

    def summary(self) -> str:
        return "[x]" if self.is_ticked() else "[ ]"


class _Checklist(Menu):
    def __init__(self, title: str, boxes: list[_Box], finish: Callable[[], None]) -> None:
        super().__init__(*boxes, Button(OK, finish, "✓"), title=title, back=CANCEL)
        self._finish = finish

    def handle(self, event: Event) -> bool:
        if event == ACCEPT_KEY:
            self._finish()
        elif event == STAR:
            self._leave()
        else:
            return super().handle(event)
        return True


def _listed(value: Any) -> list[Any]:
    if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
        raise ValueError(f"{value!r} is not a list of options")
    return list(value)


class MultiChoice(Entry[list[T]], WithOptions):
    """Any number of the options, which are as for `Choice`. The value is a list in their order."""

    def __init__(
        self,
        label: str,
        options: Options[T] | Callable[[], Options[T]],
        value: Iterable[T] = (),
        **rest: Unpack[SettingOptions],
    ) -> None:
        self._take_options(label, options)
        super().__init__(label, _listed(value) if self._limits_move else cast(Any, value), **rest)

    def _at(self, places: Iterable[int | None]) -> list[T]:
        found, options = {place for place in places if place is not None}, self._options
        return [options[place][1] for place in sorted(found)]

    def _handle(self, handles: Any) -> Any:
        return handles.MultiChoiceHandle(self, "multichoice")

    def _checked(self, value: Any) -> list[T]:
        return self._at(map(self._place, _listed(value)))

    def _nearest(self, value: Any) -> list[T]:
        return self._at(map(self._still_there, _listed(value))) if self._options else _listed(value)

    def _from_machine(self, reading: Any) -> list[T]:
        return self._nearest(reading)

    def _text(self, value: list[T]) -> str:
        return f"{len(value)}/{len(self._options)}"

    def _to_json(self, value: list[T]) -> Any:
        return list(map(self._stored_form, value))

    def _from_json(self, stored: Any) -> list[T]:
        return self._at(self._place(each, as_stored=True) for each in _listed(stored))

    def _editor(self, accept: Callable[[list[T]], None], cancel: Callable[[], None]) -> Widget:
        def finish() -> None:
            pairs = zip(boxes, options, strict=True)
            accept(self._nearest([value for box, (_, value) in pairs if box.is_ticked()]))

        def has(option: T) -> bool:
            return option in self.value

        options = self._options
        boxes = [_Box(label, partial(has, option)) for label, option in options]
        return _Checklist(self.label, boxes, finish)

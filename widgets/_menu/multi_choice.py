from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar, Unpack

from lcdui._app.widget import Widget
from lcdui._input.events import Event
from lcdui.widgets._menu.choice import Options, from_stored, index_of, labelled, stored_form
from lcdui.widgets._menu.editor import ACCEPT_KEY, CANCEL, OK, STAR
from lcdui.widgets._menu.item import Item
from lcdui.widgets._menu.menu import Button, Menu
from lcdui.widgets._menu.prompt import Entry
from lcdui.widgets._menu.setting import SettingOptions

T = TypeVar("T")


class _Box(Item):
    def __init__(self, label: str, ticked: bool) -> None:
        super().__init__(label)
        self.ticked = ticked

    def activate(self) -> None:
        self.ticked = not self.ticked

    def summary(self) -> str:
        return "[x]" if self.ticked else "[ ]"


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


class MultiChoice(Entry[list[T]]):
    """Any number of the options, which are as for `Choice`. The value is a list in their order."""

    def __init__(
        self,
        label: str,
        options: Options[T],
        value: Iterable[T] = (),
        **rest: Unpack[SettingOptions],
    ) -> None:
        self._options = labelled(options, label)
        super().__init__(label, value, **rest)  # type: ignore[arg-type]

    def _places(self, value: Any) -> list[int]:
        if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
            raise ValueError(f"{value!r} is not a list of options")
        return sorted({index_of(each, self._options) for each in value})

    def _checked(self, value: Any) -> list[T]:
        return [self._options[place][1] for place in self._places(value)]

    def _text(self, value: list[T]) -> str:
        return f"{len(value)}/{len(self._options)}"

    def _to_json(self, value: list[T]) -> Any:
        return [stored_form(*self._options[place]) for place in self._places(value)]

    def _from_json(self, stored: Any) -> list[T]:
        if not isinstance(stored, list):
            raise ValueError(f"{stored!r} is not a list of options")
        return self._checked([from_stored(each, self._options) for each in stored])

    def _editor(self, accept: Callable[[list[T]], None], cancel: Callable[[], None]) -> Widget:
        def finish() -> None:
            pairs = zip(boxes, self._options, strict=True)
            accept([value for box, (_, value) in pairs if box.ticked])

        ticked = set(self._places(self._value))
        boxes = [_Box(label, place in ticked) for place, (label, _) in enumerate(self._options)]
        return _Checklist(self.label, boxes, finish)

"""The page of a `ListEntry`: a submenu for each entry. Nothing counts until OK."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from lcdui import Canvas
from lcdui.toolkit import Cell
from lcdui.widgets._clipping import LONGEST_LINE
from lcdui.widgets._menu.editor import CANCEL, OK
from lcdui.widgets._menu.menu import Button, Menu
from lcdui.widgets._menu.number import Number
from lcdui.widgets._menu.setting import Setting

Fields = Mapping[str, Setting[Any]]


class _Position(Number[int]):
    def __init__(self, count: Callable[[], int], move: Callable[[int], None]) -> None:
        super().__init__("Move to", 1, count, hidden=lambda: count() < 2)
        self._move = move

    def _commit(self, value: int) -> None:
        if value != self.value:
            self._move(value - 1)


class _Entry(Menu):
    """Its label is its number, and its row also has its values."""

    def __init__(self, fields: Fields, owner: "ListEditor") -> None:
        self.fields = fields
        self.position = _Position(lambda: len(owner.entries), lambda to: owner.move(self, to))
        super().__init__(
            *fields.values(), self.position, Button("Delete", lambda: owner.delete(self))
        )

    def summary(self) -> str:
        return ""

    def _label_cells(self, canvas: Canvas, *, disabled: bool = False) -> Sequence[Cell]:
        values = (field.summary() for field in self.fields.values() if not field._is_barred())
        return canvas.cells(
            " ".join(each[:LONGEST_LINE] for each in (f"{self.label[:LONGEST_LINE]}.", *values))
        )


class ListEditor(Menu):
    def __init__(
        self,
        label: str,
        value: Callable[[], list[Mapping[str, Any]]],
        make: Callable[[], Fields],
        lengths: tuple[int, int],
        accept: Callable[[list[dict[str, Any]]], None],
    ) -> None:
        super().__init__(title=label, back=CANCEL)
        self._value, self._make, self._accept = value, make, accept
        self._least, self._most = lengths
        self._commands = Button("Add", self._add, "+"), Button(OK, self._finish, "✓")
        self._start_from(value())

    def before_frame(self) -> None:
        self._catch_up()
        super().before_frame()

    def move(self, entry: _Entry, place: int) -> None:
        self.entries.remove(entry)
        self.entries.insert(place, entry)
        self._close_child()
        self._renumber()

    def delete(self, entry: _Entry) -> None:
        self.entries.remove(entry)
        self._close_child()
        self._renumber()

    def _catch_up(self) -> None:
        """Follow the value, until the person changes something."""
        value = self._value()
        if value != self._followed and not self._child and self._draft() == self._untouched:
            self._start_from(value)

    def _start_from(self, value: list[Mapping[str, Any]]) -> None:
        self.entries = [self._entry(parts) for parts in value]
        self._renumber()
        self._followed, self._untouched = value, self._draft()

    def _entry(self, parts: Mapping[str, Any]) -> _Entry:
        fields = self._make()
        for name, part in parts.items():
            fields[name]._cell.keeper.set(part)
        return _Entry(fields, self)

    def _draft(self) -> list[dict[str, Any]]:
        return [{name: field.value for name, field in e.fields.items()} for e in self.entries]

    def _renumber(self) -> None:
        for number, entry in enumerate(self.entries, 1):
            entry.title, entry.position.value = str(number), number
        self.items = [*self.entries, *self._commands]

    def _add(self) -> None:
        if len(self.entries) >= self._most:
            self.app.toast(self.translated("At most {count}").format(count=self._most))
            return
        self.entries.append(entry := self._entry({}))
        self._renumber()
        self._follow()
        self._cursor.move(-1, lambda _: True)
        entry._menu = self
        entry.activate()

    def _finish(self) -> None:
        if len(self.entries) < self._least:
            self.app.toast(self.translated("At least {count}").format(count=self._least))
        else:
            self._accept(self._draft())

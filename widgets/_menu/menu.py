from collections.abc import Callable, Iterable, MutableSequence, Sequence
from functools import partial
from typing import Any, Unpack

from lcdui._app.notices import ruled
from lcdui._app.widget import Widget
from lcdui._compositor.canvas import Canvas
from lcdui._input.events import Back, Event, Hold, Turn
from lcdui.widgets._menu.cursor import Cursor
from lcdui.widgets._menu.item import Item, ItemOptions
from lcdui.widgets._menu.item_list import ItemList

_ROWS_FOR_A_TITLE = 3
_NARROW = 12  # Below this width a label and a value cannot share a row.
_HINTS = {(True, False): "▲", (False, True): "▼", (True, True): "↕", (False, False): ""}


class _BackItem(Item):
    def __init__(self, leave: Callable[[], None]) -> None:
        super().__init__("Back")
        self._leave = leave

    def activate(self) -> None:
        self._leave()

    def summary(self) -> str:
        return "←"


class Menu(Item):
    """A list of items, worked by the knob. Within another menu it is a submenu, named by `title`.

    A submenu ends with a Back item, labelled `back`, and a long press also leaves it.
    """

    height = None

    def __init__(
        self,
        *items: Widget,
        title: str = "",
        back: str = "Back",
        height: int | None = None,
        width: int | None = None,
        flex: int | None = None,
        **options: Unpack[ItemOptions],
    ) -> None:
        if items and isinstance(items[0], str):
            raise TypeError(f"a menu's title is a keyword; write title={items[0]!r}")
        Widget.__init__(self, width=width, height=height, flex=flex)
        super().__init__(title, **options)
        self._items = ItemList(items, self.invalidate)
        self._back = _BackItem(self._leave)
        self._back.label = back
        self._cursor = Cursor()
        self._snapshot: tuple[object, Sequence[Widget]] = (None, ())
        self._parent: Menu | None = None
        self._child: Menu | None = None  # The submenu that is open in its place.

    @property
    def title(self) -> str:
        return self.label

    @title.setter
    def title(self, title: str) -> None:
        self.label = title

    @property
    def items(self) -> MutableSequence[Widget]:
        """Change it like a list, or assign another. The cursor stays with its item."""
        return self._items

    @items.setter
    def items(self, items: Iterable[Widget]) -> None:
        self._items[:] = list(items)

    @property
    def children(self) -> Any:  # type: ignore[override]
        return self._items[:]

    @property
    def selected(self) -> Widget | None:
        """The item under the cursor, in whichever submenu is open."""
        return self._child.selected if self._child else self._cursor.row

    def summary(self) -> str:
        return "→"

    def on_idle(self) -> None:
        self._close_child()
        self._cursor.rewind()
        self.invalidate()

    def handle(self, event: Event) -> bool:
        row = self._follow()
        if self._child:
            if self._child.handle(event):
                return True
            if isinstance(event, Hold | Back):
                self._close_child()
            return not isinstance(event, Turn)
        if isinstance(event, Turn) and not getattr(row, "editing", False):
            return self._cursor.move(event.distance(len(self._items)), _is_shown)
        if isinstance(row, Menu):
            row._parent = self
            return Item.handle(row, event)
        return row is not None and row.handle(event)

    def activate(self) -> None:
        if parent := self._parent:
            self._cursor.rewind()
            parent._child = self
            parent.invalidate()

    def render(self, canvas: Canvas) -> None:
        self._render_level(canvas, has_focus=self.focused)

    def _render_level(self, canvas: Canvas, *, has_focus: bool) -> None:
        is_shown = partial(_is_shown, canvas=canvas)
        selected = self._follow(is_shown)
        if child := self._child:
            child._render_level(canvas, has_focus=has_focus)
            return
        if self.title and canvas.height >= _ROWS_FOR_A_TITLE:
            ruled(canvas, self.title)
            canvas = canvas.area(row=1)
        row_height = 2 if canvas.width < _NARROW and canvas.height > 1 else 1
        rows, above, below = self._cursor.window(canvas.height // row_height, is_shown)
        if not rows:
            canvas.text("(empty)", align="center")
        width = canvas.width - _paint_hints(canvas, above, below, row_height)
        for number, row in enumerate(rows):
            area = canvas.area(0, number * row_height, width, row_height)
            _paint_row(area, row, has_cursor=has_focus and row is selected)

    def _follow(self, is_shown: Callable[[Widget], bool] | None = None) -> Widget | None:
        """Bring the cursor up to date with the items, and return the one that it is on."""
        has_back = self._parent is not None or bool(self._screen and self._screen.cancellable)
        if self._snapshot[0] != (key := (self._items.version, has_back)):
            self._snapshot = key, (*self._items[:], *[self._back] * has_back)
        before = self._cursor.row
        row = self._cursor.follow(self._snapshot[1], is_shown or _is_shown)
        if before is not None and row is not before:
            before.on_idle()  # It went away in the middle of an edit.
        child = self._child
        if child and (child is not row or child._holds(child.disabled)):
            self._close_child()
        return row

    def _close_child(self) -> None:
        child, self._child = self._child, None
        if child:
            if row := child._cursor.row:
                row.on_idle()
            child.on_idle()
            child._parent = None
            self.invalidate()

    def _leave(self) -> None:
        if self._parent:
            self._parent._close_child()
        elif self._screen:
            self._screen.cancel()
            self._cursor.rewind()


def _is_shown(row: Widget, canvas: Canvas | None = None) -> bool:
    if canvas:
        canvas.watch(row)  # So that it can reappear.
    return not (isinstance(row, Item) and row._holds(row.hidden, canvas))


def _paint_hints(canvas: Canvas, above: bool, below: bool, row_height: int) -> int:
    """Arrows for rows out of view. Returns the columns that they take from every row."""
    if not (above or below):
        return 0
    if row_height > 1:
        canvas.text(_HINTS[above, below], row=canvas.height - 1)  # Under the cursor.
        return 0
    if canvas.height == 1:
        canvas.text(_HINTS[above, below], align="right")
    else:
        canvas.text(_HINTS[above, False], align="right")
        canvas.text(_HINTS[False, below], row=canvas.height - 1, align="right")
    return 1


def _paint_row(canvas: Canvas, row: Widget, *, has_cursor: bool) -> None:
    if isinstance(row, Menu):
        row._render_row(canvas, has_cursor)
    elif isinstance(row, Item):
        if row._has_cursor != has_cursor:
            row._has_cursor = has_cursor
        canvas.draw(row, passive=True)
    else:
        canvas.text("▶" if has_cursor else "")
        canvas.area(col=1).draw(row, passive=True)

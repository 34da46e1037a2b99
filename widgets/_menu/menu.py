from collections.abc import Callable, Iterable, MutableSequence, Sequence
from functools import partial
from typing import Any, Unpack

import anyio

from lcdui._app.screen import Screen
from lcdui._app.widget import Widget
from lcdui._compositor.canvas import Canvas
from lcdui._input.events import Back, Event, Hold, Key, Press, Turn
from lcdui.widgets._arguments import require_text
from lcdui.widgets._menu.cursor import Cursor
from lcdui.widgets._menu.editor import below_title, when_closed
from lcdui.widgets._menu.item import RECHECK, Item, ItemOptions
from lcdui.widgets._menu.item_list import ItemList
from lcdui.widgets._menu.loader import Loader
from lcdui.widgets._menu.lock import Buttons, Lock, Pin
from lcdui.widgets._menu.rows import Rows, is_shown


class Button(Item):
    """A row of the library's own, whose function runs at once on the loop."""

    def __init__(self, label: str, pressed: Callable[[], None], mark: str = "") -> None:
        super().__init__(label)
        self._pressed, self._mark = pressed, mark

    def activate(self) -> None:
        self._pressed()

    def summary(self) -> str:
        return self._mark


class Menu(Item):
    """A list of items, worked by the knob. Within another menu it is a submenu, named by `title`.

    A submenu ends with a Back item, labelled `back`, and a long press also leaves it. Each time
    that it opens it asks for `pin`, and then puts what `load` returns after its own items.
    """

    height = None
    _is_submenu = True

    def __init__(
        self,
        *items: Widget,
        title: str = "",
        back: str = "Back",
        load: Callable[[], Any] | None = None,
        pin: Pin | None = None,
        height: int | None = None,
        width: int | None = None,
        flex: int | None = None,
        **options: Unpack[ItemOptions],
    ) -> None:
        if items and isinstance(items[0], str):
            raise TypeError(f"a menu's title is a keyword; write title={items[0]!r}")
        Widget.__init__(self, width=width, height=height, flex=flex)
        super().__init__(require_text(title, "a menu's title"), **options)
        self._items = ItemList(items, self.invalidate)
        self._back = Button(back, self._leave, "←")
        self._cursor = Cursor()
        self._rows = Rows(self._cursor)
        self._snapshot: tuple[object, Sequence[Widget]] = (None, ())
        self._lock = None if pin is None else Lock(pin, title)
        self._loader = None if load is None else Loader(load, title)
        self._loaded: list[Widget] = []
        self._gate: Lock | Loader | None = self._lock  # It stands in for the items.
        self._parent: Menu | None = None
        self._child: Menu | None = None  # The submenu that is open in its place.
        self._open_on: Screen | None = None  # Its screen, while it is open but not as a submenu.
        self._run: object = None  # The run of the app in which that was.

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
        return [*self._items, *filter(None, (self._lock, self._loader))]

    @property
    def selected(self) -> Any:
        """The item under the cursor, in whichever submenu is open."""
        if self._gate:
            return self._gate.selected if self._is_open else None
        return self._child.selected if self._child else self._cursor.row

    @property
    def _is_open(self) -> bool:
        return bool(self._parent or self._open_on)

    def summary(self) -> str:
        return "🔒" if self._lock else "→"

    def on_idle(self) -> None:
        self._close_child()
        if row := self._cursor.row:
            self._cursor.rewind()
            if not isinstance(row, Menu):
                row.on_idle()
        if self._loader:
            self._loader.cancel()
        if parent := self._parent:
            self._parent = parent._child = None
            parent.invalidate()
        self._gate, self._open_on = self._lock, None
        self.invalidate()

    def handle(self, event: Event) -> bool:
        if self._lock and self._lock.absorbs(event):
            return True
        if self._gate:
            return self._is_open and self._gate.handle(event)
        seen, row = self._cursor.row, self._follow()
        if child := self._child:
            if child.handle(event):
                return True
            if isinstance(event, Hold | Back):
                self._close_child()
            return not isinstance(event, Key)
        if isinstance(event, Turn) and not getattr(row, "editing", False):
            return self._cursor.move(event.distance(len(self._cursor.rows) - 1), is_shown)
        if isinstance(event, Press) and seen is not None and row is not seen:
            return True  # It was meant for an item that has just gone.
        if isinstance(row, Item):
            row._menu = self
        if isinstance(row, Menu):
            return Item.handle(row, event)
        if row is not None and row.handle(event):
            return True
        # Pressing a row that does nothing must not close a pushed menu.
        return isinstance(event, Press) and bool(self._way_out())

    def activate(self) -> None:
        parent = above = self._menu
        while above and above is not self:
            above = above._parent
        if parent and above is None:  # A menu that is already open cannot open within itself.
            self.on_idle()
            self._parent, parent._child = parent, self
            self._open()
            parent.invalidate()

    def render(self, canvas: Canvas) -> None:
        screen, run = self._screen, self._app and self._app._runner
        if not (screen and run):  # Nothing can be asked or loaded yet.
            self.on_idle()
            if self._lock or self._loader:
                return
        elif screen is not self._open_on or run is not self._run:
            self.on_idle()
            self._open_on, self._run = screen, run
            if screen is not screen._stage.home:
                when_closed(screen, partial(self._left, screen))
            self._open()
        self._render_level(canvas, has_focus=self.focused)

    async def while_shown(self) -> None:
        try:
            await anyio.sleep_forever()
        finally:
            if self.app._runner and (screen := self._open_on) and self._is_unlocked():
                self.app.start_task(self._lock_if_left, screen)

    async def _lock_if_left(self, screen: Screen) -> None:
        """Being covered is not leaving. Going dark is, and so is being taken off its screen."""
        stage = screen._stage
        while self._open_on is screen and not self._stages:
            if stage.asleep or stage._painted is screen:
                self.on_idle()
            await anyio.sleep(RECHECK)

    def _is_unlocked(self) -> bool:
        here = self._lock is not None and self._gate is not self._lock
        return here or (self._child is not None and self._child._is_unlocked())

    def _left(self, screen: Screen) -> None:
        if self._open_on is screen:
            self.on_idle()

    def _open(self) -> None:
        if self._lock:
            self._lock.challenge(self.title, self._way_out(), self._admit)
        else:
            self._admit()

    def _admit(self) -> None:
        self._gate = self._loader
        if self._loader:
            self._loader.begin(self.title, self._way_out(), self._fill)

    def _fill(self, loaded: list[Widget]) -> None:
        stale = set(map(id, self._loaded))
        own = [item for item in self._items if id(item) not in stale]
        self._loaded, self._gate = loaded, None
        current = (n for n, item in enumerate(loaded, len(own)) if getattr(item, "_is_current", 0))
        self._cursor.rewind(next(current, 0))
        self.items = own + loaded

    def _way_out(self) -> Buttons:
        can_leave = self._parent or (self._open_on and self._open_on.cancellable)
        return {self._back.label: self._leave} if can_leave else {}

    def _render_level(self, canvas: Canvas, *, has_focus: bool) -> None:
        if self._gate:
            canvas.draw(self._gate, passive=True)
            return
        self._follow(canvas)
        if child := self._child:
            child._render_level(canvas, has_focus=has_focus)
        else:
            body = below_title(canvas, self.title)
            self._rows.render(body, has_focus=has_focus, back=self._back)

    def _follow(self, canvas: Canvas | None = None) -> Widget | None:
        """Bring the cursor up to date with the items, and return the one that it is on."""
        has_back = bool(self._way_out())
        if self._snapshot[0] != (key := (self._items.version, has_back)):
            self._snapshot = key, (*self._items, *[self._back] * has_back)
            self._attach_new_settings()
        before = self._cursor.row
        row = self._cursor.follow(self._snapshot[1], partial(is_shown, canvas=canvas))
        if before is not None and row is not before and not isinstance(before, Menu):
            before.on_idle()  # It went away in the middle of an edit.
        child = self._child
        if child and (child is not row or child._holds(child.disabled, canvas)):
            self._close_child()
        return row

    def _attach_new_settings(self) -> None:
        """A new item gets its stored value even if it is out of view."""
        for row in self._snapshot[1]:
            if row._app is None and (isinstance(row, Menu) or getattr(row, "key", None)):
                self.app._stage.attach(row)

    def _leads_to(self, item: Item) -> bool:
        is_open = self._is_available() if self._parent else self._is_open
        return is_open and self._follow() is item

    def _close_child(self) -> None:
        if child := self._child:
            child.on_idle()

    def _leave(self) -> None:
        if self._parent:
            self.on_idle()
        elif self._open_on:
            self._open_on.cancel()

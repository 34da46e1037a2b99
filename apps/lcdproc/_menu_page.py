"""The clients' menus on the glass: a screen of their own, which follows the navigator."""

from collections.abc import Callable

from lcdui import App, Back, Canvas, Event, Hold, Press, Task, Turn, Widget
from lcdui.apps.lcdproc._editors import ask_value, paint_slider, summary_of
from lcdui.apps.lcdproc._model import MenuItem
from lcdui.apps.lcdproc._navigator import Navigator
from lcdui.widgets import Item, Menu


class _Row(Item):
    """Stands for a client's item, or with None for the way back."""

    def __init__(self, item: MenuItem | None, pressed: Callable[[MenuItem | None], None]) -> None:
        super().__init__("Back")
        self.item, self._pressed = item, pressed

    def summary(self) -> str:
        return summary_of(self.item) if self.item else "←"

    def activate(self) -> None:
        self._pressed(self.item)


class MenuPage(Widget):
    """It opens itself on `app`, and calls `changed` after it has told the navigator anything."""

    def __init__(self, app: App, navigator: Navigator, changed: Callable[[], None]) -> None:
        self._navigator, self._changed = navigator, changed
        self._list = Menu()
        self._rows: dict[MenuItem | None, _Row] = {}
        self._wanted: _Row | None = None  # The cursor goes there with the next frame.
        self._editing: Task | None = None
        self._visit = self._version = -1
        self.app = app
        self.screen = app.push(self)
        self.screen.cancellable = False  # The navigator decides where Back leads.

    def follow(self) -> None:
        navigator = self._navigator
        item, moved = navigator.active, self._visit != navigator.visit
        if item is None or not (moved or self._version != navigator.version):
            return
        self._visit, self._version = navigator.visit, navigator.version
        self._fill(item if item.kind == "menu" else item.parent or item, afresh=moved)
        if moved:
            if self.app.screen is self.screen:
                self.app.wake()
            if self._editing:
                self._editing.cancel()
            if item.kind not in ("menu", "slider"):
                self._editing = self.screen.start_task(self._edit, item, self._visit)
        self.invalidate()

    def _fill(self, menu: MenuItem, *, afresh: bool) -> None:
        known = {} if afresh else self._rows
        shown = [*(item for item in menu.items if not item.is_hidden), None]
        self._rows = {item: known.get(item) or _Row(item, self._pressed) for item in shown}
        for item, row in self._rows.items():
            if item and row.label != item.text:
                row.label = item.text
        if afresh:
            cursor = self._navigator.cursor
            self._list, self._wanted = Menu(), self._rows.get(cursor) if cursor else None
        self._list.title = menu.text
        self._list.items = self._rows.values()

    def render(self, canvas: Canvas) -> None:
        if slider := self._slider:
            paint_slider(canvas, slider)
            return
        canvas.draw(self._list)
        wanted, self._wanted = self._wanted, None
        if wanted in self._list.items:  # A menu takes input only once it has been drawn.
            self._list.handle(Turn(self._list.items.index(wanted)))
            canvas.clear()
            canvas.draw(self._list, passive=True)

    @property
    def _slider(self) -> MenuItem | None:
        item = self._navigator.active
        return item if item and item.kind == "slider" else None

    def handle(self, event: Event) -> bool:
        navigator, slider = self._navigator, self._slider
        if isinstance(event, Hold | Back):
            navigator.escape(None if slider else getattr(self._list.selected, "item", None))
        elif slider and isinstance(event, Press):
            navigator.confirm(slider)
        elif slider and isinstance(event, Turn) and event.steps:
            span = (slider.maxvalue - slider.minvalue) // max(1, slider.stepsize)
            for _ in range(abs(event.steps)):  # Some clients count the events.
                navigator.slide(slider, event.amount(span) // abs(event.steps))
        self._changed()
        return True

    def on_idle(self) -> None:
        self._navigator.go(None)
        self._changed()

    def _pressed(self, item: MenuItem | None) -> None:
        if item is None:
            self._navigator.escape()
        elif item in self._rows:
            self._navigator.press(item)
        self._changed()

    async def _edit(self, item: MenuItem, visit: int) -> None:
        value = await ask_value(self.app, item)
        if visit == self._navigator.visit:
            self._editing = None
            if value is None:
                self._navigator.escape()
            else:
                self._navigator.confirm(item, value)
            self._changed()

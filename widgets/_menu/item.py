"""What all menu items share: a row with a label on the left and a value on the right."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Never, TypedDict

from lcdui._app.screen import Screen
from lcdui._app.tasks import is_async
from lcdui._app.widget import Widget
from lcdui._compositor.canvas import Canvas
from lcdui._input.events import Event, Press
from lcdui._text.glyph import Cell
from lcdui.widgets._arguments import refuse_keywords, require_function
from lcdui.widgets._motion import bounced

if TYPE_CHECKING:
    from lcdui.widgets._menu.menu import Menu

Condition = bool | Callable[[], object]

RECHECK = 0.5  # Nothing says when a condition's answer changes.
_SHORTEST_LABEL, _FAIR_LABEL = 3, 5
NARROW = 12  # Below this width a label and a value cannot share a row.


class ItemOptions(TypedDict, total=False):
    hidden: Condition
    disabled: Condition


class Item(Widget):
    """The base of menu items. It also works alone, in a `Column`.

    `hidden` and `disabled` are booleans, or quick functions that are asked twice a second.
    """

    height: int | None = 1
    hidden: Condition = False
    disabled: Condition = False
    editing = False  # While True, the item gets every event.

    _has_cursor = False  # Set by the menu that it is in.
    _menu: "Menu | None" = None  # The menu in which it was last pressed.
    _page: Screen | None = None  # Its editor, if that has a screen of its own.
    _is_current = False  # A menu that loads it starts with the cursor here.
    _takes_focus = True
    _is_submenu = False  # In a menu it is a row, although its `render` paints a list.
    _scrolling_since: float | None = None
    _broken_conditions: tuple[Condition, ...] = ()

    def __init__(
        self,
        label: str,
        *,
        hidden: Condition = False,
        disabled: Condition = False,
        **unknown: Never,
    ) -> None:
        refuse_keywords(self, unknown)
        self.label = require_label(label)
        for condition in (hidden, disabled):
            if condition is not False:
                _check_condition(condition, f"a condition of {label!r}")
        if hidden is not False:  # Class defaults keep a menu of 100,000 items small.
            self.hidden = hidden
        if disabled is not False:
            self.disabled = disabled

    def summary(self) -> str:
        """The text at the right of the row."""
        return ""

    def activate(self) -> None:
        """Called when the item is pressed."""

    def on_idle(self) -> None:
        if page := self._page:
            page.cancel()
        if self.editing:
            self.editing = False

    def handle(self, event: Event) -> bool:
        if not isinstance(event, Press):
            return False
        if self.focused:  # It stands alone now.
            self._menu = None
        if self._holds(self.disabled):
            self.app.toast("Not available")
        else:
            self.activate()
        return True

    def render(self, canvas: Canvas) -> None:
        hidden = self._holds(self.hidden, canvas)
        if self.focusable != (focusable := self._takes_focus and not hidden):
            self.focusable = focusable
        if self.editing and (hidden or self._holds(self.disabled)):
            self.on_idle()
        if self.focused and canvas.width >= NARROW and not self._is_crowded(canvas):
            canvas = canvas.area(height=1)  # Alone on a screen, it is given every row.
        if not hidden:
            self._render_row(canvas, self._has_cursor or self.focused)

    def _holds(self, condition: Condition, canvas: Canvas | None = None) -> bool:
        if not callable(condition):
            return bool(condition)
        if canvas:
            canvas.tick(RECHECK)
        try:
            return bool(condition())
        except Exception as error:
            if self._app and condition not in self._broken_conditions:
                self._broken_conditions = (*self._broken_conditions[-1:], condition)
                self._app._report(error)
            return condition is self.disabled  # Seen, but safe.

    def _is_available(self) -> bool:
        """Whether a person could still reach it by the way that they came."""
        if self._holds(self.hidden) or self._holds(self.disabled):
            return False
        return self._menu is None or self._menu._leads_to(self)

    def _is_crowded(self, canvas: Canvas) -> bool:
        """Whether its value leaves no room in one row for the start of its label."""
        try:
            value = canvas.cells(self.summary())
        except Exception:  # Painting it will say why.
            return False
        return 1 + _room_for(canvas.cells(self.label), _FAIR_LABEL) + len(value) > canvas.width

    def _right_side(self, canvas: Canvas) -> Sequence[Cell]:
        summary = self.summary()
        return canvas.cells(f"[{summary}]" if self.editing else summary)

    def _render_row(self, canvas: Canvas, has_cursor: bool) -> None:
        disabled = self._holds(self.disabled, canvas)
        if not has_cursor:
            if self._scrolling_since is not None:
                self._scrolling_since = None
        else:
            if self._scrolling_since is None:
                self._scrolling_since = canvas.now
            if not self.editing:  # The brackets take the cursor's place.
                canvas.text("▷" if disabled else "▶")
        label = canvas.cells(f"({self.label})" if disabled else self.label)
        value = self._right_side(canvas)
        row = canvas.area(col=1)
        if canvas.height > 1:  # A narrow panel, or a long value, gives it a row of its own.
            self._fit(row, label)
            # The first column may hold a scroll hint, which gives way only to make a value fit.
            below = canvas.area(col=int(len(value) != canvas.width), row=1)
            self._fit(below.area(col=max(0, below.width - len(value))), value)
            return
        if self.editing and len(value) > row.width:
            row = canvas
        # In the tightest rows a value that fits comes before the label.
        comes_first = self.editing or len(value) <= row.width < NARROW - 2
        width = min(
            len(value),
            row.width if comes_first else max(1, row.width - _room_for(label, _SHORTEST_LABEL)),
        )
        self._fit(row.area(col=row.width - width), value)
        self._fit(row.area(width=row.width - width - bool(width)), label)

    def _fit(self, canvas: Canvas, cells: Sequence[Cell]) -> None:
        if self._scrolling_since is None or not canvas.width:
            canvas.text(cells, ellipsis=True)
        else:
            canvas.text(bounced(canvas, cells, self._scrolling_since))


def require_label(label: object) -> str:
    if not isinstance(label, str):
        raise TypeError(f"an item's first argument is its label, not {label!r}")
    return label


def _check_condition(condition: Condition, role: str) -> None:
    if isinstance(condition, Widget):
        raise TypeError(f"{role} is a widget, which is always true; write lambda: item.value")
    if callable(condition):
        if is_async(condition):
            raise TypeError(f"{role} is async; give a plain, quick function")
        require_function(condition, role)


def _room_for(label: Sequence[Cell], most: int) -> int:
    return min(len(label), most) + bool(label)

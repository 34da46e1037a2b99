"""What all menu items share: a row with a label on the left and a value on the right."""

from collections.abc import Callable, Sequence
from typing import Any, Never, TypedDict

from lcdui import Canvas, Event, Key, Press, Screen, Widget
from lcdui.toolkit import Cell
from lcdui.widgets._arguments import refuse_keywords
from lcdui.widgets._clipping import LONGEST_LINE
from lcdui.widgets._menu.quick import require_quick
from lcdui.widgets._motion import bounced

Condition = bool | Callable[[], object]

RECHECK = 0.5  # Nothing says when a condition's answer changes.
_SHORTEST_LABEL, _FAIR_LABEL = 3, 5
NARROW = 12  # Below this width a label and a value cannot share a row.


class ItemOptions(TypedDict, total=False):
    hidden: Condition
    disabled: Condition
    remote: bool | None


class Item(Widget):
    """The base of menu items. It also works alone, in a `Column`.

    `hidden` and `disabled` are booleans, or quick functions that are asked twice a second.
    """

    height: int | None = 1
    hidden: Condition = False
    disabled: Condition = False
    remote: bool | None = None  # False keeps it from remotes. True lets them skip `confirm`.
    editing = False  # While True, the item gets every event.

    _has_cursor: bool | None = None  # Set by a menu while it paints the item.
    _menu: Any = None  # The menu in which it was last pressed.
    _page: Screen | None = None  # Its editor, if that has a screen of its own.
    _is_current = False  # A menu starts with the cursor here.
    _takes_focus = _takes_cursor = True
    _is_submenu = False  # In a menu it is a row, although its `render` paints a list.
    _scrolling_since: float | None = None
    _broken_conditions: tuple[Condition, ...] = ()

    def __init__(
        self,
        label: str,
        *,
        hidden: Condition = False,
        disabled: Condition = False,
        remote: bool | None = None,
        **unknown: Never,
    ) -> None:
        refuse_keywords(self, unknown)
        self.label = require_label(label)
        for condition in (hidden, disabled):
            if callable(condition) or isinstance(condition, Widget):
                require_quick(condition, f"a condition of {label!r}")
        if hidden is not False:  # Class defaults keep a menu of 100,000 items small.
            self.hidden = hidden
        if disabled is not False:
            self.disabled = disabled
        if remote is not None:
            if not isinstance(remote, bool):
                raise TypeError(f"remote of {label!r} is True or False, not {remote!r}")
            self.remote = remote

    def summary(self) -> str:
        """The text at the right of the row."""
        return ""

    def activate(self) -> None:
        """Called when the item is pressed."""

    def on_idle(self) -> None:
        page, self._page = self._page, None
        if page:
            page.cancel()
        if self.editing:
            self.editing = False

    def on_leave_screen(self, screen: Screen) -> None:
        self.before_frame()
        if self.editing and not self._page:
            self.on_idle()

    def before_frame(self) -> None:
        if self.editing and self._is_barred():
            self._cancel_edit()

    def _cancel_edit(self) -> None:
        """End an edit, and undo whatever of it has been applied."""
        self.on_idle()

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

    def operate(self, event: Event) -> None:
        """Called with the events of an input that is bound to it. By default a press activates."""
        if self._holds(self.disabled):
            self.app.toast("Not available")
        else:
            self._operate(event)

    def _operate(self, event: Event) -> None:
        if isinstance(event, Press | Key):
            self._menu = None
            self.activate()

    def render(self, canvas: Canvas) -> None:
        hidden = self._holds(self.hidden, canvas)
        if self.focusable != (focusable := self._takes_focus and not hidden):
            self.focusable = focusable
        if self.focused and canvas.width >= NARROW and not self._is_crowded(canvas):
            canvas = canvas.area(height=1)  # Alone on a screen, it is given every row.
        if not hidden:
            self._render_row(canvas, bool(self._has_cursor) or self.focused)

    def _holds(self, condition: Condition, canvas: Canvas | None = None) -> bool:
        if not callable(condition):
            return bool(condition)
        if canvas:
            canvas.tick(RECHECK)
        try:
            return bool(condition())
        except Exception as error:
            if condition not in self._broken_conditions:
                self._broken_conditions = (*self._broken_conditions[-1:], condition)
                self.app.report_error(error)
            return condition is self.disabled  # Seen, but safe.

    def _is_available(self) -> bool:
        """Whether a person could still reach it by the way that they came."""
        return not self._is_barred() and (self._menu is None or self._menu._leads_to(self))

    def _is_barred(self) -> bool:
        return self._holds(self.hidden) or self._holds(self.disabled)

    def _is_crowded(self, canvas: Canvas) -> bool:
        """Whether its value leaves no room in one row for the start of its label."""
        try:
            value = canvas.cells(str(self.summary())[:LONGEST_LINE])
        except Exception:  # Painting it will say why.
            return False
        if 2 + _FAIR_LABEL + len(value) <= canvas.width:
            return False
        return 1 + _room_for(self._label_cells(canvas), _FAIR_LABEL) + len(value) > canvas.width

    def _label_cells(self, canvas: Canvas, *, disabled: bool = False) -> Sequence[Cell]:
        label = self.translated(self.label)[:LONGEST_LINE]
        return canvas.cells(f"({label})" if disabled else label)

    def _right_side(self, canvas: Canvas) -> Sequence[Cell]:
        summary = str(self.summary())[:LONGEST_LINE]
        return canvas.cells(f"[{summary}]" if self.editing else summary)

    def _render_row(self, canvas: Canvas, has_cursor: bool) -> None:
        disabled = self._holds(self.disabled, canvas)
        # What the cursor can never reach must scroll by itself, or its end would never show.
        if not has_cursor and (self._takes_focus or self._has_cursor is not None):
            if self._scrolling_since is not None:
                self._scrolling_since = None
        elif self._scrolling_since is None:
            self._scrolling_since = canvas.now
        if has_cursor and not self.editing:  # The brackets take the cursor's place.
            canvas.text("▷" if disabled else "▶")
        label = self._label_cells(canvas, disabled=disabled)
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
        if width:
            self._fit(row.area(col=row.width - width), value)
        room = row.width - width - bool(width)
        # With one space between them, a label that is cut short would read on into its value.
        is_cut = width and self._scrolling_since is not None and len(label) > room > _FAIR_LABEL
        self._fit(row.area(width=room - bool(is_cut)), label)

    def _fit(self, canvas: Canvas, cells: Sequence[Cell]) -> None:
        if self._scrolling_since is None or not canvas.width:
            canvas.text(cells, ellipsis=True)
        elif len(cells) <= canvas.width:
            canvas.text(cells)
        else:
            canvas.text(bounced(canvas, cells, self._scrolling_since))


def require_key(key: object, label: str) -> str | None:
    if not isinstance(key, str | None):
        raise TypeError(f"the key of {label!r} is text, not {key!r}")
    return key


def require_label(label: object) -> str:
    if not isinstance(label, str):
        raise TypeError(f"an item's first argument is its label, not {label!r}")
    return label


def _room_for(label: Sequence[Cell], most: int) -> int:
    return min(len(label), most) + bool(label)

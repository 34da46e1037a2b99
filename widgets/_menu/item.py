"""What all menu items share: a row with a label on the left and a value on the right."""

from collections.abc import Callable, Sequence
from typing import TypedDict

from lcdui._app.widget import Widget
from lcdui._compositor.canvas import Canvas
from lcdui._input.events import Event, Press
from lcdui._text.glyph import Cell
from lcdui.widgets._motion import bounced

Condition = bool | Callable[[], object]

_RECHECK = 0.5  # Nothing says when a condition's answer changes.
_SHORTEST_LABEL = 3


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
    _scrolling_since: float | None = None
    _broken_condition: object = None

    def __init__(
        self, label: str, *, hidden: Condition = False, disabled: Condition = False
    ) -> None:
        if not isinstance(label, str):
            raise TypeError(f"an item's first argument is its label, not {label!r}")
        self.label = label
        if hidden is not False:  # Class defaults keep a menu of 100,000 items small.
            self.hidden = hidden
        if disabled is not False:
            self.disabled = disabled

    def summary(self) -> str:
        """The text at the right of the row."""
        return ""

    def activate(self) -> None:
        """Called when the item is pressed."""

    def handle(self, event: Event) -> bool:
        if not isinstance(event, Press):
            return False
        if self._holds(self.disabled):
            self.app.toast("Not available")
        else:
            self.activate()
        return True

    def render(self, canvas: Canvas) -> None:
        hidden = self._holds(self.hidden, canvas)
        if self.focusable == hidden:
            self.focusable = not hidden
        if not hidden:
            self._render_row(canvas, self._has_cursor or self.focused)

    def _holds(self, condition: Condition, canvas: Canvas | None = None) -> bool:
        if not callable(condition):
            return bool(condition)
        if canvas:
            canvas.tick(_RECHECK)
        try:
            return bool(condition())
        except Exception as error:
            if self._app and self._broken_condition is not condition:
                self._broken_condition = condition
                self._app._report(error)
            return condition is self.disabled  # Seen, but safe.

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
        if canvas.height > 1:  # A narrow panel gives the value a row of its own.
            self._fit(row, label)
            below = canvas.area(row=1)
            self._fit(below.area(col=max(0, below.width - len(value))), value)
            return
        if self.editing and len(value) > row.width:
            row = canvas
        for_label = 0 if self.editing else min(len(label), _SHORTEST_LABEL) + 1
        # The value comes first, unless it is so long that it must scroll in any case.
        width = len(value) if len(value) <= row.width else max(1, row.width - for_label)
        self._fit(row.area(col=row.width - width), value)
        self._fit(row.area(width=row.width - width - bool(width)), label)

    def _fit(self, canvas: Canvas, cells: Sequence[Cell]) -> None:
        if self._scrolling_since is None or not canvas.width:
            canvas.text(cells, ellipsis=True)
        else:
            canvas.text(bounced(canvas, cells, self._scrolling_since))

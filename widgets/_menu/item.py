"""What all menu items share: a row with a label on the left and a value on the right."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, Never, TypedDict

from lcdui import Canvas, Event, Feed, Key, LcduiError, Outcome, Press, Screen, Widget
from lcdui.toolkit import Cell, pass_gate
from lcdui.widgets._arguments import refuse_keywords
from lcdui.widgets._clipping import LONGEST_LINE
from lcdui.widgets._menu.quick import RECHECK, Quick, varies
from lcdui.widgets._menu.route import KnobRoute, Route
from lcdui.widgets._motion import bounced, spinner

Condition = bool | Feed[Any] | Callable[[], object]
Deed = Callable[[], object]

_CONDITIONS = ("hidden", "disabled")  # The first counts only for those who go by sight.
_SPINNER_DELAY = 0.3  # What is done sooner shows none.
_SHORTEST_LABEL, _FAIR_LABEL = 3, 5
NARROW = 12  # Below this width a label and a value cannot share a row.


class ItemOptions(TypedDict, total=False):
    hidden: Condition
    disabled: Condition
    remote: bool | None


class Item(Widget):
    """The base of menu items. It also works alone, in a `Column`.

    `hidden` and `disabled` are booleans, feeds or quick functions.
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
    _acts_when_pressed = True  # False if `activate` only opens something, or asks the gate itself.
    _route_of_press: Route | None = None  # Only while `activate` is called.
    _gate_outcome: Outcome | None = None  # That of its latest request.
    _busy_since: float | None = None
    _quick_hidden: Quick[bool] | None = None
    _quick_disabled: Quick[bool] | None = None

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
        if hidden is not False:  # Class defaults keep a menu of 100,000 items small.
            self.hidden = hidden
            self._condition("hidden")
        if disabled is not False:
            self.disabled = disabled
            self._condition("disabled")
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
        try:
            self._require_usable(by_sight=True)  # As it is drawn, so a no needs no waiting.
        except ValueError as refusal:
            self.app.toast(refusal)
            return True
        route = KnobRoute(self)
        if self._acts_when_pressed:
            self._pass_gate(lambda: lambda: self._activate_by(route), route)
        else:
            self._activate_by(route)
        return True

    def operate(self, event: Event) -> None:
        """Called with the events of an input that is bound to it. By default a press activates."""
        self._operate(event)

    def _operate(self, event: Event) -> None:
        if isinstance(event, Press | Key):
            self._menu, route = None, Route(self)
            within = 0.0 if self._acts_when_pressed else math.inf
            self._pass_gate(lambda: lambda: self._activate_by(route), route, within=within)

    def _activate_by(self, route: Route) -> None:
        self._route_of_press = route
        try:
            self.activate()
        except Exception as error:  # The gate would take a ValueError for a refusal.
            self.app.report_error(error)
        finally:
            self._route_of_press = None

    def _route_here(self) -> Route:
        return self._route_of_press or Route(self)

    def _pass_gate(
        self, judge: Callable[[], Deed], route: Route, *, within: float = 0.0, tells: bool = True
    ) -> Outcome:
        """The guards on the route come before `judge`. If it `tells`, a refusal is a toast."""

        def judge_all() -> Deed:
            if not route.is_wanted():
                raise ValueError("Cancelled")
            route.require_open(within=within)
            return judge()

        def tell(refusal: Exception) -> None:
            if route.is_wanted():
                self.app.toast(refusal if str(refusal) else "Not available")

        app = None
        with suppress(LcduiError):  # A setting can be changed while it is in no app.
            app = self.app
        outcome = self._gate_outcome = pass_gate(app, self, judge_all, tell if tells else None)
        if outcome.state == "waiting":
            self.invalidate()
        return outcome

    def render(self, canvas: Canvas) -> None:
        hidden = self._looks_hidden(canvas)
        if self.focusable != (focusable := self._takes_focus and not hidden):
            self.focusable = focusable
        if self.focused and canvas.width >= NARROW and not self._is_crowded(canvas):
            canvas = canvas.area(height=1)  # Alone on a screen, it is given every row.
        if not hidden:
            self._render_row(canvas, bool(self._has_cursor) or self.focused)

    def _condition(self, name: str) -> Quick[bool]:
        """`hidden` or `disabled`, which a program may have assigned since it was last asked."""
        given = getattr(self, name)
        quick: Quick[bool] | None = getattr(self, f"_quick_{name}")
        if quick is None or quick.given is not given:
            quick = Quick(given, bool, f"a condition of {self.label!r}")
            setattr(self, f"_quick_{name}", quick)
        return quick

    def _holds(self, name: str, canvas: Canvas | None = None) -> bool | None:
        """None if that is not known."""
        if not varies(given := getattr(self, name)):
            return bool(given)
        answer = (condition := self._condition(name)).ask(self)
        if canvas and condition.needs_clock:
            canvas.tick(RECHECK)
        return None if condition.unknown else answer

    def _looks_hidden(self, canvas: Canvas | None = None) -> bool:
        return self.hidden is not False and bool(self._holds("hidden", canvas))

    def _looks_disabled(self, canvas: Canvas | None = None) -> bool:
        """A row with a condition that is not known can be seen, but not used."""
        is_enabled = self.disabled is False or self._holds("disabled", canvas) is False
        return not is_enabled or (self.hidden is not False and self._holds("hidden") is None)

    def _is_barred(self, *, by_sight: bool = True) -> bool:
        """Whether to end what is open. An answer that is merely old is about to be fetched."""
        return any(
            (holds := self._holds(name)) or (holds is None and self._condition(name).has_failed)
            for name in _CONDITIONS[not by_sight :]
        )

    def _barred_as(self, *, by_sight: bool = True) -> str | None:
        """The condition that holds, for acting on. Raises ValueError if one is not known."""
        for name in _CONDITIONS[not by_sight :]:
            given = getattr(self, name)
            if self._condition(name).require(self) if varies(given) else given:
                return name
        return None

    def _require_usable(self, *, by_sight: bool) -> None:
        if self._barred_as(by_sight=by_sight):
            raise ValueError("Not available")

    def _described(self) -> dict[str, Any]:
        """What a remote is told."""
        label = self.translated(self.label)[:LONGEST_LINE]
        return {"label": label, "hidden": self._looks_hidden(), "disabled": self._looks_disabled()}

    def _shows_spinner(self) -> bool:
        return self._gate_outcome is not None and self._gate_outcome.state == "waiting"

    def _spinner_cells(self, canvas: Canvas) -> Sequence[Cell]:
        if not self._shows_spinner():
            if self._busy_since is not None:
                self._busy_since = None
            return ()
        if self._busy_since is None:
            self._busy_since = canvas.now
        is_due = canvas.tick(_SPINNER_DELAY, self._busy_since)
        return canvas.cells(spinner(canvas)) if is_due else ()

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
        disabled = self._looks_disabled(canvas)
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
        if spinning := self._spinner_cells(canvas):
            value = (*value, *spinning)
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

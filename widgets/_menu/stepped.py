"""Settings whose value changes by a step with each detent."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from typing import TypeVar, Unpack

from lcdui import Back, Canvas, Event, Hold, Key, Press, Turn, Widget
from lcdui.widgets._menu.editor import (
    ACCEPT_KEY,
    DELETE_KEYS,
    STAR,
    Editor,
    above_help,
    below_title,
    typed_character,
)
from lcdui.widgets._menu.kind import Kind
from lcdui.widgets._menu.route import Route
from lcdui.widgets._menu.setting import Setting, SettingOptions

T = TypeVar("T")

# How the names of keys that lower a value end.
_LESS = ("down", "minus", "-", "left", "back", "prev", "previous", "previoussong", "rewind")
_LONGEST_GAP = 100


class Stepped(Setting[T]):
    """A setting that is edited in its own row: press, turn, and press again or hold to cancel.

    With `live`, `on_change` also gets each step, and the old value again on a cancel or if the
    item goes away. An edit that is left, as to idle time, keeps what has been applied.
    """

    _turned_to: tuple[T] | None = None  # Until its first turn, an edit follows the value.
    _before_the_turn: tuple[T] | None = None
    _typed = ""  # What has come from a keypad, and stands in for the draft.

    def __init__(
        self,
        label: str,
        value: T,
        *,
        kind: Kind[T],
        live: bool = False,
        wrap: bool = False,
        **options: Unpack[SettingOptions],
    ) -> None:
        super().__init__(label, value, kind=kind, **options)
        self.live, self.wrap = live, wrap

    @property
    def _draft(self) -> T:
        if (turned_to := self._turned_to) is None:
            return self._cell.shown
        return self._kind._nearest(turned_to[0]) if self._kind._moves else turned_to[0]

    def _turned(self, value: T, turn: Turn) -> T:
        raise NotImplementedError

    def _with_typed(self, character: str) -> str | None:
        """What has been typed, after one more key. None if its values cannot be typed."""
        return None

    def _entered(self, text: str) -> T:
        """The value for what a keypad has typed, or a ValueError with a few words for the panel."""
        raise NotImplementedError

    def summary(self) -> str:
        if self._typed:
            return f"{self._typed}_"
        cell = self._cell
        return cell.placeholder or self._shown(self._draft if self.editing else cell.shown)

    def activate(self) -> None:
        self._begin()
        self._edit_route = self._route_here()

    def on_idle(self) -> None:
        self._turned_to, self._typed = None, ""
        self._cell.keep_trial()
        super().on_idle()

    def _cancel_edit(self) -> None:
        self._cell.take_trial_back()
        self.on_idle()

    def handle(self, event: Event) -> bool:
        if not self.editing:
            return super().handle(event)
        backs_out = isinstance(event, Hold | Back) or (event == STAR and not self._typed)
        if backs_out or self._is_barred():
            self._cancel_edit()
            return True
        return self._edit(event, partial(self._confirm, then=self.on_idle))

    def _operate(self, event: Event) -> None:
        turn = Turn(-1 if event.name.endswith(_LESS) else 1) if isinstance(event, Key) else event
        if not isinstance(turn, Turn):
            self._pass_gate(lambda: self._show_briefly, Route(self))
        elif self.editing:  # The other knob has it open.
            self._edit(turn, partial(self._confirm, then=self.on_idle))
        else:
            self._pass_gate(partial(self._judge_step, turn), Route(self))

    def _judge_step(self, turn: Turn) -> Callable[[], None]:
        def step() -> None:
            if value != self._cell.shown or not self._cell.repeats:  # Or it is at its range's end.
                self._admit(value)
            self._show_briefly()

        value = self._judged(partial(self._stepped, turn))
        return step

    def _stepped(self, turn: Turn) -> T:
        """Values that `validate` refuses are passed over, or they would be a wall."""
        wanted = further = self._turned(self._value_to_turn(), turn)
        for _ in range(_LONGEST_GAP):
            if self._is_valid(further):
                return further
            further = self._turned(
                further, replace(turn, steps=turn.steps // abs(turn.steps or 1), speed=0)
            )
        return wanted

    def _commit(self, value: T) -> Future[None] | None:
        if self.live:  # The steps that were applied are no longer in force.
            self._turned_to = None
        return super()._commit(value)

    def _begin(self) -> None:
        self._turned_to = self._before_the_turn = None
        self._typed, self.editing = "", True

    def _edit(self, event: Event, accept: Callable[[T], object]) -> bool:
        if isinstance(event, Turn):
            self._typed = ""
            before, self._before_the_turn = self._before_the_turn, (self._draft,)
            if event.undo:  # Turning back would not find a value that lay between two steps.
                self._redraft(before[0] if before else self._draft)
            elif not self._cell.placeholder:
                self._redraft(self._turned(self._draft, event))
        elif event in DELETE_KEYS:
            self._typed = self._typed[:-1]
        elif isinstance(event, Press) or event == ACCEPT_KEY:
            typed, self._typed = self._typed, ""
            try:
                value = self._entered(typed) if typed else self._draft
            except ValueError as error:
                self.app.toast(error)
            else:
                accept(value)
        elif (longer := self._with_typed(typed_character(event))) is not None:
            self._typed = longer
        else:
            return False
        return True

    def _confirm(self, value: T, then: Callable[[], None]) -> None:
        if self._cell.repeats and self._turned_to is None and value == self._cell.shown:
            then()  # The person has only looked, so the machine is not to be told.
        else:
            super()._confirm(value, then)

    def _redraft(self, value: T) -> None:
        def judge() -> Callable[[], None]:
            if not self._is_valid(value):  # It may be passed through, but is never applied.
                return lambda: None
            return partial(self._cell.try_out, self._judged(lambda: value))

        if value != self._draft:
            self._turned_to, self._scrolling_since = (value,), None
            if self.live:
                self._pass_gate(judge, self._route_of_edit())

    def _is_valid(self, value: T) -> bool:
        try:
            self._validated(value)
        except ValueError:
            return False
        return True

    def _editor(self, accept: Callable[[T], None], cancel: Callable[[], None]) -> Widget:
        self._begin()
        return _Page(self, accept, cancel)

    def _render_page(self, canvas: Canvas) -> None:
        body = below_title(canvas, self.translated(self.label))
        if body is canvas:
            self._render_row(canvas, has_cursor=True)
        else:
            above_help(body, self).text(self._right_side(canvas), align="center", ellipsis=True)


class _Page(Editor[T]):
    def __init__(
        self, item: Stepped[T], accept: Callable[[T], None], cancel: Callable[[], None]
    ) -> None:
        super().__init__(item.label, accept, cancel)
        self._item = item

    def _can_delete(self) -> bool:
        return bool(self._item._typed)

    def _edit(self, event: Event) -> bool:
        return self._item._edit(event, self._accept)

    def render(self, canvas: Canvas) -> None:
        self._item._render_page(canvas)

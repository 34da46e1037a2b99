"""Settings whose value changes by a step with each detent."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar, Unpack, cast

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
from lcdui.widgets._menu.setting import Setting, SettingOptions

T = TypeVar("T")

# How the names of keys that lower a value end.
_LESS = ("down", "minus", "-", "left", "back", "prev", "previous", "previoussong", "rewind")
_LONGEST_GAP = 100


class _Draft(NamedTuple):
    """An edit from its first turn on. Before that it follows the value."""

    shown: Any
    applied: Any  # The last that `on_change` has had, in a live edit.
    first: Any  # The value as the edit began.
    latest: Any  # The value at the last turn.


class Stepped(Setting[T]):
    """A setting that is edited in its own row: press, turn, and press again or hold to cancel.

    With `live`, `on_change` also gets each step, and the old value again on a cancel or if the
    item goes away. An edit that is left, as to idle time, keeps what has been applied.
    """

    _edit_so_far: _Draft | None = None
    _before_the_turn: _Draft | None = None
    _typed = ""  # What has come from a keypad, and stands in for the draft.

    def __init__(
        self,
        label: str,
        value: T,
        *,
        live: bool = False,
        wrap: bool = False,
        **options: Unpack[SettingOptions],
    ) -> None:
        super().__init__(label, value, **options)
        self.live, self.wrap = live, wrap

    @property
    def _draft(self) -> T:
        if (edit := self._edit_so_far) is None:
            return self.value
        return self._nearest(edit.shown) if self._limits_move else cast(T, edit.shown)

    def _turned(self, value: T, turn: Turn) -> T:
        raise NotImplementedError

    def _with_typed(self, character: str) -> str | None:
        """What has been typed, after one more key. None if its values cannot be typed."""
        return None

    def _parsed(self, text: str) -> T:
        """The value that was typed, or a ValueError with a few words for the panel."""
        raise NotImplementedError

    def summary(self) -> str:
        if self._typed:
            return f"{self._typed}_"
        return self._stand_in or self._shown(self._draft if self.editing else self.value)

    def activate(self) -> None:
        self._begin()

    def on_idle(self) -> None:
        edit, self._edit_so_far, self._typed = self._edit_so_far, None, ""
        # Unless the program has had a later word.
        if edit and self.live and not self._source and self.value == edit.latest:
            self._hold(edit.applied)
        super().on_idle()

    def _cancel_edit(self) -> None:
        edit, self._edit_so_far = self._edit_so_far, None
        if (
            edit
            and self.live
            and edit.applied != (old := edit.first if self._source else self.value)
        ):
            self._tell(old)
        self.on_idle()

    def handle(self, event: Event) -> bool:
        if not self.editing:
            return super().handle(event)
        backs_out = isinstance(event, Hold | Back) or (event == STAR and not self._typed)
        if backs_out or self._holds(self.disabled):
            self._cancel_edit()
            return True
        return self._edit(event, self._confirm)

    def _operate(self, event: Event) -> None:
        if isinstance(event, Key):
            event = Turn(-1 if event.name.endswith(_LESS) else 1)
        if isinstance(event, Turn) and self.editing:  # The other knob has it open.
            self._edit(event, self._confirm)
            return
        if isinstance(event, Turn) and not self._step(event):
            return
        self._show_briefly()

    def _step(self, turn: Turn) -> bool:
        """Values that `validate` refuses are passed over, or they would be a wall."""
        wanted = further = self._turned(self.value, turn)
        for _ in range(_LONGEST_GAP):
            if self._is_valid(further):
                return self._confirm(further)
            further = self._turned(
                further, replace(turn, steps=turn.steps // abs(turn.steps or 1), speed=0)
            )
        return self._confirm(wanted)

    def change(self, value: T) -> None:
        super().change(value)
        if self.live:  # The steps that were applied are no longer in force.
            self._edit_so_far = None

    def _begin(self) -> None:
        self._edit_so_far, self._typed, self.editing = None, "", True

    def _edit(self, event: Event, accept: Callable[[T], object]) -> bool:
        if isinstance(event, Turn):
            self._typed = ""
            before, self._before_the_turn = self._before_the_turn, self._edit_so_far
            if event.undo:  # Turning back would not find a value that lay between two steps.
                self._redraft(before.shown if before else self._first_value())
            elif not self._stand_in:
                self._redraft(self._turned(self._draft, event))
        elif event in DELETE_KEYS:
            self._typed = self._typed[:-1]
        elif isinstance(event, Press) or event == ACCEPT_KEY:
            typed, self._typed = self._typed, ""
            try:
                value = self._parsed(typed) if typed else self._draft
            except ValueError as error:
                self.app.toast(error)
            else:
                accept(value)
        elif (longer := self._with_typed(typed_character(event))) is not None:
            self._typed = longer
        else:
            return False
        return True

    def _first_value(self) -> T:
        return cast(T, self._edit_so_far.first) if self._edit_so_far else self.value

    def _confirm(self, value: T) -> bool:
        edit = self._edit_so_far
        if self.live and edit and value == edit.applied:
            self._hold(value)  # `on_change` has had it.
        elif self.live and edit and value == self.value:
            self._tell(value)  # It was typed, and takes back the steps that were applied.
        elif (edit or value != self.value or not self._source) and not super()._confirm(value):
            return False
        self._edit_so_far, self.editing = None, False
        return True

    def _redraft(self, value: T) -> None:
        if value == self._draft:
            return
        now = self.value
        edit = self._edit_so_far or _Draft(now, now, now, now)
        edit, self._scrolling_since = edit._replace(shown=value, latest=now), None
        if self.live and value != edit.applied and self._is_valid(value):
            edit = edit._replace(applied=value)
            self._tell(value)
        self._edit_so_far = edit

    def _is_valid(self, value: T) -> bool:
        """A step that is not may be passed through, but is never applied."""
        try:
            if self._validate:
                self._validate(value)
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

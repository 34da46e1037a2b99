"""Settings whose value changes by a step with each detent."""

from collections.abc import Callable
from typing import TypeVar, Unpack

from lcdui._app.widget import Widget
from lcdui._compositor.canvas import Canvas
from lcdui._input.events import Back, Event, Hold, Press, Turn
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


class Stepped(Setting[T]):
    """A setting that is edited in its own row: press, turn, and press again or hold to cancel.

    With `live`, `on_change` also gets each step, and the old value again on a cancel.
    """

    _typed = ""  # What has come from a keypad, and stands in for the draft.

    def __init__(
        self, label: str, value: T, *, live: bool = False, **options: Unpack[SettingOptions]
    ) -> None:
        super().__init__(label, value, **options)
        self.live = live
        self._draft = self._value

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
        return self._text(self._draft if self.editing else self._value)

    def activate(self) -> None:
        self._begin()

    def on_idle(self) -> None:
        if self.editing:
            self._redraft(self._value)
        self._typed = ""
        super().on_idle()

    def handle(self, event: Event) -> bool:
        if not self.editing:
            return super().handle(event)
        backs_out = isinstance(event, Hold | Back) or (event == STAR and not self._typed)
        if backs_out or self._holds(self.disabled):
            self.on_idle()
            return True
        return self._edit(event, self._confirm)

    def _begin(self) -> None:
        self._draft, self._typed, self.editing = self._value, "", True

    def _edit(self, event: Event, accept: Callable[[T], None]) -> bool:
        if isinstance(event, Turn):
            self._typed = ""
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

    def _confirm(self, value: T) -> None:
        if self.live:
            self._redraft(value)
            self.value = value
        else:
            super()._confirm(value)
        self.editing = False

    def _redraft(self, value: T) -> None:
        if value != self._draft:
            self._draft, self._scrolling_since = value, None
            if self.live:
                self._tell(value)

    def _editor(self, accept: Callable[[T], None], cancel: Callable[[], None]) -> Widget:
        self._begin()
        return _Page(self, accept, cancel)

    def _render_page(self, canvas: Canvas) -> None:
        body = below_title(canvas, self.label)
        if body is canvas:
            self._render_row(canvas, has_cursor=True)
        else:
            above_help(body, "Hold to cancel").text(
                self._right_side(canvas), align="center", ellipsis=True
            )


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
        canvas.watch(self._item)
        self._item._render_page(canvas)

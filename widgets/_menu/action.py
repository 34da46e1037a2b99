from collections.abc import Callable, Sequence
from typing import Any, Unpack

from lcdui import Canvas, Task, Widget
from lcdui.toolkit import Cell, is_async, require_function
from lcdui.widgets._arguments import require_text
from lcdui.widgets._clipping import LONGEST_LINE
from lcdui.widgets._confirm import Confirm
from lcdui.widgets._menu.item import Item, ItemOptions, require_key
from lcdui.widgets._motion import spinner
from lcdui.widgets._progress import ProgressBar

_QUICK = 0.3  # An action that is done sooner shows no spinner.


class Action(Item):
    """Calls a function when pressed. Until that returns, another press does nothing.

    `confirm` asks first: True, or the question. `busy` is text to show over a sweeping bar
    meanwhile; from there a long press cancels an `async def`.
    """

    confirm: bool | str = False
    busy: str | None = None
    key: str | None = None
    _task: Task | None = None
    _running_since: float | None = None

    def __init__(
        self,
        label: str,
        callback: Callable[[], object],
        *,
        confirm: bool | str = False,
        busy: str | None = None,
        key: str | None = None,
        **options: Unpack[ItemOptions],
    ) -> None:
        super().__init__(label, **options)
        require_function(callback, f"the callback of {label!r}")
        if not isinstance(confirm, bool | str):
            raise TypeError(f"confirm of {label!r} is True or a question, not {confirm!r}")
        if busy is not None:
            require_text(busy, f"busy of {label!r}")
        if key is not None:
            self.key = require_key(key, label)
        self.callback = callback
        self.confirm, self.busy = confirm, busy

    @property
    def running(self) -> bool:
        return self._task is not None and not self._task.done

    def remote_handle(self) -> Any:
        from lcdui.widgets._menu.handles import ActionHandle

        return ActionHandle(self) if isinstance(self.key, str) else None

    def activate(self) -> None:
        if not self.running:
            self._start(ask=True)

    def _start(self, *, ask: bool) -> None:
        self._running_since = None
        self._task = self.app.start_task(self._run, self._question() if ask else "")
        self.invalidate()

    def _question(self) -> str:
        if self.confirm is True:
            return self.translated("{label}?").format(label=self.translated(self.label))
        return self.confirm or ""

    async def _run(self, question: str) -> None:
        app = self.app
        try:
            if question and not await app.ask(Confirm(question)):
                return
            if self._holds(self.disabled):  # It may have changed while the question was open.
                app.toast("Not available")
            elif self.busy is None:
                await app.call(self.callback)
            else:
                # A thread cannot be stopped, so the screen must not claim to stop it.
                cancellable = is_async(self.callback)
                async with app.showing(_Busy(self.busy), cancellable=cancellable) as screen:
                    await app.call(self.callback)
                if screen.cancelled:
                    app.toast("Cancelled")
        finally:
            self.invalidate()

    def _right_side(self, canvas: Canvas) -> Sequence[Cell]:
        if self.running:
            if self._running_since is None:
                self._running_since = canvas.now
            if canvas.tick(_QUICK, self._running_since):
                return canvas.cells(spinner(canvas))
        return super()._right_side(canvas)


class _Busy(Widget):
    def __init__(self, text: str) -> None:
        self._text = text
        self._bar = ProgressBar(None, frame=True)

    def render(self, canvas: Canvas) -> None:
        if canvas.height == 1:
            canvas.text(spinner(canvas), align="right")
            canvas = canvas.area(width=canvas.width - 1)
        has_help = self.shown_on and self.shown_on.cancellable and self.app.has_long_press
        top = int(canvas.height > 3 and not has_help)
        canvas.text(
            self.translated(self._text)[:LONGEST_LINE], row=top, align="center", ellipsis=True
        )
        canvas.area(row=top + 1, height=1).draw(self._bar)
        if has_help:
            canvas.text(self.translated("Hold to cancel"), row=3, align="center")

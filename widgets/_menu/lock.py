"""The PIN in front of a menu. It keeps count of wrong tries for as long as the program runs."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import anyio

from lcdui._app.tasks import is_async
from lcdui._app.widget import Widget
from lcdui._compositor.canvas import Canvas
from lcdui._compositor.frame import TIMER_SLACK
from lcdui._input.events import Event
from lcdui.widgets._menu.editor import ACCEPT_KEY, CANCEL, DELETE, DIGITS
from lcdui.widgets._menu.question import Question
from lcdui.widgets._menu.speller import PinPad
from lcdui.widgets._menu.text import PinEntry

Pin = str | PinEntry | Callable[[], str]
Buttons = Mapping[str, Callable[[], None]]

_HABIT_TIME = 2.0
_FIRST_DELAY, _LONGEST_DELAY = 2.0, 300.0


@dataclass
class _Tries:
    delay: float = 0.0
    barred_until: float = -math.inf


# By app and PIN, not by menu: `load` can make a new menu each time, and two menus can share a PIN.
_tries: WeakKeyDictionary[object, dict[object, _Tries]] = WeakKeyDictionary()


class _Pad(PinPad):
    """It needs no OK: the last digit is the end."""

    def _make_ribbon(self) -> list[str]:
        return [CANCEL, DELETE, *DIGITS]

    def _add(self, character: str, *, by_key: bool) -> None:
        self._text += character
        self._place = self._first_character()
        if len(self._text) == self._rules.max_length:
            self._finish()


class Lock(Widget):
    def __init__(self, pin: Pin, title: str) -> None:
        is_digits = isinstance(pin, str) and pin and not pin.strip(DIGITS)
        if not (is_digits or isinstance(pin, PinEntry) or (callable(pin) and not is_async(pin))):
            raise ValueError(
                f"the pin of {title!r} is digits in quotes, a PinEntry, or a plain function"
            )
        self.children = (pin,) if isinstance(pin, PinEntry) else ()  # For its stored value.
        self._pin = pin
        self._completed_at = -math.inf

    def challenge(self, title: str, way_out: Buttons, admit: Callable[[], None]) -> None:
        """Start to ask for the PIN, or admit at once if none is set."""
        self._title, self._way_out, self._admit = title, way_out, admit
        self._tries = _tries.setdefault(self.app, {}).setdefault(self._identity(), _Tries())
        self._waiting = Question(title, "", way_out)
        self._ask()

    @property
    def selected(self) -> object:
        return self._page().selected

    def absorbs(self, event: Event) -> bool:
        """Whether it is a "#" typed from habit after the last digit, which would press an item."""
        completed_at, self._completed_at = self._completed_at, -math.inf
        return event == ACCEPT_KEY and anyio.current_time() - completed_at < _HABIT_TIME

    def handle(self, event: Event) -> bool:
        return self._page().handle(event)

    def render(self, canvas: Canvas) -> None:
        page = self._page()
        if page is self._waiting:
            seconds = -canvas.tick(1.0, self._tries.barred_until)
            forms = (f"Wrong PIN. Wait {seconds} s", f"Wrong! Wait {seconds}s", f"Wait {seconds}s")
            room = canvas.width - 6 if canvas.height == 1 else canvas.width * (canvas.height - 1)
            page.text = next((form for form in forms if len(form) <= room), f"{seconds}s")
        canvas.draw(page, passive=True)

    def _page(self) -> PinPad | Question:
        return (
            self._waiting
            if anyio.current_time() + TIMER_SLACK < self._tries.barred_until
            else self._pad
        )

    def _identity(self) -> object:
        pin = self._pin
        if isinstance(pin, PinEntry):
            return ("key", pin.key) if pin.key else pin
        return ("function", self._title) if callable(pin) else pin

    def _expected(self) -> str | None:
        """None, and the lock stays shut, if the PIN cannot be had."""
        pin = self._pin
        try:
            digits = pin.value if isinstance(pin, PinEntry) else pin() if callable(pin) else pin
            if not isinstance(digits, str) or digits.strip(DIGITS):
                raise ValueError("the pin function must return digits as text")
        except Exception as error:
            self.app._report(error)
            return None
        return digits

    def _ask(self) -> None:
        self._pad: PinPad | Question
        if expected := self._expected():
            self._pad = _Pad("PIN", len(expected), self._check, self._give_up)
        else:
            self._pad = Question(self._title, "Locked", {**self._way_out, "Retry": self._ask})
            if expected == "":
                self._admit()

    def _give_up(self) -> None:
        self._ask()
        for leave in self._way_out.values():
            leave()

    def _check(self, entered: str) -> None:
        import hmac  # It brings OpenSSL's digests, a megabyte that most appliances never need.

        self._completed_at = anyio.current_time()
        if hmac.compare_digest(entered, self._expected() or ""):
            self._tries.delay = 0.0
            self._admit()
        else:
            self._tries.delay = min(_LONGEST_DELAY, self._tries.delay * 2 or _FIRST_DELAY)
            self._tries.barred_until = anyio.current_time() + self._tries.delay
            self._ask()

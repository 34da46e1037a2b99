"""The PIN in front of a menu. Each wrong try bars the next for longer."""

import math
from collections.abc import Callable
from functools import partial

import anyio

from lcdui import Canvas, Event, Outcome, Widget
from lcdui.toolkit import Reads, is_async, pass_gate
from lcdui.widgets._menu.editor import ACCEPT_KEY, CANCEL, DELETE, DIGITS
from lcdui.widgets._menu.question import Buttons, Question
from lcdui.widgets._menu.speller import PinPad
from lcdui.widgets._menu.text import SPOILT, PinEntry, asking_for_a_lock
from lcdui.widgets._menu.tries import Tries, tries_at

Pin = str | PinEntry | Callable[[], str]

_HABIT_TIME = 2.0
_WAITS = ("Wrong PIN. Wait {seconds} s", "Wrong! Wait {seconds}s", "Wait {seconds}s")


class _Pad(PinPad):
    """It needs no OK: the last digit is the end."""

    def _make_ribbon(self) -> list[str]:
        return [CANCEL, DELETE, *DIGITS]

    def _add(self, character: str, *, by_key: bool) -> None:
        self._draft = self._text + character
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
        if isinstance(pin, PinEntry):
            self.children, pin._opens_a_lock = (pin,), True  # A child gets its stored value.
        self._pin, self._title = pin, title
        self._name = f"key {pin.key}" if isinstance(pin, PinEntry) and pin.key else f"menu {title}"
        self._is_judging = self._is_failing = self._is_unknown = False
        self._completed_at = -math.inf

    def challenge(self, title: str, way_out: Buttons, admit: Callable[[], None]) -> None:
        """Start to ask for the PIN, or admit at once if none is set."""
        self._title, self._way_out, self._admit = title, way_out, admit
        self._waiting = Question(title, "", way_out)
        self._ask()

    async def try_pin(self, entered: str) -> bool:
        """Whether it opens the lock. During a wait nothing does, and the try does not count."""
        import hmac  # It brings OpenSSL's digests, a megabyte that most appliances never need.

        if (await self._when_fresh(lambda: None)).state != "done":
            return False
        if not (expected := self._expected()):
            return expected == ""
        if self.seconds_to_wait():
            return False
        is_right = hmac.compare_digest(entered.encode(errors="replace"), expected.encode())
        await self._tries().record(self.app, is_right)
        return is_right

    @property
    def stamp(self) -> object:
        """It changes with the PIN, and is None while none is set."""
        expected = self._expected()
        return object() if expected is None else hash(expected) if expected else None

    def seconds_to_wait(self) -> int:
        return self._tries().seconds_to_wait()

    @property
    def selected(self) -> object:
        return self._page().selected

    def absorbs(self, event: Event) -> bool:
        """Whether it is a "#" typed from habit after the last digit, which would press an item."""
        completed_at, self._completed_at = self._completed_at, -math.inf
        return event == ACCEPT_KEY and anyio.current_time() - completed_at < _HABIT_TIME

    def handle(self, event: Event) -> bool:
        return self._is_judging or self._page().handle(event)

    def before_frame(self) -> None:
        """Asking keeps a PIN that comes from a feed fresh, and shows the pad once it is known."""
        was_unknown = self._is_unknown
        if self._expected() is not None and was_unknown:
            self._ask()

    def render(self, canvas: Canvas) -> None:
        page = self._page()
        if page is self._waiting:
            seconds = -canvas.tick(1.0, self._tries().barred_until)
            page.text = self._wait_text(canvas, seconds)
        canvas.draw(page, passive=True)

    def _wait_text(self, canvas: Canvas, seconds: int) -> str:
        """The longest that stands still above the button, or on one row beside it."""
        if canvas.height == 1:
            widths = [len(canvas.cells(self.translated(button))) for button in self._way_out]
            canvas = canvas.area(width=canvas.width - 2 - max(widths, default=4))
        for form in map(self.translated, _WAITS):
            text = form.format(seconds=seconds)
            if len(canvas.wrap(text)) <= max(1, canvas.height - 1):
                return text
        return f"{seconds}s"

    def _page(self) -> PinPad | Question:
        return self._waiting if self.seconds_to_wait() and not self._is_judging else self._pad

    def _tries(self) -> Tries:
        return tries_at(self.app, self._identity(), self._name)

    def _identity(self) -> object:
        pin = self._pin
        if isinstance(pin, PinEntry):
            return ("key", pin.key) if pin.key else pin
        return ("function", self._title) if callable(pin) else pin

    def _expected(self) -> str | None:
        """None, and the lock stays shut, if the PIN cannot be had."""
        pin, token = self._pin, asking_for_a_lock.set(True)
        try:
            with Reads() as reads:
                digits = pin.value if isinstance(pin, PinEntry) else pin() if callable(pin) else pin
            if digits == SPOILT or reads.unknown:  # The log has said so.
                return None
            if not isinstance(digits, str) or digits.strip(DIGITS):
                raise ValueError("the pin function must return digits as text")
        except Exception as error:
            if not (self._is_failing or reads.unknown):  # A remote asks twice a second.
                self.app.report_error(error)
            self._is_failing = True
            return None
        finally:
            self._is_unknown = reads.unknown is not None
            asking_for_a_lock.reset(token)
        self._is_failing = False
        return digits

    def _ask(self) -> None:
        self._is_judging = self._is_failing = False
        self._pad: PinPad | Question
        if expected := self._expected():
            self._pad = _Pad("PIN", len(expected), self._check, self._give_up)
        else:
            self._pad = Question(self._title, "Locked", {**self._way_out, "Retry": self._ask})
            if expected == "":
                self._when_fresh(partial(self._admit_without_pin, self._pad))

    def _when_fresh(self, then: Callable[[], None]) -> Outcome:
        """A PIN that comes from a feed is read again before it lets anyone in."""

        def judge() -> Callable[[], None]:
            with Reads(within=0):
                if self._expected() is None:
                    raise ValueError("Locked")
            return then

        return pass_gate(self.app, self, judge, lambda _: self.invalidate())

    def _admit_without_pin(self, page: object) -> None:
        if page is self._pad:  # Or else the menu has been left, and asks afresh.
            (self._admit if self._expected() == "" else self._ask)()
            self.invalidate()

    def _give_up(self) -> None:
        self._ask()
        for leave in self._way_out.values():
            leave()

    def _check(self, entered: str) -> None:
        self._completed_at, self._is_judging = anyio.current_time(), True
        self.app.start_task(self._judge, entered, self._pad)

    async def _judge(self, entered: str, pad: object) -> None:
        """The pad stands still until the try is on disk."""
        is_right = await self.try_pin(entered)
        if pad is self._pad:  # Or else the menu has been left, and asks afresh.
            self._is_judging = False
            if is_right:
                self._admit()
            else:
                self._ask()
            self.invalidate()

"""One reading from outside: its latest answer, who wants it, and the task that fetches it."""

import asyncio
import logging
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from enum import Enum, auto
from typing import Any, NamedTuple

from lcdui._compositor.frame import TIMER_SLACK
from lcdui._concurrency import steady_clock
from lcdui._errors import LcduiError, describe, has_been_told
from lcdui._values.reads import Interest, Moment, next_number, running_app

log = logging.getLogger("lcdui")

NO_VALUE_YET, TOO_OLD, NO_ANSWER = "no value yet", "value too old", "no answer"
_REASON_TIME = 3.0
_SLOWEST = 30.0  # An answer that took longer may have been old before it came.


class State(Enum):
    WAITING = auto()  # For its first answer. It never returns here.
    KNOWN = auto()  # After any value.
    FAILED = auto()  # After any failure, or once a call is overdue.
    STALE = auto()  # From KNOWN, `stale_after` seconds later.


class Answer(NamedTuple):
    state: State
    value: Any = None
    error: BaseException | None = None
    began: int = 0  # The number of the moment at which it was asked for, or pushed.
    at: float = 0.0  # When it came.
    took: float = 0.0
    is_out_of_turn: bool = False  # It was polled because somebody could not wait.
    doubts: Mapping[int, str] = {}  # About the values from which it was made.


class Origin:
    """Shared by a feed and all that are derived from it. Any thread may publish to it."""

    def __init__(
        self,
        name: str,
        stale_after: float | None,
        on_failure: Callable[[Exception], object] | None,
    ) -> None:
        self.name = name
        self.fetcher: Any = None  # A `Fetcher`, unless all its values are put.
        self.is_polled = False
        self.every = 1.0
        self.is_current = True  # Asking again could bring no newer answer.
        self.running_since = math.inf  # The number of the moment at which its polling began.
        self.changed = 0
        self.listeners: tuple[Callable[[], None], ...] = ()  # They hear, but do not want.
        self.told: dict[object, type[BaseException]] = {}  # Failures, by the feed that has them.
        self._answer = Answer(State.WAITING)
        self._stale_after, self._on_failure = stale_after, on_failure
        self._interests: tuple[Interest, ...] = ()
        self._loop: asyncio.AbstractEventLoop | None = None  # While it is wanted.
        self._timer: asyncio.TimerHandle | None = None
        self._is_timed = False  # The timer is set, or the loop has been asked to set it.

    @property
    def answer(self) -> Answer:
        answer = self._answer
        if self._stale_after and answer.state is State.KNOWN and self._time_left() <= TIMER_SLACK:
            return answer._replace(state=State.STALE, value=None, error=LcduiError(TOO_OLD))
        return answer

    @property
    def wanted_by(self) -> Interest | None:
        return next((each for each in self._interests if each.is_active), None)

    @property
    def is_lacking(self) -> bool:
        return self.answer.state in (State.WAITING, State.STALE)

    def publish(self, value: object, began: Moment | None = None, **details: Any) -> None:
        if self.is_polled:
            self.is_current = False  # A call may be overdue, but this value will grow old.
        self._take(Answer(State.KNOWN, value, **details), began or Moment())

    def fail(self, error: BaseException, began: Moment | None = None) -> None:
        self._take(Answer(State.FAILED, None, error), began or Moment())

    def tell(self, error: Exception, whose: object) -> None:
        """Report a failure, but only once until `whose` is taken out of `told`."""
        if has_been_told(error) or self.told.get(whose) is type(error):
            return
        self.told[whose] = type(error)
        app = next((each.app for each in self._interests if each.app), running_app.get())
        try:
            if not isinstance(error, OSError | LcduiError):  # It is a bug, so it needs a traceback.
                self._report(error, app)
            elif self._on_failure:
                self._on_failure(error)
            else:
                log.warning("%s failed: %s", self.name, describe(error))
                if app:
                    app.toast(f"⚠ {app.root.translated(describe(error))}", _REASON_TIME)
        except Exception as second_error:
            self._report(second_error, app)

    def _report(self, error: Exception, app: Any) -> None:
        if app:
            app.report_error(error)
        else:
            log.error("%s failed", self.name, exc_info=error)

    def is_fresh(self, asked: Moment, within: float) -> bool:
        """With no limit to `within`, any answer will do for as long as the polling keeps up."""
        answer = self.answer
        if self.is_current or answer.began > asked.number:
            return True
        if not within or self.is_lacking or answer.took > _SLOWEST:
            return False
        if within == math.inf and answer.began > self.running_since:
            return True
        # A slow source is allowed more: asking it again would not bring a much newer answer.
        return asked.time - answer.at <= min(self.every, within) + 2 * answer.took + TIMER_SLACK

    def hurry(self, asked: Moment) -> None:
        self.fetcher.hurry(asked)

    def want(self, interest: Interest) -> None:
        self._interests += (interest,)
        self._loop = asyncio.get_running_loop()
        if self._stale_after:
            self._set_timer()
        if self.fetcher:
            self.fetcher.follow_interest()

    def unwant(self, interest: Interest) -> None:
        self._interests = tuple(each for each in self._interests if each is not interest)
        if not self._interests:
            self._loop = None
            self._set_timer()
        if self.fetcher:
            self.fetcher.follow_interest()

    def _take(self, answer: Answer, began: Moment) -> None:
        if began.number < self._answer.began:  # A `put` has overtaken the call.
            return
        now = steady_clock.now()
        self._answer = answer._replace(began=began.number, at=now, took=now - began.time)
        if self._stale_after and not self._is_timed and (loop := self._loop):
            self._is_timed = True
            with suppress(RuntimeError):  # The loop has closed.
                loop.call_soon_threadsafe(self._set_timer)
        self.announce()

    def announce(self) -> None:
        self.changed = next_number()
        for listener in self.listeners:
            listener()
        for interest in self._interests:
            interest.changed()

    def _time_left(self) -> float:
        return self._answer.at + (self._stale_after or 0.0) - steady_clock.now()

    def _set_timer(self) -> None:
        """One timer serves any number of values, as it is set again only when it runs out."""
        if self._timer:
            self._timer.cancel()
        self._is_timed = False
        if self._loop and self.answer.state is State.KNOWN:
            self._is_timed = True
            self._timer = self._loop.call_later(self._time_left(), self._check_age)

    def _check_age(self) -> None:
        self._set_timer()
        if self.answer.state is State.STALE:
            self.announce()

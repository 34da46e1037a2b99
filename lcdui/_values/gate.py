"""The one way by which a change or an action gets out: judged on fresh answers, as it is done."""

import logging
import threading
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack, closing
from typing import Any

from lcdui._compositor.frame import TIMER_SLACK
from lcdui._concurrency import Wakeup, steady_clock, thread_at_rest
from lcdui._errors import describe
from lcdui._values.origin import NO_ANSWER
from lcdui._values.outcome import Outcome
from lcdui._values.reads import RECENT, Interest, Moment, Reads, is_on_a_loop, too_old

log = logging.getLogger("lcdui")

Deed = Callable[[], object]  # It returns a `concurrent.futures.Future` if its work goes on.
Judge = Callable[[], Deed]

PATIENCE, _LONGEST_PATIENCE = 8.0, 61.0  # Seconds for which a request waits for answers.
_LONGEST_LINE = 256

_lines: dict[int, "_Line"] = {}  # By the id of the item that the requests are for.
_lines_lock = threading.Lock()  # A thread may add a request just as the loop ends the line.


def pass_gate(
    app: Any, item: object, judge: Judge, refused: Callable[[Exception], None] | None = None
) -> Outcome:
    """Call `judge`, which raises ValueError to refuse, and then the function that it returns.

    If `judge` has read a feed whose answer is old, that is fetched and `judge` is called again.
    Requests for one item keep their order. A refusal goes to `refused`. Without that it is raised,
    unless the caller is on the loop and the request has had to wait.
    """
    request = _Request(app, item, judge, refused)
    if (line := _lines.get(id(item))) and (line.task.done or app is None or app.stopping):
        line.close()  # A stop has overtaken those requests.
    if id(item) in _lines or request.attempt():
        _join_line(request)
        if refused is None and app and app._scheduler.is_running and not is_on_a_loop():
            request.wait_in_thread()
    request.is_late = True
    if refused is None and (refusal := request.outcome._refusal):
        raise refusal
    return request.outcome


def unavailable(app: Any, reason: BaseException | str) -> ValueError:
    """The refusal for something that is not known."""
    words = app.root.translated if app else str
    because = reason if isinstance(reason, str) else describe(reason)
    return ValueError(f"{words('Not available')}: {words(because)}")


class _Request:
    def __init__(
        self, app: Any, item: object, judge: Judge, refused: Callable[[Exception], None] | None
    ) -> None:
        self.app, self.item, self.asked, self.outcome = app, item, Moment(), Outcome()
        self.is_late = False  # Its caller has moved on.
        self.waits_for, self.patience = NO_ANSWER, PATIENCE
        self._judge, self._refused = judge, refused

    def attempt(self) -> Reads | None:
        """Act or refuse. If it cannot yet be judged, return what it has to wait for."""
        refusal: Exception | None = None
        with Reads(apart=True) as reads:
            try:
                deed = self._judge()
            except Exception as error:
                refusal = error
        if reads.unknown:
            refusal = unavailable(self.app, reads.unknown)
        if refusal:  # It does no harm to believe a recent no.
            reads._needs = {each: max(within, RECENT) for each, within in reads._needs.items()}
        old, doubt = too_old(reads._needs, self.asked), reads.doubt_beside(self.item)
        if old or doubt:
            self.waits_for = doubt if doubt and not old else NO_ANSWER
            # A slow feed may have to end one call before it can make the fresh one.
            slowest = max((each.answer.took for each in old), default=0.0)
            self.patience = max(self.patience, min(2 * slowest + 1, _LONGEST_PATIENCE))
            return reads
        if not refusal:
            try:
                self.outcome._follow(deed())
            except Exception as error:
                refusal = error
        if refusal:
            self.refuse(refusal)
        return None

    def refuse(self, refusal: Exception) -> None:
        is_heard = not self.is_late or self.outcome._is_awaited
        self.outcome._refuse(refusal)
        if not isinstance(refusal, ValueError) and (self._refused or self.is_late):
            self.app.report_error(refusal)
        elif self._refused:
            self._refused(refusal)
        elif not is_heard:
            label = getattr(self.item, "label", self.item)
            log.warning("refused %r: %s", label, self.outcome.reason)

    def wait_in_thread(self) -> None:
        judged, waiting = threading.Event(), ExitStack()
        waiting.callback(judged.set)
        waiting.enter_context(thread_at_rest())
        self.outcome._verdict.add_done_callback(lambda _: waiting.close())
        judged.wait(_LONGEST_PATIENCE + 1)  # The loop may itself be waiting for this thread.


class _Line:
    """The requests that wait for one item, and the task that judges them in turn."""

    def __init__(self, first: _Request) -> None:
        self.requests = deque([first])
        self._app, self._key = first.app, id(first.item)
        self.task = first.app.start_task(self._serve)

    def close(self) -> None:
        with _lines_lock:
            if _lines.get(self._key) is self:
                del _lines[self._key]
        for request in list(self.requests):
            if request.outcome.state == "waiting":
                request.refuse(ValueError("Stopped"))

    async def _serve(self) -> None:
        wakeup = Wakeup()
        try:
            with closing(Interest(self._app, wakeup.set)) as interest:
                while request := self._first():
                    await self._judge(request, interest, wakeup)
                    self.requests.remove(request)
        finally:
            self.close()

    def _first(self) -> _Request | None:
        with _lines_lock:
            if not self.requests and _lines.get(self._key) is self:
                del _lines[self._key]
            return next(iter(self.requests), None)

    async def _judge(self, request: _Request, interest: Interest, wakeup: Wakeup) -> None:
        def time_left() -> float:
            return request.asked.time + request.patience - steady_clock.now()

        while request.outcome.state == "waiting":
            if time_left() <= TIMER_SLACK:
                request.refuse(unavailable(self._app, request.waits_for))
            elif reads := request.attempt():
                interest.hurry(reads, request.asked)
                await wakeup.wait(wakeup.now() + time_left())


def _join_line(request: _Request) -> None:
    with _lines_lock:
        line = _lines.get(id(request.item))
        if request.app and not request.app.stopping:
            if line is None:
                _lines[id(request.item)] = _Line(request)
                return
            if len(line.requests) < _LONGEST_LINE:
                line.requests.append(request)
                return
    request.refuse(unavailable(request.app, request.waits_for))

"""`app.watch`: a callback that hears of a feed's values, and keeps that feed running."""

import math
import threading
from collections import deque
from collections.abc import Callable, Hashable
from contextlib import closing
from typing import Any

from lcdui._app.call_queue import CallQueue
from lcdui._app.tasks import Job, TaskOwner
from lcdui._calls import Callback, name_of
from lcdui._checks import require_function
from lcdui._concurrency import Wakeup
from lcdui._values.feed import Feed
from lcdui._values.origin import Answer, State
from lcdui._values.reads import RECENT, Interest, Moment, Reads, running_app

_BACKLOG = 100
# Between two polls. A callback that changes a setting has the gate read its feed again, and
# would otherwise chase a noisy reading for ever.
_MOST_OUT_OF_TURN = 2


class Watch:
    def __init__(
        self, owner: TaskOwner, feed: Feed[Any], callback: Callback, repeats: bool
    ) -> None:
        if not isinstance(feed, Feed):
            advice = "for a stored setting, use app.settings.watch"
            raise TypeError(f"watch takes a feed first, not {feed!r}; {advice}")
        require_function(callback, "a watcher", gets="the new value")
        self._owner, self._feed, self._callback, self._repeats = owner, feed, callback, repeats
        self._calls = CallQueue(_BACKLOG)
        self._news: deque[object] = deque(maxlen=_BACKLOG)  # A flood wakes the loop only once.
        self._lock = threading.RLock()  # Two threads may put at once.
        self._last = Answer(State.WAITING)
        self._seen: object = None  # Which of the origin's answers that was made from.
        self._changed = self._out_of_turn = 0
        self._reads = Reads(apart=True)
        self._wake: Callable[[], None] = lambda: None
        self._task = owner._start(Job(name_of(callback), self._keep_wanted, is_timer=True))
        self._listen()  # At once, or values that are put before the task begins would be missed.

    def stop(self) -> None:
        self._task.cancel()
        self._stop_listening()
        self._news.clear()
        self._calls.clear()

    def _listen(self) -> None:
        origin = self._feed._origin
        if self._owner._scheduler.is_running and self._look not in origin.listeners:
            origin.listeners += (self._look,)
            if origin.is_fresh(Moment(), RECENT):  # An old answer is no news.
                self._look()

    def _stop_listening(self) -> None:
        origin = self._feed._origin
        origin.listeners = tuple(each for each in origin.listeners if each != self._look)

    async def _keep_wanted(self) -> None:
        wakeup = Wakeup()
        self._wake = wakeup.set
        try:
            with closing(Interest(running_app.get(), self._look)) as interest:
                self._listen()
                while True:
                    # Which other feeds a `map` reads can change with each value.
                    interest.follow({self._feed._origin, *self._reads._needs})
                    for _ in range(len(self._news)):
                        self._calls.put(self._owner, self._callback, self._news.popleft())
                    await wakeup.wait()
        finally:
            self._stop_listening()
            self._last, self._changed = Answer(State.WAITING), 0  # The next run starts afresh.

    def _look(self) -> None:
        """It is called in whichever thread has published, so that no value is passed over."""
        if self._task.done:  # A stop has kept it from beginning.
            self._stop_listening()
            return
        with self._lock:
            origin = self._feed._origin
            changed = max(each.changed for each in (origin, *self._reads._needs))
            if changed == self._changed:  # It hears of most answers by two ways.
                return
            self._changed, latest = changed, origin.answer
            with Reads(apart=True) as self._reads:
                answer = self._feed._look()
            if self._has_read_an_old_answer():
                self._wake()  # That feed is now wanted, and its next answer brings another look.
                return
            seen, self._seen = self._seen, (latest.began, latest.state)
            if seen != self._seen:
                self._out_of_turn = self._out_of_turn + 1 if latest.is_out_of_turn else 0
            is_chasing = self._out_of_turn > (0 if self._repeats else _MOST_OUT_OF_TURN)
            if is_chasing and answer.state is self._last.state:
                return
            last, self._last = self._last, answer
            if answer.state is not State.WAITING and self._is_news(
                last, answer, seen != self._seen
            ):
                self._news.append(answer.value)
        self._wake()

    def _has_read_an_old_answer(self) -> bool:
        """A `map` may have read a feed that nobody has wanted for a long time."""
        now, own = Moment(), self._feed._origin
        others = (each for each in self._reads._needs if each is not own)
        return any(e.answer.state is State.KNOWN and not e.is_fresh(now, math.inf) for e in others)

    def _is_news(self, last: Answer, answer: Answer, is_another: bool) -> bool:
        if answer.state is not State.KNOWN or last.state is not State.KNOWN:
            return State.KNOWN in (last.state, answer.state) or (is_another and self._repeats)
        # A list or a dict that comes again may have been changed in place.
        may_differ = answer.value is last.value and not isinstance(answer.value, Hashable)
        if is_another and (self._repeats or may_differ):
            return True
        try:
            return bool(answer.value != last.value)
        except Exception:  # An array's comparison is neither true nor false.
            return is_another

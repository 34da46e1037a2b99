"""What went wrong with commands, for the `error` topic and the log. It outlasts a connection."""

import logging
import math
from collections import deque
from itertools import count
from typing import TYPE_CHECKING

from lcdui._concurrency import Wakeup
from lcdui._remote.model import Refused, Remote
from lcdui._values.outcome import Outcome

if TYPE_CHECKING:
    from paho.mqtt.reasoncodes import ReasonCode

log = logging.getLogger("lcdui")

_MOST_WAITING = 32  # Of a flood, only the latest are told.
_LONGEST_TOPIC = 200
_QUIET_TIME = 10.0  # Between two refusals in the log.


class Complaints:
    def __init__(self, remote: Remote) -> None:
        self._remote = remote
        # Apart, so that a flood of bad commands cannot push a failure out.
        self._failures: deque[tuple[str, str]] = deque(maxlen=_MOST_WAITING)
        self._refusals: deque[tuple[str, str]] = deque(maxlen=_MOST_WAITING)
        self._numbers = count()
        self._last_ended: dict[str, int] = {}  # The number of a command, by its topic.
        self._refused_filters: set[str] = set()
        self._quiet_until = -math.inf
        self._wakeup = Wakeup()

    async def next(self) -> tuple[str, str]:
        """A command's topic, and the line that tells of it."""
        while not (waiting := self._failures or self._refusals):
            await self._wakeup.wait()
        topic, reason = waiting.popleft()
        return topic, f"{topic[:_LONGEST_TOPIC]}: {reason}"

    def refuse(self, topic: str, refusal: Refused) -> None:
        if (topic, str(refusal)) not in self._refusals:
            self._refusals.append((topic, str(refusal)))
            self._wakeup.set()
        if (now := self._wakeup.now()) >= self._quiet_until:
            self._quiet_until = now + _QUIET_TIME
            log.warning("refused the MQTT command on %r: %s", topic[:_LONGEST_TOPIC], refusal)

    def follow(self, topic: str, outcome: Outcome) -> None:
        number = next(self._numbers)
        outcome._ended.add_done_callback(lambda _: self._note_end(topic, number, outcome))
        if outcome.state == "waiting":
            self._remote.app.start_task(self._hear_verdict, topic, outcome)

    def note_subscription(self, topic: str, answer: "ReasonCode") -> None:
        if not answer.is_failure:
            self._refused_filters.discard(topic)
        elif topic not in self._refused_filters:
            self._refused_filters.add(topic)
            log.warning(
                "the MQTT broker refused the subscription to %s (%s), so nothing comes from there; "
                "let this user subscribe to it",
                *(topic, answer),
            )

    async def _hear_verdict(self, topic: str, outcome: Outcome) -> None:
        try:
            await self._remote.admitted(outcome)
        except Refused as refusal:
            self.refuse(topic, refusal)

    def _note_end(self, topic: str, number: int, outcome: Outcome) -> None:
        """From any thread. A value that a slider has only passed through is no failure."""
        if outcome.state != "refused" and number > self._last_ended.get(topic, -1):
            self._last_ended[topic] = number
            if outcome.state == "failed":
                self._failures.append((topic, self._remote.failure(outcome)))
                self._wakeup.set()

"""What pages have asked for. A phone that has slept meanwhile can still learn how that ended."""

import math
import secrets
from collections.abc import Callable
from contextlib import suppress

import anyio

from lcdui._phrases import phrase
from lcdui._remote.model import TOO_LATE, Refused, Remote
from lcdui._values.outcome import Outcome
from lcdui._values.reads import Reads

_MOST_REMEMBERED = 256
_FORGOTTEN = phrase("it is no longer known how that ended")


class Request:
    def __init__(self, remote: Remote, key: str, ask: Callable[[], Outcome]) -> None:
        self.key, self.made_at = key, anyio.current_time()
        self.revision: dict[str, str] | None = None  # Of a list, just after this had changed it.
        self._remote = remote
        self._facts_when_told: object = None
        try:
            self.outcome = ask()
        except Refused as refusal:
            self.outcome = Outcome()
            self.outcome._refuse(ValueError(refusal))

    @classmethod
    def refused(cls, remote: Remote, key: str, reason: str) -> "Request":
        def refuse() -> Outcome:
            raise remote.refusal(reason)

        return cls(remote, key, refuse)

    def note_told(self) -> None:
        """The page now shows how it ended."""
        self._facts_when_told = self._facts_when_told or self._facts()

    @property
    def is_outdated(self) -> bool:
        return self._facts() != self._facts_when_told

    def _facts(self) -> tuple[object, object]:
        """What has to stay as it is, for the page's note to stay true."""
        node, state = self._remote.index.by_id.get(self.key), self.outcome.state
        if node and (handle := node.handle):
            with suppress(Exception), Reads(apart=True):  # Its row has gone, and the log says why.
                entry = handle.describe()
                if state == "refused":  # By limits and guards, whatever the value is.
                    return handle.latest_work(), entry | {"value": None, "text": None}
                is_moot = state == "failed" and handle.is_live  # A machine may report it late.
                return handle.latest_work(), None if is_moot else entry.get("value")
        return None, None


class Ledger:
    """Requests by the tickets that their pages gave them."""

    def __init__(self) -> None:
        self.run = secrets.token_hex(8)  # By it a page sees that the app has been restarted.
        self._requests: dict[str, Request] = {}
        self._forgotten_until = -math.inf

    def enter(self, ticket: str, make: Callable[[], Request]) -> Request:
        """`make` is called only for a ticket that is new."""
        if ticket not in self._requests:
            if len(self._requests) >= _MOST_REMEMBERED:
                self._forgotten_until = self._requests.pop(next(iter(self._requests))).made_at
            self._requests[ticket] = make()
        return self._requests[ticket]

    def recall(self, remote: Remote, ticket: str, key: str, since: float) -> Request:
        """One that has not come is entered as refused, so it cannot act should it come yet."""
        reason = TOO_LATE if since > self._forgotten_until else _FORGOTTEN
        return self.enter(ticket, lambda: Request.refused(remote, key, reason))

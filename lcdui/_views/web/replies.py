"""Tell one page what becomes of its requests.

If work goes on after the gate, the page gets `began`. The reply with the `ref` comes at the end,
with `refused` or `failed` if it was. Later, `outdated` lists replies that have ceased to be true.
"""

from collections.abc import Awaitable, Callable
from typing import Any

import anyio

from lcdui._remote.model import Refused, Remote
from lcdui._remote.visitor import Visitor
from lcdui._values.reads import Reads
from lcdui._views.web.requests import Request

Message = dict[str, Any]

_MOST_TOLD = 32  # Each is looked at with every update.


class Replies:
    def __init__(
        self, remote: Remote, visitor: Visitor, send: Callable[[Message], Awaitable[None]]
    ) -> None:
        self._remote, self._visitor, self._send = remote, visitor, send
        # By key, as a row shows only the latest request.
        self._waits: dict[str, anyio.CancelScope] = {}
        self._told: dict[str, tuple[int, Request]] = {}

    async def follow(self, ref: int, request: Request) -> None:
        """One that takes time must not hold up the next, which may be a stop button."""
        if request.outcome.state in ("waiting", "working"):
            self._remote.app.start_task(self._tell, ref, request)
        else:
            await self._tell(ref, request)

    def outdated(self) -> Message:
        told = list(self._told.items())
        gone = {key: ref for key, (ref, _) in told[:-_MOST_TOLD]}
        gone |= {key: ref for key, (ref, request) in told[-_MOST_TOLD:] if request.is_outdated}
        self._told = {key: each for key, each in told if key not in gone}
        return {"outdated": list(gone.values())} if gone else {}

    def close(self) -> None:
        for wait in self._waits.values():
            wait.cancel()

    async def _tell(self, ref: int, request: Request) -> None:
        key, outcome = request.key, request.outcome
        try:
            await self._remote.admitted(outcome)
        except Refused as refusal:
            reply = {"refused": str(refusal)} | self._revision(key)
        else:
            if request.revision is None:
                request.revision = self._revision(key)
            reply = dict(request.revision)
            if outcome.state == "working":
                if earlier := self._waits.get(key):
                    earlier.cancel()
                with anyio.CancelScope() as self._waits[key]:
                    await self._send({"began": ref} | reply)
                    await outcome
                reply = {}
            if outcome.state == "working":  # The page has asked again, or has gone.
                return
            if outcome.state == "failed":
                reply["failed"] = self._remote.failure(outcome)
        request.note_told()
        if self._told.get(key, (ref,))[0] <= ref:
            self._told.pop(key, None)
            self._told[key] = ref, request
        await self._send({"ref": ref} | reply)

    def _revision(self, key: str) -> Message:
        """That of a list as it now stands, which the page may not have been sent yet."""
        node = self._remote.index.by_id.get(key)
        with Reads(apart=True):
            entry = (node and self._remote.entry(node, self._visitor)) or {}
        return {name: entry[name] for name in entry.keys() & {"revision"}}

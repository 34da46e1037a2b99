"""One open settings page. Changes merge until it asks for more, so nothing queues up for it.

It sends "next", or a request with a `ref`, which the reply repeats. Both ends ship together.
"""

import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import anyio
from aiohttp import WSCloseCode, WSMsgType, web

from lcdui._concurrency import Wakeup, background_tasks, run_in_daemon
from lcdui._remote.model import TOO_LATE, Refused, Remote
from lcdui._remote.visitor import Visitor
from lcdui._remote.watcher import Update, watching
from lcdui._values.outcome import Outcome
from lcdui._views.web.freshness import HEARTBEAT, is_stale, stamp
from lcdui._views.web.replies import Replies
from lcdui._views.web.requests import Ledger, Request
from lcdui._views.web.words import words_of

LONGEST_REQUEST = 64 * 1024  # A list is sent whole.
_UPDATE_TIME = 1 / 30
_LONGEST_TICKET = 64
_MESSAGE_TIME = 0.002  # Far faster than a hand, and too slow for a flood to starve the panel.
_LISTING_TIMEOUT = 4.0
_ENTRIES_A_TURN = 100

_encode = partial(json.dumps, separators=(",", ":"))


class _UnknownMessage(Exception):
    pass


class Visit:
    def __init__(self, socket: web.WebSocketResponse, remote: Remote, ledger: Ledger) -> None:
        self._socket = socket
        self._remote, self._ledger = remote, ledger
        self._visitor = Visitor(is_person=True)
        self._replies = Replies(remote, self._visitor, self._send)
        self._wanted = Wakeup()

    async def serve(self) -> None:
        """The server opens before the app runs, and closes after. Meanwhile pages are sent away."""
        scheduler = self._remote.navigator.scheduler
        if scheduler.is_running:
            sending = self._remote.app.start_task(self._send_updates)  # So it ends with the app.
            try:
                async for message in self._socket:
                    if not scheduler.is_running:
                        break
                    await self._obey(message.data if message.type is WSMsgType.TEXT else "")
                    await anyio.sleep(_MESSAGE_TIME)
            except _UnknownMessage:
                code = WSCloseCode.POLICY_VIOLATION
                await self._socket.close(code=code, message=b"unknown message")
            finally:
                sending.cancel()
                self._replies.close()
        await self.say_goodbye()

    async def say_goodbye(self) -> None:
        await self._socket.close(code=WSCloseCode.GOING_AWAY)

    async def _send(self, message: dict[str, Any]) -> None:
        await self._send_text(_encode(message))

    async def _send_text(self, text: str) -> None:
        with suppress(ConnectionError):  # The reading side sees to that.
            await self._socket.send_str(text)

    async def _send_updates(self) -> None:
        async with watching(self._remote, self._visitor) as watcher, background_tasks() as tasks:
            tasks.start_soon(self._show_life)
            first = {"afresh": True, "longest": LONGEST_REQUEST, "run": self._ledger.run}
            while True:
                await self._send_text(await self._encoded(await watcher.next(), first))
                first = {}
                await anyio.sleep(_UPDATE_TIME)
                await self._wanted.wait()

    async def _show_life(self) -> None:
        while True:
            await anyio.sleep(HEARTBEAT)
            await self._send(stamp() | self._replies.outdated())

    async def _encoded(self, update: Update, extras: dict[str, Any]) -> str:
        """In parts, between which the knob gets its turn."""
        rest = {"removed": update.removed, **extras}
        if about := update.about:
            rest["about"] = about | {"words": await words_of(self._remote, about["language"])}
        parts = []
        for start in range(0, len(update.changed), _ENTRIES_A_TURN):
            parts.append(_encode(update.changed[start : start + _ENTRIES_A_TURN])[1:-1])
            await anyio.lowlevel.checkpoint()
        rest |= stamp() | self._replies.outdated()
        return f'{{"changed":[{",".join(parts)}],{_encode(rest)[1:]}'

    async def _obey(self, text: str) -> None:
        try:
            message = json.loads(text)
        except (ValueError, RecursionError):
            raise _UnknownMessage from None
        match message:
            case "next":
                self._wanted.set()
            case {"ref": int(ref)} if request := self._request_in(message):
                await self._replies.follow(ref, request)
            case {"ref": int(ref)}:
                try:
                    reply = await self._answer(message)
                except Refused as refusal:
                    wait = {"wait": refusal.wait} if refusal.wait else {}
                    reply = {"refused": str(refusal), **wait}
                await self._send({"ref": ref, **reply})
            case _:
                raise _UnknownMessage

    def _request_in(self, message: dict[str, Any]) -> Request | None:
        remote, visitor = self._remote, self._visitor
        ask: Callable[[], Outcome]
        match message:
            case {"recall": str(key), "ticket": str(ticket), "since": int(since) | float(since)}:
                return self._ledger.recall(remote, ticket[:_LONGEST_TICKET], key, since)
            case {"set": str(key), "value": value, "seen": list(seen)}:
                ask = partial(remote.set, key, value, visitor, seen)
            case {"set": str(key), "value": value}:
                ask = partial(remote.set, key, value, visitor)
            case {"run": str(key), "confirmed": bool(yes)}:
                ask = partial(remote.run, key, visitor, confirmed=yes)
            case _:
                return None
        make = partial(Request, remote, key, ask)
        if is_stale(message):
            make = partial(Request.refused, remote, key, TOO_LATE)
        if not isinstance(ticket := message.get("ticket", ""), str) or not ticket:
            return make()
        return self._ledger.enter(ticket[:_LONGEST_TICKET], make)

    async def _answer(self, request: dict[str, Any]) -> dict[str, Any]:
        match request:
            case _ if is_stale(request):
                raise self._remote.refusal(TOO_LATE)
            case {"answer": int(alert)}:
                self._remote.answer_alert(alert)
            case {"unlock": str(id), "pin": str(pin)}:
                await self._remote.unlock(id, pin, self._visitor)
            case {"browse": str(key), "fields": list(fields), "folder": str(folder)}:
                return await self._browse(key, list(map(str, fields)), folder)
            case _:
                raise _UnknownMessage
        return {}

    async def _browse(self, key: str, fields: list[str], folder: str) -> dict[str, Any]:
        entry = await self._remote.get(key, self._visitor)
        node = self._remote.nodes().get(key)
        browse = getattr(node and node.handle, "browse", None)
        if browse and not (entry["hidden"] or entry["disabled"]):
            with suppress(OSError, ValueError), anyio.move_on_after(_LISTING_TIMEOUT):
                return dict(await run_in_daemon(partial(browse, fields, folder)))
        raise self._remote.refusal("Not available")

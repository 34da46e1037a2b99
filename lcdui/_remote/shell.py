"""The app's end of `lcdui ctl`: a line of JSON for each request, and one for each answer."""

import asyncio
import json
import logging
import math
import socket
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing, suppress
from typing import Any

import anyio
from anyio.abc import TaskGroup

from lcdui._concurrency import background_tasks
from lcdui._errors import LcduiError, describe
from lcdui._remote.listener import Listener
from lcdui._remote.model import TOO_LATE, Entry, Refused, Remote
from lcdui._remote.place import LONGEST_REQUEST
from lcdui._remote.visitor import Visitor
from lcdui._remote.watcher import watching
from lcdui._values.outcome import Outcome

log = logging.getLogger("lcdui")

MOST_CLIENTS = 32
_CHECK_TIME = 30.0
_LONGEST_FLUSH = 1.0
_LONGEST_SILENCE = 2.0  # While a client waits for work.
_TIME_TO_ANSWER = 0.5
_SHELL = Visitor()


@asynccontextmanager
async def serve_control(remote: Remote, name: str) -> AsyncIterator[None]:
    with closing(_Server(remote, name)) as server:
        async with background_tasks() as tasks:
            tasks.start_soon(server.accept, tasks)
            yield


class _Failed(Exception):
    pass


class _Server:
    def __init__(self, remote: Remote, name: str) -> None:
        self._remote, self._name = remote, name
        self._listener = Listener(name)
        self._clients: set[socket.socket] = set()

    def close(self) -> None:
        self._listener.close()
        for connection in self._clients:
            connection.close()

    async def accept(self, tasks: TaskGroup) -> None:
        while True:
            with anyio.move_on_after(_CHECK_TIME):
                while True:
                    await anyio.wait_readable(self._listener.socket)
                    try:
                        self._admit(self._listener.socket.accept()[0], tasks)
                    except OSError:  # Out of descriptors, say.
                        await anyio.sleep(0.1)
            if not self._listener.is_in_place():
                with suppress(LcduiError):
                    lost, self._listener = self._listener, Listener(self._name)
                    lost.close()

    def _admit(self, connection: socket.socket, tasks: TaskGroup) -> None:
        connection.setblocking(False)
        if len(self._clients) < MOST_CLIENTS:
            self._clients.add(connection)
            tasks.start_soon(self._serve, connection)
        else:
            with connection, suppress(OSError):
                connection.send(_line(error=f"{MOST_CLIENTS} clients are connected; close one"))

    async def _serve(self, connection: socket.socket) -> None:
        reader, writer = await asyncio.open_unix_connection(sock=connection, limit=LONGEST_REQUEST)
        writer.transport.set_write_buffer_limits(0)  # So that nothing is unsent when it closes.
        try:
            await _Client(self._remote, reader, writer).serve()
        except OSError:
            pass  # It hung up.
        except Exception as error:
            log.error("a control client failed: %s", describe(error), exc_info=error)
        finally:
            self._clients.discard(connection)
            writer.transport.abort()


class _Client:
    def __init__(self, remote: Remote, reader: asyncio.StreamReader, writer: asyncio.StreamWriter):
        self._remote, self._reader, self._writer = remote, reader, writer

    async def serve(self) -> None:
        while True:
            try:
                line = await self._reader.readline()
            except ValueError:
                return await self._send(error=f"a request is at most {LONGEST_REQUEST} bytes")
            if not line:
                return None
            try:
                request = _request(line)
                if request["command"] == "watch":
                    return await self._watch()
                await self._send(result=await self._answer(request))
            except (Refused, _Failed) as reason:
                await self._send(error=str(reason))

    async def _answer(self, request: dict[str, Any]) -> object:
        remote = self._remote
        if _time_left(request) <= 0:  # The app has been stuck, and the client has said so.
            raise remote.refusal(TOO_LATE)
        match request:
            case {"command": "get", "key": str(key)}:
                return _for_a_shell(await remote.get(key, _SHELL))
            case {"command": "list"}:
                return [_for_a_shell(e) for e in await remote.entries(_SHELL) if _is_item(e)]
            case {"command": "screen"}:
                with anyio.move_on_after(_LONGEST_FLUSH):  # So that it shows the last change.
                    await remote.app.display.flush()
                return remote.screen()
            case {"command": "set", "key": str(key), "value": value}:
                return await self._follow(remote.set(key, value, _SHELL), request)
            case {"command": "run", "key": str(key)}:
                outcome = remote.run(key, _SHELL, confirmed=request.get("yes") is True)
                return await self._follow(outcome, request)
            case {"command": "answer"}:
                remote.answer_top_alert()
            case {"command": "light", "value": order}:
                remote.set_light(order)
            case {"command": "toast", "text": text}:
                remote.toast(text)
            case {"command": "alert", "text": text}:
                remote.alert(text)
            case _:
                raise Refused("the command is unknown, or lacks its key, value or text")
        return None

    async def _follow(self, outcome: Outcome, request: dict[str, Any]) -> str | None:
        await self._remote.admitted(outcome, _time_left(request))
        if request.get("wait") is not True:
            return None
        while outcome.state == "working":
            await self._send(working=True)  # Either end thus learns that the other has gone.
            with anyio.move_on_after(_LONGEST_SILENCE):
                await outcome
        if outcome.state == "failed":
            raise _Failed(self._remote.failure(outcome))
        return outcome.state

    async def _watch(self) -> None:
        async def tell() -> None:
            items: set[str] = set()
            async with watching(self._remote, _SHELL) as watcher:
                while True:
                    _, changed, removed = await watcher.next()
                    changed = list(filter(_is_item, changed))
                    removed = [key for key in removed if key in items]
                    items = items.difference(removed).union(entry["id"] for entry in changed)
                    update = {"changed": list(map(_for_a_shell, changed)), "removed": removed}
                    await self._send(result=update)

        async with background_tasks() as tasks:
            tasks.start_soon(tell)
            while await self._reader.read(LONGEST_REQUEST):  # Until it hangs up.
                await anyio.lowlevel.checkpoint()

    async def _send(self, **answer: object) -> None:
        self._writer.write(_line(**answer))
        await self._writer.drain()
        await anyio.lowlevel.checkpoint()  # However many requests wait, the knob gets its turn.


def _request(line: bytes) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        if isinstance(request := json.loads(line), dict) and "command" in request:
            return request
    raise Refused('a request is a line of JSON, such as {"command": "list"}')


def _time_left(request: dict[str, Any]) -> float:
    """`until` is when the client gives up, by the clock that both ends share."""
    if not isinstance(until := request.get("until"), float):
        return math.inf
    return until - time.monotonic() - _TIME_TO_ANSWER


def _line(**answer: object) -> bytes:
    return json.dumps(answer).encode() + b"\n"


def _is_item(entry: Entry) -> bool:
    return entry["type"] not in ("menu", "heading")


def _for_a_shell(entry: Entry) -> Entry:
    rest = {name: entry[name] for name in entry if name not in ("id", "parent", "position")}
    return {"key": entry["id"], **rest}

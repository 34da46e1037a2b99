"""For each kind of `[feed.NAME]`, the function behind its `Feed`. A failure is a ValueError."""

import math
from collections.abc import AsyncGenerator, Awaitable, Callable
from contextlib import aclosing
from functools import partial
from typing import Any

import anyio

from lcdui import toolkit
from lcdui.apps.kiosk._command import Command
from lcdui.apps.kiosk._feeds.document import LARGEST, TOO_LARGE, Document, matched, parsed
from lcdui.apps.kiosk._files import FileReader, beside
from lcdui.apps.kiosk._messages import broker_failures, filled_url, names_in
from lcdui.apps.kiosk._output import Outcome, plain_text
from lcdui.apps.kiosk._stream import lines_of

Poll = Callable[[], Awaitable[Document]]

_NETWORK_TIMEOUT = 8.0  # Within the 10 s after which a feed counts as silent, so it has a reason.
_MOST_PAIRS = 1000


def polled(command: Command) -> Poll:
    """`command` is the feed's own, although only that of a `run` is one."""
    node = command.node
    fetch: Callable[[], Awaitable[Outcome]] = partial(command.output, most=LARGEST)
    if node.type == "file":
        fetch = FileReader(beside(command.folder, node.keys["file"]), command.timeout, LARGEST).read
    elif node.type == "url":
        fetch = _getter(command)

    async def poll() -> Document:
        if (outcome := await fetch()).is_cut:
            raise ValueError(TOO_LARGE)
        return Document(await parsed(outcome.output, node.keys))

    return poll


def _getter(command: Command) -> Callable[[], Awaitable[Outcome]]:
    from lcdui.apps.kiosk._feeds.http import Client  # With TLS, it is slow to import.

    keys = command.node.keys
    client, timeout = Client(keys, command.folder), keys.get("timeout", _NETWORK_TIMEOUT)

    async def get() -> Outcome:
        url = filled_url(keys["url"], await command.values(names_in(keys["url"])))
        return Outcome(await client.ask(url, timeout))

    return get


def pushed(command: Command) -> AsyncGenerator[Document, None]:
    return _printed(command) if command.node.type == "stream" else _heard(command.node.keys)


async def _heard(keys: dict[str, Any]) -> AsyncGenerator[Document, None]:
    timeout = keys.get("timeout", _NETWORK_TIMEOUT)
    payloads = toolkit.mqtt_messages(keys["broker"], keys["topic"], timeout=timeout)
    with broker_failures(timeout):
        async with aclosing(payloads):
            async for raw in payloads:
                yield await _message(None if len(raw) > LARGEST else plain_text(raw), keys)


class _LatestPairs:
    """Each key grows old by itself, or one that is alive would vouch for those that are not."""

    def __init__(self, stale_after: float) -> None:
        self._stale_after = stale_after
        self._heard: dict[str, tuple[float, str]] = {}

    def with_new(self, pairs: dict[str, str]) -> dict[str, str]:
        now = anyio.current_time()
        self._heard |= {key: (now, value) for key, value in pairs.items()}
        if len(self._heard) > _MOST_PAIRS:
            raise ValueError(f"it has printed over {_MOST_PAIRS:,} different keys")
        return {k: value for k, (at, value) in self._heard.items() if now - at < self._stale_after}


async def _printed(command: Command) -> AsyncGenerator[Document, None]:
    keys = command.node.keys
    pairs = _LatestPairs(keys.get("stale_after", math.inf))
    arguments, env = await command.prepared()
    lines = lines_of(arguments, command.folder, env, keys.get("timeout"), LARGEST)
    async with aclosing(lines):
        async for line in lines:
            if not line.strip():
                continue
            if "match" in keys:  # A log has many lines that are about something else.
                if (data := await matched(line, keys["match"])) is not None:
                    yield Document(data)
            elif keys.get("parse") == "pairs":
                if new := await parsed(line, keys):
                    yield Document(pairs.with_new(new))
            else:
                yield await _message(line, keys)


async def _message(text: str | None, keys: dict[str, Any]) -> Document:
    """One that cannot be used makes the fields unknown, but the next is still listened for."""
    try:
        return Document(failure=TOO_LARGE) if text is None else Document(await parsed(text, keys))
    except ValueError as error:
        return Document(failure=str(error))

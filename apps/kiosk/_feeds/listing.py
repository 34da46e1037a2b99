"""`lcdui check --feeds`: read each feed once, with no panel, and say what is in it."""

import asyncio
import json
import logging
from collections.abc import Iterator
from contextlib import aclosing, suppress
from typing import Any, NamedTuple

import anyio

from lcdui import LcduiError
from lcdui.apps.kiosk._feeds.document import Document, fields_of
from lcdui.apps.kiosk._feeds.sources import pushed
from lcdui.apps.kiosk._menu_file import MenuFile
from lcdui.apps.kiosk._names import Field
from lcdui.apps.kiosk._schema import BUILT_IN, PUSHED, Node
from lcdui.apps.kiosk._state import State
from lcdui.apps.kiosk._template import one_line
from lcdui.toolkit import describe

_TIME_TO_LISTEN = 5.0
_REST_OF_A_BLOCK = 0.2  # A stream of pairs gives its fields a line at a time.
_LONGEST_VALUE = 60


class Listing(NamedTuple):
    feed: str
    fields: list[tuple[str, str]]
    failure: str = ""


def read_feeds(file: MenuFile) -> list[Listing]:
    """A setting that a feed takes has its default here."""

    async def read_all() -> list[Listing]:
        state = State(file)
        own = await asyncio.gather(*(_own(state, node) for node in file.feeds.values()))
        return [*own, *[await _built_in(state, n) for n in BUILT_IN if n not in file.feeds]]

    log = logging.getLogger("lcdui")
    was_disabled, log.disabled = log.disabled, True  # Each failure is in its listing.
    try:
        return anyio.run(read_all)
    finally:
        log.disabled = was_disabled


async def _own(state: State, node: Node) -> Listing:
    patience = node.keys.get("timeout", _TIME_TO_LISTEN) if node.type in PUSHED else None
    try:
        with anyio.move_on_after(patience):
            document = await (
                _first_words(state, node) if patience else state.fields.document(node.key).read()
            )
            fields = [] if document.failure else list(_shown(document.data, node.key))
            return Listing(node.key, fields, document.failure)
    except (LcduiError, OSError, ValueError) as error:
        return Listing(node.key, [], describe(error))
    advice = "run this again as it speaks, or give it a longer timeout"
    return Listing(node.key, [], f"nothing came within {patience:g} s; {advice}")


async def _first_words(state: State, node: Node) -> Document:
    async with aclosing(pushed(state.command(node, node.type))) as documents:
        document = await anext(documents)
        if node.type == "stream" and node.keys.get("parse") == "pairs":
            with anyio.move_on_after(_REST_OF_A_BLOCK), suppress(ValueError):
                while True:
                    document = await anext(documents)
    return document


async def _built_in(state: State, name: str) -> Listing:
    feeds = {path: state.fields.feed(Field(name, path)) for path in BUILT_IN[name]}
    data: dict[str, Any] = dict.fromkeys(feeds)
    for path, feed in feeds.items():
        with suppress(LcduiError):
            data[path] = feed.value if feed.known else await feed.read()
    return Listing(name, list(_shown(data, name)))


def _shown(data: Any, name: str) -> Iterator[tuple[str, str]]:
    for path, value in fields_of(data, name):
        text = json.dumps(value, ensure_ascii=False, default=one_line)
        yield path, text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"

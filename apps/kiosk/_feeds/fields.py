"""The `Feed` behind each `[feed.NAME]`, and one derived from it for each field that is named."""

from collections.abc import AsyncIterator, Callable
from contextlib import aclosing, suppress
from functools import partial
from typing import Any

from lcdui import App, Feed, LcduiError, Task
from lcdui.apps.kiosk._command import Command, answering, log, log_failure, told
from lcdui.apps.kiosk._feeds import sources
from lcdui.apps.kiosk._feeds.built_in import BuiltIn
from lcdui.apps.kiosk._feeds.document import Document
from lcdui.apps.kiosk._names import Field
from lcdui.apps.kiosk._schema import PUSHED, USUAL_INTERVAL, Node
from lcdui.apps.kiosk._words import GLASS

ON_ITS_WAY = "no value yet"


class Fields:
    """A feed's failure is only logged. Whether the glass tells of it is up to each row."""

    def __init__(
        self,
        nodes: dict[str, Node],
        command: Callable[[Node, str], Command],
        settings_of: Callable[[Node], list[Any]],
    ) -> None:
        self._nodes, self._command, self._settings_of = nodes, command, settings_of
        self._renewals: dict[str, Task] = {}
        self._built_in = BuiltIn()
        self._documents: dict[str, Feed[Document]] = {}
        self._fields: dict[Field, Feed[Any]] = {}
        self._missed: set[Field] = set()

    def feed(self, field: Field) -> Feed[Any]:
        """It is unknown while the field is missing or null."""
        if field not in self._fields:
            if field.feed in self._nodes:
                made = self.document(field.feed).map(partial(self._field_of, field))
            else:
                found = self._built_in.field(field.feed, field.path.lower())
                made = found.map(partial(_present, field))
            self._fields[field] = made
        return self._fields[field]

    def document(self, name: str) -> Feed[Document]:
        if name not in self._documents:
            self._documents[name] = self._new(self._nodes[name])
        return self._documents[name]

    async def read(self, fields: list[Field]) -> list[Any]:
        """Fresh values. Those of one feed come from one answer."""
        own = dict.fromkeys(field.feed for field in fields if field.feed in self._nodes)
        answers = {name: await self.document(name).read() for name in own}
        return [
            self._field_of(field, answers[field.feed])
            if field.feed in answers
            else await self.feed(field).read()
            for field in fields
        ]

    def listen(self, app: App) -> None:
        """What is pushed is not said twice, so it is listened to even when no row shows it."""

        async def ignore(_: None) -> None:
            pass

        for name, node in self._nodes.items():
            if node.type in PUSHED:
                app.watch(self.document(name).map(lambda _: None), ignore)

    def _field_of(self, field: Field, document: Document) -> Any:
        if document.failure:
            raise told(document.failure)
        if document.asked_with and document.asked_with != self._settings_of(
            self._nodes[field.feed]
        ):
            self._renew(field.feed)
            raise told(ON_ITS_WAY)
        if (value := document.field(field.path)) is None and field not in self._missed:
            self._missed.add(field)  # Once, as it may be a slip, or only be left out at times.
            if document.lacks(field.path) and self._nodes[field.feed].type != "stream":
                advice = "`lcdui check --feeds` lists what it has"
                log.warning("[feed.%s] has no %s; %s", field.feed, field.path, advice)
        return _present(field, value)

    def _renew(self, name: str) -> None:
        """An answer about the hall must not pass for one about the shed until the next poll."""

        async def read() -> None:
            with suppress(LcduiError, OSError):  # The feed tells of that itself.
                await self.document(name).read()

        if name not in self._renewals or self._renewals[name].done:
            self._renewals[name] = GLASS.app.start_task(read)

    def _new(self, node: Node) -> Feed[Document]:
        command = self._command(node, node.type)
        options = node.pick("stale_after")
        options["on_failure"] = lambda error: log_failure(node, str(error))
        if node.type in PUSHED:

            async def listen() -> AsyncIterator[Document]:
                complaint = ""
                try:
                    async with aclosing(sources.pushed(command)) as documents:
                        async for document in documents:
                            if document.failure and not complaint:
                                log_failure(node, document.failure)
                            complaint = complaint or document.failure
                            yield document
                except ValueError as error:
                    raise LcduiError(error) from None

            listen.__qualname__ = f"[{node.table}]"
            return Feed(listen, **options)
        fetch = sources.polled(command)

        async def poll() -> Document:
            asked_with = self._settings_of(node)
            (document := await fetch()).asked_with = asked_with
            return document

        return Feed(answering(node, poll), every=node.keys.get("every", USUAL_INTERVAL), **options)


def failure_of(feed: Feed[Any]) -> BaseException | None:
    """None if it is known, or its answer is on its way."""
    return None if (error := feed.error) is None or str(error) == ON_ITS_WAY else error


def _present(field: Field, value: Any) -> Any:
    if value is None:
        raise told(f"no {field.path or 'value'}")
    return value

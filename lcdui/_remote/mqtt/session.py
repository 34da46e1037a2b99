"""For as long as one connection lasts, keep the broker's copy of the app right, and obey it."""

import math
import random
from contextlib import suppress
from typing import TYPE_CHECKING

import anyio

from lcdui._concurrency import Wakeup, background_tasks
from lcdui._phrases import phrase
from lcdui._remote.model import Entry, Refused, Remote
from lcdui._remote.mqtt.complaints import Complaints
from lcdui._remote.mqtt.entities import Entities
from lcdui._remote.mqtt.topics import ONLINE
from lcdui._remote.mqtt.values import PRESS, value_in
from lcdui._remote.visitor import Visitor
from lcdui._remote.watcher import Update, Watcher, watching

if TYPE_CHECKING:
    from paho.mqtt.client import MQTTMessage

    from lcdui._remote.mqtt.connection import Connection

LARGEST_COMMAND = 4096  # Bytes.
TIME_TO_READ_A_CONFIG = 2.0  # Home Assistant may miss or refuse a state that comes sooner.
_BREATH = 0.02  # What comes faster is merged, so that a flood is not echoed.
_TIME_TO_RECALL = 0.25  # For the broker to say what an unknown reading was in the last run.
_MOST_LEFTOVERS = 20_000  # Waiting to be cleared. Any more are found at the next connection.
_UNIT = ""  # In place of a key, for what belongs to no item.


class Session:
    def __init__(
        self, remote: Remote, connection: "Connection", entities: Entities, complaints: Complaints
    ) -> None:
        self._remote, self._connection, self._entities = remote, connection, entities
        self._topics, self._visitor = entities.topics, Visitor()
        self._entries: dict[str, Entry] = {}
        self._wanted: dict[str, str] = {}  # What the broker should retain, by topic.
        self._topics_of: dict[str, list[str]] = {}  # By key.
        self._due: dict[str, None] = {}  # Topics to send, in order. Each stands once at most.
        self._complaints, self._title = complaints, ""
        self._again: set[str] = set()  # Topics to send once more, at `_again_at`.
        self._again_at = self._all_again_at = math.inf
        self._wakeup = Wakeup()

    async def run(self) -> None:
        """Raises ConnectionError in the end."""
        topics = self._topics
        await self._remote.entries(self._visitor)  # So that no reading starts as unknown.
        async with watching(self._remote, self._visitor) as watcher, background_tasks() as tasks:
            await self._take(await watcher.next(), watcher)
            filters = [*topics.commands, *topics.statuses, *topics.retained]
            self._connection.subscribe(filters, self._complaints.note_subscription)
            tasks.start_soon(self._listen)
            if any(e["type"] == "reading" and e["value"] is None for e in self._entries.values()):
                await anyio.sleep(_TIME_TO_RECALL)
            tasks.start_soon(self._send)
            tasks.start_soon(self._send_errors)
            while True:
                await self._take(await watcher.next(), watcher)
                await anyio.sleep(_BREATH)

    async def _take(self, update: Update, watcher: Watcher) -> None:
        title = self._title = watcher.about["title"]
        entities = self._entities
        own = entities.notifier(title) | {self._topics.own("availability"): ONLINE}
        is_renamed = not own.items() <= self._wanted.items()
        for key in update.removed:
            self._entries.pop(key, None)
            entities.forget(key)
            self._want(key, {})
        for entry in list(watcher.entries.values()) if is_renamed else update.changed:
            self._entries[entry["id"]] = entry
            self._want(entry["id"], entities.messages(entry, title))
            await anyio.lowlevel.checkpoint()
        self._want(_UNIT, entities.light(watcher.about["light"], title) | own)  # `online` is last.

    def _want(self, key: str, messages: dict[str, str]) -> None:
        for topic in self._topics_of.pop(key, ()):
            if topic not in messages:
                del self._wanted[topic]
                self._queue(topic)
        for topic, payload in messages.items():
            if self._wanted.get(topic) != payload:
                self._wanted[topic] = payload
                self._queue(topic)
        if messages:
            self._topics_of[key] = list(messages)

    def _queue(self, topic: str) -> None:
        self._due[topic] = None
        self._wakeup.set()

    async def _send(self) -> None:
        while True:
            await self._wakeup.wait(min(self._again_at, self._all_again_at))
            if self._wakeup.now() >= self._all_again_at:
                self._all_again_at = math.inf
                self._due |= dict.fromkeys(self._wanted)
            if self._wakeup.now() >= self._again_at:
                self._due |= dict.fromkeys(sorted(self._again & self._wanted.keys()))
                self._again, self._again_at = set(), math.inf
            configs = set()
            for topic in list(self._due):
                del self._due[topic]
                await self._connection.send(topic, self._wanted.get(topic, ""), retain=True)
                if topic.endswith("/config"):
                    configs.add(topic)
            if configs:
                self._follow_up(configs)

    async def _send_errors(self) -> None:
        while True:
            topic, error = await self._complaints.next()
            self._say_state_again(topic)
            await self._connection.send(self._topics.own("error"), error, retain=False)
            await anyio.sleep(_BREATH)

    def _say_state_again(self, command_topic: str) -> None:
        """The sender may already be showing what it sent."""
        if (state := f"{command_topic.removesuffix('/set')}/state") in self._wanted:
            self._queue(state)

    def _follow_up(self, configs: set[str]) -> None:
        for config, *others in self._topics_of.values():
            if config in configs:
                self._again.update(each for each in others if each.endswith(("/state", "/lit")))
        self._again_at = self._wakeup.now() + TIME_TO_READ_A_CONFIG

    async def _listen(self) -> None:
        async for message in self._connection.messages():
            self._receive(message)

    def _receive(self, message: "MQTTMessage") -> None:
        topic, payload, topics = message.topic, message.payload, self._topics
        if topic in topics.statuses:
            if payload == ONLINE.encode() and not message.retain:
                soon = self._wakeup.now() + random.uniform(0.1, 0.6)  # Not every unit at once.
                self._all_again_at = min(self._all_again_at, soon)
                self._wakeup.set()
        elif topic == topics.own("availability"):
            if payload != ONLINE.encode():  # The will of a connection from before a power cut.
                self._queue(topic)
        elif topic.endswith("/set") or topic in topics.commands:
            if payload:  # An empty one is somebody clearing a retained command.
                self._command(message)
        elif message.retain and (key := self._entities.recall(topic, bytes(payload))) is not None:
            self._want(key, self._entities.messages(self._entries[key], self._title))
        elif message.retain and topic not in self._wanted and len(self._due) < _MOST_LEFTOVERS:
            self._queue(topic)  # Of an item that has gone since the last run.

    def _command(self, message: "MQTTMessage") -> None:
        try:
            self._obey(message.topic, self._text_of(message))
        except Refused as refusal:
            self._complaints.refuse(message.topic, refusal)

    def _text_of(self, message: "MQTTMessage") -> str:
        if message.retain:
            reason = phrase("a retained command is never obeyed; send it without retain")
        elif len(message.payload) > LARGEST_COMMAND:
            reason = phrase("a command has {count} bytes at most", count=LARGEST_COMMAND)
        else:
            with suppress(UnicodeDecodeError):
                return message.payload.decode()
            reason = phrase("a command is text in UTF-8")
        raise self._remote.refusal(reason)

    def _obey(self, topic: str, text: str) -> None:
        remote = self._remote
        if not topic.endswith("/set"):
            orders = {"toast": remote.toast, "alert": remote.alert, "light": remote.set_light}
            orders[topic.rpartition("/")[2]](text)
            return
        entry = self._entries.get(key := self._topics.key_in(topic))
        if entry is None or entry["type"] != "action":
            value = value_in(text, entry) if entry else text
            outcome = remote.set(key, value, self._visitor)
            if entry and entry["type"] == "number" and value != text:
                self._say_state_again(topic)  # The nearest step may be the value that it had.
        elif text.upper() == PRESS:
            outcome = remote.run(key, self._visitor)
        else:
            raise remote.refusal(phrase("it is an action; send {word}", word=PRESS))
        self._complaints.follow(topic, outcome)

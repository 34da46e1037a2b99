"""Follow the model. Changes merge while a client is slow, so nothing queues up behind it."""

from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from functools import partial
from typing import NamedTuple

from lcdui._concurrency import Wakeup
from lcdui._remote.index import Node
from lcdui._remote.model import ABOUT, EVERYTHING, Entry, Remote, in_turns
from lcdui._remote.visitor import Visitor
from lcdui._values.reads import Interest, Reads

_RECHECK = 0.5  # Nothing says when a function's answer changes, or when a PIN's time is up.


class Update(NamedTuple):
    about: Entry | None  # None if it is as it was.
    changed: list[Entry]
    removed: list[str]


class Watcher:
    def __init__(self, remote: Remote, visitor: Visitor) -> None:
        self.entries: dict[str, Entry] = {}  # As the updates so far have them.
        self.about: Entry = {}
        self._remote, self._visitor = remote, visitor
        self._touched = {EVERYTHING}
        self._wakeup = Wakeup()
        self._recheck_at = self._wakeup.now() + _RECHECK
        self._varying: set[str] = set()
        self._feeds: dict[str, Interest] = {}  # Those that each entry was made from.

    async def next(self) -> Update:
        """Wait for a change. The first update has everything. If cancelled, it loses some."""
        while True:
            if (now := self._wakeup.now()) >= self._recheck_at:
                self._recheck_at = now + _RECHECK
                self._touched.update(self._varying, [ABOUT])
            if self._touched and any(update := await self._look()):
                return update
            await self._wakeup.wait(self._recheck_at)

    def touch(self, id: str) -> None:
        self._touched.add(id)
        self._wakeup.set()

    def let_go(self, ids: Iterable[str] | None = None) -> None:
        for id in list(self._feeds if ids is None else ids):
            self._feeds.pop(id).close()

    async def _look(self) -> Update:
        remote = self._remote
        nodes = remote.nodes()
        touched = {self._touched.pop() for _ in range(len(self._touched))}
        about = remote.about() if touched & {ABOUT, EVERYTHING} else self.about
        changed, removed = await self._compare([nodes[id] for id in touched if id in nodes])
        # What is in a menu follows it in being hidden, disabled or locked.
        if (
            EVERYTHING in touched
            or about["language"] != self.about.get("language")
            or any(entry["type"] == "menu" for entry in changed.values())
            or any((handle := nodes[id].handle) and handle.type == "menu" for id in removed)
        ):
            more, removed_too = await self._compare(list(nodes.values()))
            changed |= more
            removed += removed_too + [id for id in self.entries if id not in nodes]
            self.entries = {id: self.entries[id] for id in nodes if id in self.entries}
            self._varying &= nodes.keys()
            self.let_go(self._feeds.keys() - nodes.keys())
            remote.follow(self, [nodes[id] for id in self.entries])
        is_new, self.about = about != self.about, about
        in_order = sorted(changed.values(), key=lambda entry: entry["position"])
        return Update(about if is_new else None, in_order, removed)

    async def _compare(self, nodes: list[Node]) -> tuple[dict[str, Entry], list[str]]:
        changed, removed = {}, []
        async for node in in_turns(nodes):
            with Reads(apart=True) as reads:
                entry = self._remote.entry(node, self._visitor)
            if node.handle and node.handle.varies:  # A limit may have become a function since.
                self._varying.add(node.id)
            else:
                self._varying.discard(node.id)
            if reads._needs and node.id not in self._feeds:
                self._feeds[node.id] = Interest(self._remote.app, partial(self.touch, node.id))
            if feeds := self._feeds.get(node.id):
                feeds.follow_reads(reads)
            if entry is None:
                removed += [node.id] * (self.entries.pop(node.id, None) is not None)
            elif entry != self.entries.get(node.id):
                changed[node.id] = self.entries[node.id] = entry
        return changed, removed


@asynccontextmanager
async def watching(remote: Remote, visitor: Visitor) -> AsyncIterator[Watcher]:
    """Live values are read, at their own intervals, for as long as somebody watches them."""
    watcher = Watcher(remote, visitor)
    remote.listeners.append(watcher.touch)
    try:
        yield watcher
    finally:
        remote.listeners.remove(watcher.touch)
        remote.follow(watcher, [])
        watcher.let_go()

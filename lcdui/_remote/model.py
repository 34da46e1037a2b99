"""The one model under every remote: what it may see, and what it may do.

An *entry* is a dict of JSON that describes one item or menu. It has an `id`, which for an item is
its key, the `parent` menu's id, its `position`, its `type`, and whatever its handle describes.
"""

import math
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import suppress
from contextvars import copy_context
from itertools import count
from typing import TYPE_CHECKING, Any

import anyio

from lcdui._errors import LcduiError, describe, nearest
from lcdui._remote.handle import Gate, Handle
from lcdui._remote.index import Index, Node

if TYPE_CHECKING:
    from lcdui._app.navigator import Navigator
    from lcdui._app.screen import Screen
    from lcdui._app.tasks import Task
    from lcdui._app.widget import Widget

Entry = dict[str, Any]

EVERYTHING, ABOUT = "/", "/about"  # As ids: any entry, or the app itself, may have changed.
LONGEST_TEXT = 400  # Of a toast or an alert.
_ALERT_PRIORITY = -(10**9)  # So it cannot cover, replace or push out an alert of the app's own.
_LIST_PATIENCE, _GET_PATIENCE = 2.0, 8.0  # With live values.
_UNLOCKED_TIME = 300.0  # From the visitor's last change.
_ENTRIES_A_TURN = 100  # Then the loop gets its turn, so that a long menu cannot hold up the knob.


class Refused(LcduiError):
    """A remote asked for what cannot be. The message is one line, and nothing has changed."""

    wait = 0  # Seconds until a PIN may be tried again.


class Visitor:
    """One client. Only a person at the web page can be asked for a PIN, or may set a secret."""

    def __init__(self, *, is_person: bool = False) -> None:
        self.is_person = is_person
        self.unlocked: dict[Gate, object] = {}  # With the stamp of the PIN that was given.
        self.unlocked_until = -math.inf

    def has_opened(self, gate: Gate) -> bool:
        if (stamp := gate.stamp) is None:
            return True
        is_current = gate in self.unlocked and self.unlocked[gate] == stamp
        return is_current and anyio.current_time() < self.unlocked_until

    def note_use(self) -> None:
        if anyio.current_time() >= self.unlocked_until:
            self.unlocked.clear()
        self.unlocked_until = anyio.current_time() + _UNLOCKED_TIME


class Remote:
    def __init__(
        self,
        navigator: "Navigator",
        name: str,
        roots: Callable[[], Sequence["Widget"]],
        screen: Callable[[], list[str]],
    ) -> None:
        self.name = name  # The app's, as in the name of its settings file.
        self.screen = screen  # The glass, as text.
        self.app = navigator.tree.app
        self.listeners: list[Callable[[str], None]] = []  # Told the id of what may have changed.
        self.index = Index(navigator.tree, roots, lambda node: self.touch(node.id))
        self.navigator = navigator
        self._followers: dict[object, list[Node]] = {}
        self._following: dict[Node, Task] = {}
        self._alerts: dict[Screen, int] = {}
        self._ids = count(1)  # None is used twice, so a late OK cannot close a newer alert.
        self._reading: dict[Node, anyio.Event] = {}

    def touch(self, id: str) -> None:
        """From any thread."""
        for listener in list(self.listeners):
            listener(id)

    def follow(self, follower: object, nodes: list[Node]) -> None:
        """Keep these live values fresh for somebody. However many ask, each is read once."""
        self._followers[follower] = [node for node in nodes if node.handle and node.handle.is_live]
        wanted = {node for nodes in self._followers.values() for node in nodes}
        if not nodes:
            del self._followers[follower]
        for node in self._following.keys() - wanted:
            self._following.pop(node).cancel()
        for node in wanted - self._following.keys():
            if node.handle and self.navigator.scheduler.is_running:
                self._following[node] = self.app.start_task(node.handle.follow)

    def about(self) -> Entry:
        """The app itself: its title, its language and its open alerts."""
        menus = (node.handle for node in self.index.by_id.values() if not node.menus)
        titles = (
            handle.describe()["label"] for handle in menus if handle and handle.type == "menu"
        )
        known = self._alerts
        self._alerts = {each: known.get(each) or next(self._ids) for each in self.navigator.alerts}
        alerts = [
            {"id": number, "text": _text_of(alert.widget), "cancellable": alert.cancellable}
            for alert, number in self._alerts.items()
        ]
        title = next(filter(None, titles), self.name)
        return {"title": title, "language": self.app.language, "alerts": alerts}

    def translated(self, text: str) -> str:
        return self.navigator.home.widget.translated(text)

    async def entries(self, visitor: Visitor) -> list[Entry]:
        """All that it may see, in the menus' order, with live values read afresh."""
        nodes = [node for node in self.nodes().values() if self.can_see(node, visitor)]
        late = await self._read(nodes, _LIST_PATIENCE)
        entries: list[Entry] = []
        async for node in in_turns(nodes):
            if entry := self.entry(node, visitor):
                entries.append(entry | {"value": None, "text": "?"} if node in late else entry)
        return entries

    async def get(self, key: str, visitor: Visitor) -> Entry:
        node, _ = self._reach(key, visitor)
        if await self._read([node], _GET_PATIENCE):
            raise Refused(f"{key!r} took over {_GET_PATIENCE:g} s to read; try again later")
        if (entry := self.entry(node, visitor)) is None:
            raise Refused(f"{key!r} cannot be read; see the app's log")
        return entry

    def set(self, key: str, value: object, visitor: Visitor) -> None:
        """A person's change: checked, validated, stored, and passed to `on_change`."""
        self._work(key, visitor, lambda handle: handle.set(value))

    def run(self, key: str, visitor: Visitor, *, confirmed: bool = False) -> None:
        """Start an action. `confirmed` says that its question, if any, has had a yes."""
        self._work(key, visitor, lambda handle: handle.run(confirmed=confirmed))

    async def unlock(self, id: str, pin: str, visitor: Visitor) -> None:
        """Try the PIN that an entry's `locked` asks for, under the panel's own wrong-try delay."""
        node = self.nodes().get(id)
        if not (visitor.is_person and node and (gate := self._shut_gate(node, visitor))):
            raise Refused(f"{id!r} has no PIN to enter here")
        if await gate.try_pin(pin):
            visitor.note_use()
            visitor.unlocked[gate] = gate.stamp
            self.touch(EVERYTHING)  # The same PIN may guard much else.
        if not visitor.has_opened(gate):
            wait = gate.seconds_to_wait()
            refusal = Refused(self.translated("Wrong PIN. Wait {seconds} s").format(seconds=wait))
            refusal.wait = wait
            raise refusal

    def toast(self, text: str) -> None:
        self.app.wake()  # It is meant for whoever is in the room.
        self.app.toast(_checked_text(text), 4.0)

    def alert(self, text: str) -> None:
        # In a context of its own, or this client's later actions would take it for their screen.
        alert = copy_context().run(self.app.alert, _checked_text(text), priority=_ALERT_PRIORITY)
        if alert.closed:
            raise Refused("too many alerts are open; answer some on the panel or the web page")

    def answer_alert(self, alert_id: object) -> None:
        for alert in self.navigator.alerts:
            if self._alerts.get(alert) == alert_id and alert.cancellable:
                alert.cancel()

    def can_see(self, node: Node, visitor: Visitor) -> bool:
        """A secret that only wants a PIN is seen, as a row that asks for it."""
        if not node.handle or (node.handle.is_secret and not visitor.is_person):
            return False
        gates = node.gates
        if node.handle.is_secret:
            gates = [menu.handle.gate for menu in node.menus if menu.handle and menu.handle.gate]
        return all(map(visitor.has_opened, gates))

    def entry(self, node: Node, visitor: Visitor) -> Entry | None:
        if not (node.handle and self.can_see(node, visitor)):
            return None
        try:
            entry = node.handle.describe()
            menus = [menu.handle.describe() for menu in node.menus if menu.handle]
        except Exception as error:  # From a user's `format`, say.
            if node.failure is not type(error):
                node.failure = type(error)
                self.app.report_error(error)
            return None
        for state in ("hidden", "disabled"):
            entry[state] = entry[state] or any(menu[state] for menu in menus)
        if node.handle.is_secret:
            entry |= {"value": None, "text": "****" * bool(entry["value"]), "secret": True}
        if self._shut_gate(node, visitor):
            entry["locked"] = True
        parent = node.menus[-1].id if node.menus else None
        place = {"id": node.id, "parent": parent, "position": node.position}
        return place | {"type": node.handle.type} | entry

    def _shut_gate(self, node: Node, visitor: Visitor) -> Gate | None:
        gates = (*node.gates, node.handle.gate if node.handle else None)
        return next((gate for gate in gates if gate and not visitor.has_opened(gate)), None)

    def nodes(self) -> dict[str, Node]:
        if self.index.update():
            self.touch(EVERYTHING)
        return self.index.by_id

    def _reach(self, key: str, visitor: Visitor) -> tuple[Node, Handle]:
        nodes = self.nodes()
        node = nodes.get(key)
        if not (node and node.handle and node.handle.key is not None):
            seen = (each.handle for each in nodes.values() if self.can_see(each, visitor))
            keys = (handle.key for handle in seen if handle and handle.key)
            meant = nearest(key, keys) if len(nodes) <= _ENTRIES_A_TURN else None
            advice = f"; did you mean {meant!r}?" if meant else ""
            raise Refused(f"there is no item with the key {key[:100]!r}{advice}")
        if node.handle.is_secret and not visitor.is_person:
            raise Refused(f"{key!r} is a secret; use the panel or the web page")
        if self._shut_gate(node, visitor):
            raise Refused(f"{key!r} is behind a PIN; use the panel or the web page")
        return node, node.handle

    def _work(self, key: str, visitor: Visitor, work: Callable[[Handle], None]) -> None:
        node, handle = self._reach(key, visitor)
        entry = self.entry(node, visitor)
        if entry is None or entry["hidden"] or entry["disabled"]:
            state = "hidden" if entry and entry["hidden"] else "disabled"
            raise Refused(f"{key!r} is {state} now, so it cannot be used")
        visitor.note_use()
        try:
            work(handle)
        except ValueError as error:
            raise Refused(
                self.translated(" ".join(describe(error).split()))[:LONGEST_TEXT]
            ) from None
        except Exception as error:  # From a user's `validate`.
            self.app.report_error(error)
            raise Refused(f"{key!r} could not be changed; see the app's log") from error

    async def _read(self, nodes: Sequence[Node], patience: float) -> frozenset[Node]:
        """Returns those that are late, whose old values must not pass for current ones."""

        async def read(node: Node, handle: Handle) -> None:
            try:
                with suppress(Exception):  # It then reads "?".
                    await handle.read()
            finally:
                self._reading.pop(node).set()

        done = {}
        for node in nodes:
            if node.handle and node.handle.is_live:
                if node not in self._reading:  # However many ask, it is read once.
                    self._reading[node] = anyio.Event()
                    self.app.start_task(read, node, node.handle)
                done[node] = self._reading[node]
        with anyio.move_on_after(patience):
            for event in done.values():
                await event.wait()
        return frozenset(node for node, event in done.items() if not event.is_set())


async def in_turns(nodes: Sequence[Node]) -> AsyncIterator[Node]:
    for number, node in enumerate(nodes, 1):
        yield node
        if not number % _ENTRIES_A_TURN:
            await anyio.lowlevel.checkpoint()


def _checked_text(text: object) -> str:
    if not isinstance(text, str) or not text.strip() or len(text) > LONGEST_TEXT:
        raise Refused(f"a message is text of 1 to {LONGEST_TEXT} characters")
    return text


def _text_of(widget: "Widget") -> str:
    text = getattr(widget, "text", None)
    if isinstance(text, str):
        return widget.translated(text)[:LONGEST_TEXT]
    return " ".join(filter(None, map(_text_of, widget.children)))

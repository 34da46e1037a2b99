"""The one model under every remote: what it may see, and what it may do.

An *entry* is a dict of JSON that describes one item or menu. It has an `id`, which for an item is
its key, the `parent` menu's id, its `position`, its `type`, and whatever its handle describes.
"""

from collections.abc import AsyncIterator, Callable, Container, Sequence
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from itertools import count
from typing import Any, Protocol

import anyio

from lcdui._concurrency import Listeners
from lcdui._errors import LcduiError, describe, nearest
from lcdui._phrases import phrase, said
from lcdui._remote import words
from lcdui._remote.handle import Handle, Lock
from lcdui._remote.index import Index, Node, Tree, Widget
from lcdui._remote.light import RemoteLight
from lcdui._remote.revision import revision_of
from lcdui._remote.visitor import Visitor
from lcdui._values.gate import PATIENCE, Deed, pass_gate, unavailable
from lcdui._values.origin import NO_ANSWER
from lcdui._values.outcome import Outcome
from lcdui._values.reads import Moment, Reads, refresh, too_old

Entry = dict[str, Any]

EVERYTHING, ABOUT = "/", "/about"  # As ids: any entry, or the app itself, may have changed.
LONGEST_TEXT = 400  # Of a toast or an alert.
_ALERT_PRIORITY = -(10**9)  # So it cannot cover, replace or push out an alert of the app's own.
_LIST_PATIENCE, _GET_PATIENCE = 2.0, 8.0  # With live values.
_GATE_PATIENCE = PATIENCE + 0.5
_ENTRIES_A_TURN = 100  # Then the loop gets its turn, so that a long menu cannot hold up the knob.

TOO_LATE = phrase("it did not reach the app in time, so nothing was done")
_FAULT = phrase("the app has a fault here; its log says more")
_HIDDEN = phrase("it is hidden now, so it cannot be used")
_DISABLED = phrase("it is disabled now, so it cannot be used")


class Refused(LcduiError):
    """A remote asked for what cannot be. Nothing has changed. `Remote.refusal` words it."""

    wait = 0  # Seconds until a PIN may be tried again.


class Navigator(Protocol):
    """As much of the app's as a remote uses."""

    changes: Listeners
    alerts: list[Any]
    scheduler: Any

    @property
    def tree(self) -> Tree: ...


class Remote:
    def __init__(
        self,
        navigator: Navigator,
        name: str,
        roots: Callable[[], Sequence[Widget]],
        screen: Callable[[], list[str]],
        light: RemoteLight,
    ) -> None:
        self.name = name  # The app's, as in the name of its settings file.
        self.screen = screen  # The glass, as text.
        self._light = light
        self.app = navigator.tree.app
        self.listeners: list[Callable[[str], None]] = []  # Told the id of what may have changed.
        self.index = Index(navigator.tree, roots, lambda node: self.touch(node.id))
        self.navigator = navigator
        self._followers: dict[object, list[Node]] = {}
        self._following: dict[Node, Any] = {}
        self._alerts: dict[Any, int] = {}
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
        """The app itself: title, language, open alerts, light, and why it cannot save."""
        menus = (
            node.handle for node in self.index.by_id.values() if not (node.menus or node.is_off)
        )
        titles = (
            handle.describe()["label"] for handle in menus if handle and handle.type == "menu"
        )
        known = self._alerts
        self._alerts = {each: known.get(each) or next(self._ids) for each in self.navigator.alerts}
        alerts = [
            {"id": number, "text": _text_of(alert.widget), "cancellable": alert.cancellable}
            for alert, number in self._alerts.items()
        ]
        title, light = next(filter(None, titles), self.name), self._light.describe()
        state = {"alerts": alerts, "light": light, "unsaved": self.app.settings._save_failure}
        return {"title": title, "language": self.app.language} | state

    def worded(self, reason: str) -> str:
        """As one line, in the app's language."""
        line = said(reason, partial(words.translated, self.app))
        return " ".join(line.split())[:LONGEST_TEXT]

    def refusal(self, reason: str) -> Refused:
        return Refused(self.worded(reason))

    def failure(self, outcome: Outcome) -> str:
        """What to say of work that has failed."""
        return self.worded(phrase("Failed: {reason}", reason=self.worded(outcome.reason)))

    async def entries(self, visitor: Visitor) -> list[Entry]:
        """All that it may see, in the menus' order, with live values read afresh."""
        nodes = [node for node in self.nodes().values() if self.can_see(node, visitor)]
        entries, late = await self._fresh_entries(nodes, visitor, _LIST_PATIENCE)
        return [_unread(each) if node in late else each for node, each in entries.items() if each]

    async def get(self, key: str, visitor: Visitor) -> Entry:
        node, _ = self._reach(key, visitor)
        entries, late = await self._fresh_entries([node], visitor, _GET_PATIENCE)
        if late:
            seconds = f"{_GET_PATIENCE:g}"
            raise self.refusal(phrase("it took over {seconds} s to read", seconds=seconds))
        if (entry := entries[node]) is None:
            raise self.refusal(_FAULT)
        return entry

    def set(
        self, key: str, value: object, visitor: Visitor, seen: Container[object] | None = None
    ) -> Outcome:
        """A person's change. If it has to wait at the gate, `admitted` raises any refusal.

        `seen` has the revisions of a list from which the change was made.
        """

        def prepare(handle: Handle) -> Deed:
            if seen is not None and revision_of(handle, handle.describe()) not in seen:
                raise ValueError(phrase("somebody else has changed this list meanwhile"))
            return handle.prepare_set(value)

        return self._request(key, visitor, prepare)

    def run(self, key: str, visitor: Visitor, *, confirmed: bool = False) -> Outcome:
        """Start an action. `confirmed` says that its question, if any, has had a yes."""
        return self._request(key, visitor, lambda handle: handle.prepare_run(confirmed=confirmed))

    async def admitted(self, outcome: Outcome, patience: float = _GATE_PATIENCE) -> None:
        """Return once a request has passed the gate. None may act after its sender has given up."""
        with anyio.move_on_after(min(patience, _GATE_PATIENCE)):
            await outcome._wait_for(outcome._verdict)
        if outcome.state == "waiting":
            outcome._refuse(unavailable(self.app, NO_ANSWER))
        if outcome._refusal:
            raise self._refusal_for(outcome._refusal)

    async def unlock(self, id: str, pin: str, visitor: Visitor) -> None:
        """Try the PIN that an entry's `locked` asks for, under the panel's own wrong-try delay."""
        node = self.nodes().get(id)
        if not (
            visitor.is_person
            and node
            and not node.is_off
            and (lock := self._shut_lock(node, visitor))
        ):
            raise self.refusal(phrase("there is no PIN to enter here"))
        if await lock.try_pin(pin):
            visitor.note_use()
            visitor.unlocked[lock] = lock.stamp
            self.touch(EVERYTHING)  # The same PIN may guard much else.
        if not visitor.has_opened(lock):
            wait = lock.seconds_to_wait()
            refusal = self.refusal(phrase("Wrong PIN. Wait {seconds} s", seconds=wait))
            refusal.wait = wait
            raise refusal

    def set_light(self, order: object) -> None:
        try:
            self._light.set(order)
        except ValueError as error:
            raise self._refusal_for(error) from None

    def toast(self, text: str) -> None:
        self.app.wake()  # It is meant for whoever is in the room.
        self.app.toast(self._checked_text(text), 4.0)

    def alert(self, text: str) -> None:
        # In a context of its own, or this client's later actions would take it for their screen.
        text = self._checked_text(text)
        if copy_context().run(self.app.alert, text, priority=_ALERT_PRIORITY).closed:
            raise self.refusal(phrase("too many alerts are open; answer some first"))

    def answer_alert(self, alert_id: object) -> None:
        for alert in self.navigator.alerts:
            if self._alerts.get(alert) == alert_id and alert.cancellable:
                alert.cancel()

    def answer_top_alert(self) -> None:
        if not (alerts := self.navigator.alerts):
            raise self.refusal(phrase("no alert is open"))
        if not alerts[0].cancellable:
            raise self.refusal(phrase("only the app can close the alert that shows"))
        alerts[0].cancel()

    def can_see(self, node: Node, visitor: Visitor) -> bool:
        """A secret that only wants a PIN is seen, as a row that asks for it."""
        if not node.handle or node.is_off or (node.handle.is_secret and not visitor.is_person):
            return False
        locks = node.locks
        if node.handle.is_secret:
            locks = [menu.handle.gate for menu in node.menus if menu.handle and menu.handle.gate]
        return all(map(visitor.has_opened, locks))

    def entry(self, node: Node, visitor: Visitor) -> Entry | None:
        if not (node.handle and self.can_see(node, visitor)):
            return None
        try:
            entry, *others = (handle.describe() for handle in node.handles())
        except Exception as error:  # From a user's `format`, say.
            if node.failure is not type(error):
                node.failure = type(error)
                self.app.report_error(error)
            return None
        for state in ("hidden", "disabled"):
            entry[state] = entry[state] or any(other[state] for other in others)
        if visitor.is_person and (revision := revision_of(node.handle, entry)):
            entry["revision"] = revision
        if visitor.is_person and node.handle.type == "menu":
            entry["address"] = node.address
        if node.handle.is_secret:
            entry |= {"value": None, "text": "****" * bool(entry["value"]), "secret": True}
        if self._shut_lock(node, visitor):
            entry["locked"] = True
        parent = node.menus[-1].id if node.menus else None
        place = {"id": node.id, "parent": parent, "position": node.position}
        return place | {"type": node.handle.type} | entry

    def _shut_lock(self, node: Node, visitor: Visitor) -> Lock | None:
        locks = (*node.locks, node.handle.gate if node.handle else None)
        return next((lock for lock in locks if lock and not visitor.has_opened(lock)), None)

    def nodes(self) -> dict[str, Node]:
        if self.index.update():
            self.touch(EVERYTHING)
        return self.index.by_id

    def _reach(self, key: str, visitor: Visitor) -> tuple[Node, Handle]:
        nodes = self.nodes()
        node = nodes.get(key)
        if not (node and node.handle and node.handle.key is not None) or node.is_off:
            seen = (each.handle for each in nodes.values() if self.can_see(each, visitor))
            keys = (handle.key for handle in seen if handle and handle.key)
            meant = nearest(key, keys) if len(nodes) <= _ENTRIES_A_TURN else None
            lack = self.worded(phrase("there is no item with the key {key}", key=repr(key[:100])))
            advice = meant and self.worded(phrase("did you mean {name}?", name=repr(meant)))
            raise Refused(f"{lack}; {advice}" if advice else lack)
        if node.handle.is_secret and not visitor.is_person:
            raise self.refusal(phrase("it is a secret; use the panel or the web page"))
        if self._shut_lock(node, visitor):
            raise self.refusal(
                phrase("it is behind a PIN; enter that on the panel or the web page")
            )
        return node, node.handle

    def _request(self, key: str, visitor: Visitor, prepare: Callable[[Handle], Deed]) -> Outcome:
        def judge() -> Deed:
            try:
                node, _ = self._reach(key, visitor)  # It may have gone, or locked, meanwhile.
            except Refused as refusal:
                raise ValueError(refusal) from None
            with Reads(within=0):
                for handle in node.handles():
                    if state := handle.barred_as():
                        raise ValueError(_HIDDEN if state == "hidden" else _DISABLED)
            twins = {id(each.widget): each.handle for each in node.places if each.handle}
            deed, *_ = map(prepare, twins.values())  # Each has its say, and the first acts.
            return deed

        node, _ = self._reach(key, visitor)
        visitor.note_use()
        try:
            return pass_gate(self.app, node.widget, judge)
        except Exception as error:
            if not isinstance(error, ValueError):
                self.app.report_error(error)
            raise self._refusal_for(error) from None

    def _refusal_for(self, error: Exception) -> Refused:
        if not isinstance(error, ValueError):  # A fault in the program's `validate`, say.
            return self.refusal(_FAULT)
        return self.refusal(describe(error) if str(error) else "Not available")

    def _checked_text(self, text: object) -> str:
        if not isinstance(text, str) or not text.strip() or len(text) > LONGEST_TEXT:
            reason = phrase("a message is text of 1 to {count} characters", count=LONGEST_TEXT)
            raise self.refusal(reason)
        return text

    async def _fresh_entries(
        self, nodes: Sequence[Node], visitor: Visitor, patience: float
    ) -> tuple[dict[Node, Entry | None], frozenset[Node]]:
        """With live values read afresh, and guards and limits if they are old; and the late."""
        asked, deadline = Moment(), anyio.current_time() + patience
        late, has_waited = await self._read(nodes, patience), False
        while True:
            with Reads(apart=True) as reads:
                entries = {node: self.entry(node, visitor) async for node in in_turns(nodes)}
            if has_waited or not too_old(reads._needs, asked):
                return entries, late
            with anyio.CancelScope(deadline=deadline) as scope:
                await refresh(reads._needs, asked, self.app)
            has_waited = scope.cancelled_caught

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


def _unread(entry: Entry) -> Entry:
    return entry | dict.fromkeys({"value"} | entry.keys() & {"typed"}) | {"text": "?"}


def _text_of(widget: Widget) -> str:
    text = getattr(widget, "text", None)
    if isinstance(text, str):
        return str(widget.translated(text)[:LONGEST_TEXT])
    return " ".join(filter(None, map(_text_of, widget.children)))

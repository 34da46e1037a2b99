"""Which of an app's widgets a remote can reach, by key and by their place in the menus."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from typing import Any, Protocol

from lcdui._remote.addresses import give_addresses
from lcdui._remote.handle import Handle, Lock

Widget = Any  # Widgets belong to a layer above. All that is asked of one here is its handle.


class Tree(Protocol):
    app: Any

    def members(self, widget: Widget) -> list[Widget]: ...
    def attach(self, root: Widget, screen: None) -> None: ...
    def listen(self, widget: Widget, changed: Callable[[], None]) -> Callable[[], None]: ...


class Node:
    """One place where a widget stands. A layout has no handle, and only holds others."""

    def __init__(self, widget: Widget, handle: Handle | None, parent: "Node | None", id: str):
        self.widget, self.handle, self.id = widget, handle, id
        self.above: tuple[Node, ...] = (*parent.above, parent) if parent else ()
        self.menus = [node for node in self.above if node.handle]
        self.members: Sequence[Widget] = ()
        self.nodes: list[Node] = []
        self.holders: list[Node] = []  # Those of them that may hold others.
        self.position = 0
        self.name = self.address = ""  # A menu's, as `give_addresses` has them.
        self.failure: type[Exception] | None = None  # The last that was reported.
        self.locks: list[Lock] = []  # All must be open before it can be seen.
        self.places: list[Node] = []  # Every node with its key. The guards of them all count.
        self.forget: Callable[[], None] = lambda: None

    def handles(self) -> list[Handle]:
        """Those of all its places, and of the menus above them. Each widget counts once."""
        nodes = (node for place in self.places for node in (place, *place.menus))
        return list({id(node.widget): node.handle for node in nodes if node.handle}.values())

    @property
    def is_off(self) -> bool:
        return any(handle.is_off for handle in self.handles())


class Index:
    def __init__(
        self, tree: Tree, roots: Callable[[], Sequence[Widget]], touched: Callable[[Node], None]
    ) -> None:
        self.by_id: dict[str, Node] = {}  # In the menus' order. An item's id is its key.
        self._tree, self._roots, self._touched = tree, roots, touched
        self._top: list[Node] = []
        self._numbers = count(1)

    def update(self) -> bool:
        """Follow the tree. Returns whether it has changed. A list that is the same is not read."""
        before = self._top
        self._top = self._matched(before, self._roots(), None)
        changed = [self._update(node) for node in self._top]
        if self._top != before or any(changed):
            self._list()
            return True
        return False

    def close(self) -> None:
        self._top = self._matched(self._top, (), None)
        self.by_id = {}

    def _update(self, node: Node) -> bool:
        members = node.handle.members() if node.handle else self._tree.members(node.widget)
        changed = False
        if members is not node.members:
            before, node.members = node.nodes, members
            node.nodes = self._matched(before, members, node)
            node.holders = [n for n in node.nodes if not n.handle or n.handle.type == "menu"]
            changed = node.nodes != before
        return any([changed, *map(self._update, node.holders)])

    def _matched(
        self, old: list[Node], widgets: Sequence[Widget], parent: Node | None
    ) -> list[Node]:
        known = {id(node.widget): node for node in old}
        taken = {id(node.widget) for node in (*parent.above, parent)} if parent else set()
        nodes = []
        for widget in widgets:
            if id(widget) not in taken:  # A menu may hold itself, and a list one widget twice.
                taken.add(id(widget))
                if node := known.pop(id(widget), None) or self._new(widget, parent):
                    nodes.append(node)
        for node in _all(list(known.values())):
            node.forget()
        return nodes

    def _new(self, widget: Widget, parent: Node | None) -> Node | None:
        handle = widget.remote_handle()
        if handle is None and hasattr(widget, "summary") and not widget.children:
            return None  # An item with no key. There may be 100,000 of them.
        key = handle.key if handle else None
        node = Node(widget, handle, parent, key if key is not None else f"/{next(self._numbers)}")
        if handle:
            self._tree.attach(widget, None)
            node.forget = self._tree.listen(widget, partial(self._touched, node))
        return node

    def _list(self) -> None:
        """Where a key stands twice, the first counts, but as guarded as the most guarded."""
        every = [(node, node.handle) for node in _all(self._top) if node.handle]
        locked = [handle for _, handle in every if handle.gate]
        keys = {handle.key for _, handle in every}
        self.by_id = {}
        for position, (node, handle) in enumerate(every):
            while handle.key is None and node.id in keys:  # A key may look like a menu's id.
                node.id = f"/{next(self._numbers)}"
            menus = [menu.handle for menu in node.menus if menu.handle]
            node.position, node.locks = position, [menu.gate for menu in menus if menu.gate]
            if handle.is_secret:
                own = [menu for menu in locked if menu.guards is handle.guards]
                node.locks += [menu.gate for menu in own or locked[: not node.locks] if menu.gate]
            first, node.places = self.by_id.setdefault(node.id, node), []
            first.places.append(node)
            if first is not node and first.handle:
                first.locks += node.locks
                first.handle.is_secret |= handle.is_secret
        give_addresses([node for node, _ in every])


def _all(nodes: list[Node]) -> Iterator[Node]:
    for node in nodes:
        yield node
        yield from _all(node.nodes)

"""Where a person is in the clients' menus, and what the clients hear about it. No I/O."""

from lcdui.apps.lcdproc._model import CLOSE, QUIT, STAY, MenuItem


class Navigator:
    def __init__(self) -> None:
        self.top = MenuItem("_main_", "menu", text="Menu")  # Its items are the clients' menus.
        self.main: MenuItem | None = None  # What a client put in its place.
        self.active: MenuItem | None = None  # A menu, or an item that has a page of its own.
        self.cursor: MenuItem | None = None  # Where the cursor starts in the list.
        self.visit = 0  # Rises with each move.
        self.version = 0  # Rises with each change to an item.
        self._escaped: set[MenuItem] = set()

    @property
    def entrance(self) -> MenuItem | None:
        menus = [menu for menu in self.top.items if not menu.is_hidden]
        return self.main or (self.top if len(menus) > 1 else next(iter(menus), None))

    def go(self, item: MenuItem | None) -> None:
        """Show an item, or with None close the menu."""
        before = self.active
        if item and item.kind == "action":
            self.cursor, item = item, item.parent
        else:
            self.cursor = before if item and item.kind == "menu" else item
        self.active = item
        self.visit += 1
        if before:
            before.report("leave")
        if item:
            item.report("enter")
        else:
            self._escaped.clear()

    def press(self, item: MenuItem) -> None:
        """A row of the open menu was pressed."""
        self._escaped.clear()
        if item.kind == "action":
            item.report("select")
            self._follow(item, item.next or STAY)
        elif item.kind in ("checkbox", "ring") and item.next in (None, STAY):
            count = 2 + item.allow_gray if item.kind == "checkbox" else len(item.states)
            self._update(item, (item.number + 1) % count)
        else:  # In a wizard a press moves on, so even a checkbox needs a page on which to choose.
            self.go(item)

    def slide(self, item: MenuItem, steps: int) -> None:
        item.number = item.within_range(item.number + steps * item.stepsize)
        item.report("plus" if steps > 0 else "minus", item.number)
        self.version += 1

    def confirm(self, item: MenuItem, value: int | str | None = None) -> None:
        """An item's page was accepted. A slider has already reported its value."""
        self._escaped.clear()
        if value is not None:
            self._update(item, value)
        self._follow(item, item.next or CLOSE)

    def escape(self, row: MenuItem | None = None) -> None:
        """Back out of the active item. A row that has no page may name a way of its own."""
        if (item := self.active) is None:
            return
        if item in self._escaped:  # The client's `prev` leads in a circle.
            self.go(None)
            return
        self._escaped.add(item)
        if row and row.prev and row.kind in ("action", "checkbox", "ring"):
            item = row
        self._follow(item, item.prev or CLOSE)

    def remove(self, item: MenuItem) -> None:
        """Take an item away, with all that is in it. A client's menu goes with its last item."""
        parent, client = item.parent, item.client
        if parent is None or client is None:
            return
        if parent.parent is self.top and parent.items == [item]:
            self.remove(parent)
            return
        if self.active and item in self.active.lineage():
            self.go(self._above(item))
        if self.main and item in self.main.lineage():
            self.main = None
        parent.items.remove(item)
        for each in item.walk():
            del client.items[each.id]
        if self.active is self.top and not self.top.items:
            self.go(None)
        self.version += 1

    def _update(self, item: MenuItem, value: int | str) -> None:
        if isinstance(value, str):
            item.string = value
        else:
            item.number = value
        item.report("update", item.states[item.number] if item.kind == "checkbox" else value)
        self.version += 1

    def _follow(self, item: MenuItem, target: str) -> None:
        if target == QUIT:
            self.go(None)
        elif target == STAY:
            if item is self.active and item.kind != "menu":
                self.visit += 1  # Its editor has closed, and must open again.
        elif target != CLOSE and item.client and target in item.client.items:
            self.go(item.client.items[target])
        elif self.active:
            self.go(self._above(self.active))

    def _above(self, item: MenuItem) -> MenuItem | None:
        if item is self.entrance or (item.parent is self.top and self.entrance is not self.top):
            return None
        return item.parent

"""What of a menu file a remote can reach, and by which keys."""

from collections.abc import Iterator
from typing import Any

from lcdui import widgets
from lcdui.apps.kiosk._menu_file import MenuFile
from lcdui.apps.kiosk._schema import CLASSES, LIVE, SETTINGS, Node


def why_off(node: Node) -> str | None:
    """Why no remote has this item, wherever it stands."""
    if node.keys.get("remote") is False:
        return "remote = false"
    if node.ask:
        return "it asks on the panel"
    if node.type == "alarms":
        return "the log opens on the panel"
    return f"a {node.type} opens on the panel" if node.type in ("list", "note") else None


def reachable(menu: Node) -> Iterator[Node]:
    for node in menu.children:
        if not why_off(node):
            yield node
            yield from reachable(node)


def home_readings(file: MenuFile) -> dict[str, Node]:
    """By key. An item that has taken one holds no others, so the longer key is free."""
    taken = {node.key for node in file.menu.descendants() if node.type != "menu"}
    rows = {f"home.{row.key}": row for row in file.home.children if row.type in LIVE}
    return {key + ".row" * (key in taken): row for key, row in rows.items()}


def classes_of(node: Node) -> dict[str, Any]:
    """Without a state class that its device class cannot have."""
    try:
        widgets.Reading("", None, **(classes := node.pick(*CLASSES)))
    except ValueError:
        return node.pick("device_class")
    return classes


def listed_keys(file: MenuFile) -> Iterator[tuple[str, str, str, str]]:
    """Each item's key, type and label, and what stands between it and a remote."""
    for key, row in home_readings(file).items():
        yield key, "reading", row.label, _hindrance(row, [])
    yield from _listed(file.menu, [])


def _listed(menu: Node, above: list[Node]) -> Iterator[tuple[str, str, str, str]]:
    for node in menu.children:
        if node.type not in ("menu", "heading"):
            yield node.key, node.type, node.label, _hindrance(node, above)
        yield from _listed(node, [*above, node])


def _hindrance(node: Node, above: list[Node]) -> str:
    if reason := next(filter(None, map(why_off, [*above, node])), None):
        return f"off: {reason}"
    if any("pin" in menu.keys for menu in above):
        return "web page only: behind a PIN"
    if node.type in SETTINGS and node.is_secret:
        return "web page only: secret"
    return "needs a yes" if node.keys.get("confirm") and not node.keys.get("remote") else ""

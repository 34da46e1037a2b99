"""A menu's part in the address of a page. It stays as other menus come, go and move."""

from collections import Counter
from typing import Any
from zlib import crc32

Node = Any  # The index's.


def give_addresses(nodes: list[Node]) -> None:
    """A menu goes by its title, in no other language. Namesakes add a mark of the keys in them."""
    menus = [node for node in nodes if node.handle.type == "menu"]
    for menu in menus:
        # The first title counts, as one such as "Inbox (3)" may change under an open page.
        menu.address = menu.name = menu.name or _name_of(menu)
    for menu in _namesakes(menus):
        menu.address += f"~{crc32(_least_key(menu).encode(errors='replace')):08x}"
    for number, menu in enumerate(_namesakes(menus)):  # These have the same keys, or none.
        menu.address += f"~{number}"


def _name_of(menu: Node) -> str:
    names = (menu.handle.key, *(getattr(menu.widget, each, None) for each in ("title", "label")))
    return next((name[:100] for name in names if name and isinstance(name, str)), "-")


def _namesakes(menus: list[Node]) -> list[Node]:
    # The page lists the menus at the top together with the items of the first of them.
    places = [(menu.menus[-1] if menu.menus[1:] else None, menu.address) for menu in menus]
    counts = Counter(places)
    return [menu for menu, place in zip(menus, places, strict=True) if counts[place] > 1]


def _least_key(node: Node) -> str:
    own = node.handle.key if node.handle else None
    return own or min(filter(None, map(_least_key, node.nodes)), default="")

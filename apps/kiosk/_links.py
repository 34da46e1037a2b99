"""Check what one part of a menu file says of another: limits, readings, languages and bindings."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from lcdui.apps.kiosk._messages import names_in
from lcdui.apps.kiosk._names import Names, name_in
from lcdui.apps.kiosk._problems import quoted, suggest
from lcdui.apps.kiosk._schema import Node
from lcdui.apps.kiosk._values import LARGEST_NUMBER
from lcdui.apps.kiosk._words import Words, in_language

Fault = tuple[Node, str, str]

_NUMBERS = ("number", "slider")
_TURNED = (*_NUMBERS, "choice", "toggle", "language")
_FETCHING = ("read", "load", "run", "stream")


def link_limits(nodes: list[Node], names: Names) -> Iterator[Fault]:
    """Move each "{key}" to `limits`, and leave in its place the furthest that it can reach."""
    numbers = {key: each for key, each in names.settings.items() if each.type in (*_NUMBERS, "")}
    for node in nodes:
        for side, limit in node.pick("min", "max").items():
            name = name_in(limit) if isinstance(limit, str) and node.type in _NUMBERS else None
            if name and names.field(name):
                node.field_limits[side] = name
                node.keys[side] = LARGEST_NUMBER if side == "max" else -LARGEST_NUMBER
            elif name:
                node.limits[side] = name.lower()
    for node in nodes:
        for side, name in node.limits.items():
            if name not in numbers:
                others = [key for key in numbers if key != node.key]
                yield node, side, f"{{{name}}} is not a number or a slider; {suggest(name, others)}"
            last, seen = node, set()
            while last.limits.get(side) in numbers and last.table not in seen:
                seen.add(last.table)
                last = numbers[last.limits[side]]
            if last is node and seen:
                yield node, side, f"{{{name}}} leads back here; give one of them a number as {side}"
            if side in last.limits or side not in last.keys:
                node.is_sound = False
            else:
                node.keys[side] = last.keys[side]


def circular_commands(names: Names) -> Iterator[Fault]:
    nodes = {node.table: node for node in (*names.settings.values(), *names.feeds.values())}
    try:
        TopologicalSorter({table: _needs(node, names) for table, node in nodes.items()}).prepare()
    except CycleError as error:
        circle = [nodes[table] for table in error.args[1][::-1]]
        way = " needs ".join(node.key for node in circle[:6])
        key = next(iter(circle[0].pick("read", "load", circle[0].type, *circle[0].field_limits)))
        yield circle[0], key, f"would wait for itself, as {way}; take one of those values out"


def names_taken(node: Node) -> list[str]:
    """Those in the URL, the arguments and the variables by which it gets its value."""
    words = [word for key, each in node.commands.items() if key in _FETCHING for word in each]
    words += node.keys.get("env", {}).values() if words else ()
    return [*filter(None, map(name_in, words)), *names_in(node.keys.get("url"))]


def settings_taken(node: Node, names: Names) -> list[str]:
    """The keys of those that are the panel's own settings, and not the machine's."""
    settings = filter(None, map(names.setting, names_taken(node)))
    return [each.key for each in settings if "read" not in each.keys]


def _needs(node: Node, names: Names) -> list[str]:
    """The tables whose values it must have before it has its own."""
    taken = names_taken(node)
    read = node.keys.get("read")
    fields = [*node.field_limits.values(), *(names_in(read) if isinstance(read, str) else ())]
    sources = [*map(names.source_of, taken), *map(names.without_settings().source_of, fields)]
    return [each.table for each in sources if each]


def bound_keys(top: Node) -> Iterator[tuple[str, str, str]]:
    """For each binding, where it is written, its gesture if it has one, and its item's key."""
    for name, gestures in top.keys.get("bind", {}).items():
        for gesture, key in gestures.items():
            yield f"bind.{name}.{gesture}".rstrip("."), gesture, key
    if "knob" in top.keys:
        yield "knob", "turn", top.keys["knob"]


def binding_faults(top: Node, items: list[Node]) -> Iterator[Fault]:
    by_key = {node.key: node for node in items}
    for place, gesture, key in bound_keys(top):
        if key not in by_key:
            yield top, place, f"{quoted(key)} is not an item; {suggest(key, by_key)}"
        elif (kind := by_key[key].type) in ("reading", "heading"):
            yield top, place, f"a {kind} takes no input; name a setting or an action"
        elif gesture == "turn" and kind not in (*_TURNED, ""):
            yield top, place, f"type {kind} cannot be turned; name a {', '.join(_TURNED)}"


def texts_of(node: Node) -> Iterator[tuple[str, Words]]:
    """Its texts that are given by language, each with its key."""
    for key, value in node.keys.items():
        for text in value if key == "options" else [value]:
            if isinstance(text, Words):
                yield key, text


def twin_options(node: Node, languages: list[str]) -> Iterator[Fault]:
    for code in languages:
        seen = set()
        for label in node.keys.get("options", ()):
            if (text := in_language(label, code)) in seen:
                yield node, "options", f"has {quoted(text)} twice in {code}; reword one"
                return
            seen.add(text)

"""Check what one part of a menu file says of another: limits, readings, languages and bindings."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from lcdui.apps.kiosk._command import placeholder
from lcdui.apps.kiosk._problems import quoted, suggest
from lcdui.apps.kiosk._schema import Node
from lcdui.apps.kiosk._words import Words, in_language

Fault = tuple[Node, str, str]

_NUMBERS = ("number", "slider")


def link_limits(nodes: list[Node], settings: dict[str, Node]) -> Iterator[Fault]:
    """Move each "{key}" to `limits`, and leave in its place the furthest that it can reach."""
    numbers = {key: each for key, each in settings.items() if each.type in (*_NUMBERS, "")}
    for node in nodes:
        for side, limit in node.pick("min", "max").items():
            if isinstance(limit, str):
                node.limits[side] = placeholder(limit) or ""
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


def circular_commands(settings: dict[str, Node]) -> Iterator[Fault]:
    needs: dict[str, list[str]] = {}
    for key, node in settings.items():
        if commands := node.pick("read", "load"):
            words = [word for each in commands.values() for word in each]
            names = map(placeholder, [*words, *node.keys.get("env", {}).values()])
            needs[key] = [name for name in names if name]
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        node, way = settings[circle[0]], " needs ".join(circle[:6])
        key = "read" if "read" in node.keys else "load"
        yield node, key, f"would wait for itself, as {way}; take one of those values out"


def binding_faults(top: Node, items: list[Node]) -> Iterator[Fault]:
    by_key = {node.key: node for node in items}
    for name, key in top.keys.get("bind", {}).items():
        if key not in by_key:
            yield top, f"bind.{name}", f"{quoted(key)} is not an item; {suggest(key, by_key)}"
        elif (kind := by_key[key].type) in ("reading", "heading"):
            yield top, f"bind.{name}", f"a {kind} takes no input; name a setting or an action"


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

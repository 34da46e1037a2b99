"""Check each name in braces: that it stands for something, and may go where it is written."""

from collections.abc import Iterator

from lcdui.apps.kiosk._command import argument_faults, reference_faults
from lcdui.apps.kiosk._links import Fault, names_taken
from lcdui.apps.kiosk._messages import names_in, names_of
from lcdui.apps.kiosk._names import OWN_VALUE, Names, name_in
from lcdui.apps.kiosk._schema import LIVE, ON_HOME, PUSHED, SETTINGS, SOURCES, Node
from lcdui.apps.kiosk._template import is_for_a_time, needs_a_number, parts_of
from lcdui.apps.kiosk._words import versions_of

_NUMBERS = ("number", "slider", "duration", "choice", "text", "")  # The last three may hold one.
_BUILT_IN_TYPES = {
    "time.clock": "time",
    "time.weekday": "weekday",
    **dict.fromkeys(["system.hostname", "system.address"], "name"),
}
_FOR_ONE_VALUE = ("scale", "decimals", "unit", "format")


def faults_of(node: Node, names: Names) -> Iterator[Fault]:
    own = node if node.type == "list" or (node.type in SETTINGS and not node.is_feed) else node.ask
    for key, arguments in node.commands.items():
        known = names.with_own(own if key in ("run", "on_change") else None)
        yield from ((node, key, fault) for fault in argument_faults(arguments, known))
    for name, text in node.keys.get("env", {}).items():
        yield from ((node, f"env.{name}", f) for f in reference_faults(text, names.with_own(own)))
    for message in node.messages.values():
        yield from _in_a_message(message, names.with_own(own))
    checks = (_in_a_feed, _in_on_stop, _in_a_read, _in_a_template, _in_a_row)
    yield from ((node, key, fault) for check in checks for key, fault in check(node, names))


def _in_a_message(node: Node, names: Names) -> Iterator[Fault]:
    if len(node.pick("payload", "json")) > 1:
        yield node, "json", "cannot go with payload; remove one"
    for key, written in node.pick("url", "post", "publish", "payload", "json").items():
        for name in names_in(written):
            yield from ((node, key, fault) for fault in reference_faults(f"{{{name}}}", names))
            if key not in ("payload", "json") and names.is_secret(name):
                yield node, key, f"{{{name}}} is secret, and addresses get logged; send it in json"


def _in_a_feed(node: Node, names: Names) -> Iterator[tuple[str, str]]:
    if node.is_feed:
        yield from (fault[1:] for fault in _in_a_message(node, names))
        if len(node.pick("parse", "match")) > 1:
            yield "match", "cannot go with parse; remove one"
        taken = [*names_taken(node), *names_in(node.keys.get("topic"))]
        if node.type in PUSHED and (name := next(filter(names.__contains__, taken), None)):
            yield node.type, f"is listened to once, so it could not follow {{{name}}}; write it out"
        if node.key == OWN_VALUE:
            yield "", "{value} has a meaning of its own; rename the feed"


def _in_on_stop(node: Node, names: Names) -> Iterator[tuple[str, str]]:
    """It must run even when the machine no longer answers."""
    if "on_stop" not in node.keys:
        return
    words = [*node.commands.get("on_stop", ()), *node.keys.get("env", {}).values()]
    message = node.messages.get("on_stop")
    for name in names_of(message) if message else filter(None, map(name_in, words)):
        setting = names.setting(name)
        if names.field(name) or (setting and "read" in setting.keys):
            fault = f"would not run if {{{name}}} could not be read; have its script read that"
            yield "on_stop", fault


def _in_a_read(node: Node, names: Names) -> Iterator[tuple[str, str]]:
    read, fields = node.keys.get("read"), names.without_settings()
    if isinstance(read, str) and (name := name_in(read) or "") not in fields:
        advice = fields.why_not(name).partition("; ")[2] if names.feeds else "add a [feed.NAME]"
        yield "read", f"{read} is not a field of a feed; {advice}"


def _in_a_template(node: Node, names: Names) -> Iterator[tuple[str, str]]:
    key = node.template_key
    for template in versions_of(node.keys.get(key, "")):
        for _, name, spec in parts_of(template):
            if name and (fault := _shown_fault(name, spec, names)):
                yield key, fault


def _shown_fault(name: str, spec: str, names: Names) -> str | None:
    if name not in names:
        return f"{{{name}}} {names.why_not(name)}"
    if names.is_secret(name):
        return f"{{{name}}} is secret, so it cannot be shown"
    kind = setting.type if (setting := names.setting(name)) else None
    if not names.source_of(name):
        kind = _BUILT_IN_TYPES.get(name.lower(), "number")
        if spec == "duration" and name.lower() == "system.uptime":
            return f"{{{name}}} is in hours, and duration takes seconds; write .1f"
    is_no_number = kind and needs_a_number(spec) and kind not in _NUMBERS
    if is_no_number or (kind and is_for_a_time(spec) and kind not in ("time", "date")):
        return (
            f"{{{name}}} is of type {kind}, which cannot be shown so; change the name or the format"
        )
    return None


def _in_a_row(node: Node, names: Names) -> Iterator[tuple[str, str]]:
    if node.type not in LIVE or not node.is_sound:
        return
    keys, is_a_number = node.keys, node.type in ("bar", "sparkline")
    if len(node.pick(*SOURCES)) != 1:
        *others, last = (key for key in SOURCES if key in ON_HOME[node.type].keys)
        yield "", f"a {node.type} needs one of {', '.join(others)} or {last}; give it one"
    for key, written in node.pick("value", "min", "max").items():
        spec = "f" if is_a_number or node.pick("scale", "decimals", "format") else ""
        if (name := name_in(str(written))) and (fault := _shown_fault(name, spec, names)):
            yield key, fault
    if "match" in keys and node.pick("value", "show"):
        yield "match", "goes with run or file; for a field, give it to the feed"
    for key in node.pick(*_FOR_ONE_VALUE) if "show" in keys else ():
        yield key, 'cannot go with show; write it in the template, or use value = "{…}"'
    low, high = keys.get("min", 0), keys.get("max", 100)
    are_given = node.type == "bar" or len(node.pick("min", "max")) == 2
    if are_given and not (isinstance(low, str) or isinstance(high, str)) and low >= high:
        yield (
            "max",
            "must be above min" + "; unless given, they are 0 and 100" * (node.type == "bar"),
        )

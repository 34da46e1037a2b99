"""What is allowed of feeds and messages, but probably not meant."""

import os
import re
from collections.abc import Iterator
from importlib.util import find_spec

from lcdui.apps._broker import with_files_at
from lcdui.apps.kiosk._command import embedded_names
from lcdui.apps.kiosk._conditions import misspelt_test
from lcdui.apps.kiosk._files import beside
from lcdui.apps.kiosk._links import Fault
from lcdui.apps.kiosk._menu_file import MenuFile
from lcdui.apps.kiosk._problems import quoted
from lcdui.apps.kiosk._schema import ALL_CONDITIONS, PUSHED, USUAL_INTERVAL, Node
from lcdui.apps.kiosk._template import lacks_its_f, parts_of
from lcdui.apps.kiosk._words import versions_of

_SOUNDS_SECRET = re.compile("authorization|key|token|secret|cookie|password", re.IGNORECASE)


def about_feeds(file: MenuFile) -> Iterator[Fault]:
    for node in (*file.feeds.values(), *file.messages):
        yield from ((node, key, fault) for key, fault in _about_a_source(node, file))
    for node in (file.top, *file.nodes):
        yield from ((node, key, fault) for key, fault in _about_names(node, file))


def _about_a_source(node: Node, file: MenuFile) -> Iterator[tuple[str, str]]:
    keys = node.keys
    for name, (_, path) in keys.get("headers", {}).items():
        if path is None and _SOUNDS_SECRET.search(name):
            advice = 'keep it in a file, as { file = "token" }'
            yield f"headers.{name}", f"can be read by all who can read this file; {advice}"
        elif path and not os.path.isfile(beside(file.folder, path)):
            yield f"headers.{name}", "its file is not on this computer"
    if isinstance(text := keys.get("json"), str) and re.match(r'\s*(\[|\{\s*")', text):
        yield "json", "is sent as one JSON text; write it as a table, such as { on = true }"
    if "ca" in keys and not os.path.isfile(beside(file.folder, keys["ca"])):
        yield "ca", f"there is no file {quoted(keys['ca'])} on this computer"
    paths: list[str] = []
    with_files_at(keys.get("broker", ""), paths.append)
    if not all(map(os.path.isfile, paths)):
        yield "broker", "names a file that is not on this computer"
    if "broker" in keys and not find_spec("paho"):
        yield node.type, "needs paho-mqtt; run pip install 'lcdui[mqtt]'"
    every = keys.get("every", USUAL_INTERVAL)
    if node.type not in PUSHED and keys.get("stale_after", every + 1) <= every:
        yield "stale_after", f"is not above every, which is {every:g}, so the value would flicker"


def _about_names(node: Node, file: MenuFile) -> Iterator[tuple[str, str]]:
    names = file.names
    for key, arguments in node.commands.items():
        for name, _ in (found for each in arguments for found in embedded_names(each)):
            if names.field(name) and not names.source_of(name):
                yield key, f"{{{name}}} is inside other text, so it stays as it is written"
    note = node.keys.get("text", "") if node.type == "note" else ""
    if any(names.field(name) for name, _ in embedded_names(f" {note}")):
        yield "text", "is shown as it is written; for values, use a reading with show"
    for template in versions_of(node.keys.get(node.template_key, "")):
        for _, shown, spec in parts_of(template):
            if lacks_its_f(spec):
                yield node.template_key, f"{{{shown}:{spec}}} cuts it short; did you mean {spec}f?"
    for key, tests in node.pick(*ALL_CONDITIONS).items():
        for test in tests if isinstance(tests, tuple) else ():
            if names.field(test.name) and not test.how and (meant := misspelt_test(test.name)):
                yield key, f'{quoted(test.name)} is taken for a field; did you mean "{meant}"?'

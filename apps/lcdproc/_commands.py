"""Carry out one line from a client. No I/O.

A command yields its replies, or raises `Refused`. Clients count replies, so their number and their
wording are those of LCDd 0.5.9, odd as some are.
"""

from collections.abc import Callable, Iterator

import lcdui
from lcdui.apps.lcdproc import _limits
from lcdui.apps.lcdproc import _menu_commands as menus
from lcdui.apps.lcdproc import _screen_commands as screens
from lcdui.apps.lcdproc import _widget_commands as widgets
from lcdui.apps.lcdproc._hub import Hub
from lcdui.apps.lcdproc._model import CELL_HEIGHT, CELL_WIDTH, Client
from lcdui.apps.lcdproc._syntax import Refused, new_id, require_room, split, strict_number
from lcdui.apps.lcdproc._text import encoding_of, text_of

_BEFORE_HELLO = ("hello", "bye", "test_func")
_LONGEST_SLEEP = 60
_ALL_OUTPUTS = 0xFF


def execute(hub: Hub, client: Client, line: bytes | None) -> None:
    """`line` is None for one that was too long."""
    try:
        if line is None:
            raise Refused(f"Line too long (limit {_limits.LINE_BYTES})")
        if not (words := split(line)):
            return
        name, *arguments = words
        if not client.greeted and words[-1].startswith("HTTP/"):
            client.leaving = True  # Any web page can make a browser post lines to this port.
            raise Refused("This is an LCDproc server, not a web server")
        if name not in _COMMANDS:
            raise Refused(f'Invalid command "{name[:40]}"')
        if not client.greeted and name not in _BEFORE_HELLO:
            raise Refused(f'Function returned error "{name}"')
        if not line.isascii() and "latin-1" in map(encoding_of, arguments):
            client.encoding = "latin-1"
        for reply in _COMMANDS[name](hub, client, arguments):
            client.send(reply)
    except Refused as reason:
        client.send(f"huh? {reason}")


def _hello(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if words:
        yield "huh? extra parameters ignored"
    client.greeted = True
    width, height = hub.size()
    yield (
        f"connect LCDproc 0.5.9 protocol 0.3 lcd wid {width} hgt {height} "
        f"cellwid {CELL_WIDTH} cellhgt {CELL_HEIGHT}"
    )


def _bye(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    client.leaving = True
    return iter(())


def _client_set(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if len(words) != 2:
        raise Refused("Usage: client_set -name <name>")
    if words[0].removeprefix("-") == "name":
        client.name = text_of(words[1], client.charset)
        yield "success"
    else:
        for word in words:
            yield f"huh? invalid parameter ({word.removeprefix('-')})"


def _client_add_key(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if not words:
        raise Refused("Usage: client_add_key [-exclusively|-shared] {<key>}+")
    mode = words.pop(0) if words[0].startswith("-") else "-shared"
    if mode not in ("-shared", "-exclusively"):
        yield f"huh? Invalid option: {mode}"
    exclusive = mode == "-exclusively"
    for key in words:
        holders = [each.keys[key] for each in hub.clients if key in each.keys]
        if any(holders) or (holders and exclusive) or key == hub.menu_key:
            yield f'huh? Could not reserve key "{key}"'
        elif key not in client.keys:
            require_room(client.key_count, _limits.KEYS, "keys")
            client.keys[new_id(key)] = exclusive
    yield "success"


def _client_del_key(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if not words:
        raise Refused("Usage: client_del_key {<key>}+")
    for key in words:
        client.keys.pop(key, None)
    yield "success"


def _backlight(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if len(words) != 1:
        raise Refused("Usage: backlight {on|off|toggle|blink|flash}")
    client.backlight.set(words[0])
    for screen in client.screens.values():
        screen.version += 1
    yield "success"


def _output(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    """As on LCDd, it also succeeds on a panel that has no outputs."""
    if len(words) != 1:
        raise Refused("Usage: output {on|off|<num>}")
    if (bits := {"on": _ALL_OUTPUTS, "off": 0}.get(words[0], strict_number(words[0]))) is None:
        raise Refused("invalid parameter...")
    hub.outputs = bits & _ALL_OUTPUTS
    yield "success"


def _info(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if words:
        yield "huh? Extra arguments ignored..."
    yield f"lcdui {lcdui.__version__}"


def _noop(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    yield "noop complete"


def _sleep(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if len(words) != 1:
        raise Refused("Usage: sleep <secs>")
    if (seconds := strict_number(words[0])) is None:
        raise Refused("invalid parameter...")
    yield f"sleeping {max(1, min(_LONGEST_SLEEP, seconds))} seconds"
    yield "huh? ignored (not fully implemented)"


def _test_func(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    for number, word in enumerate(["test_func", *words]):
        yield f"test_func_func:  {number} -> {word}"


_COMMANDS: dict[str, Callable[[Hub, Client, list[str]], Iterator[str]]] = {
    "hello": _hello,
    "bye": _bye,
    "client_set": _client_set,
    "client_add_key": _client_add_key,
    "client_del_key": _client_del_key,
    "backlight": _backlight,
    "output": _output,
    "info": _info,
    "noop": _noop,
    "sleep": _sleep,
    "test_func": _test_func,
    "screen_add": screens.screen_add,
    "screen_del": screens.screen_del,
    "screen_set": screens.screen_set,
    "key_add": screens.key_add,
    "key_del": screens.key_del,
    "widget_add": widgets.widget_add,
    "widget_del": widgets.widget_del,
    "widget_set": widgets.widget_set,
    "menu_add_item": menus.menu_add_item,
    "menu_del_item": menus.menu_del_item,
    "menu_set_item": menus.menu_set_item,
    "menu_goto": menus.menu_goto,
    "menu_set_main": menus.menu_set_main,
}

"""The commands that make and change menus."""

from collections.abc import Iterator

from lcdui.apps.lcdproc import _limits
from lcdui.apps.lcdproc._hub import Hub
from lcdui.apps.lcdproc._model import CLOSE, QUIT, ROOT_ID, STAY, Client, MenuItem
from lcdui.apps.lcdproc._syntax import Refused, new_id, require_room, strict_number
from lcdui.apps.lcdproc._text import text_of

_FOR_ALL = ("text", "is_hidden", "prev", "next")
_RANGE = ("value", "minvalue", "maxvalue")
_ALLOW = ("allow_caps", "allow_noncaps", "allow_numbers")
_OPTIONS = {
    "menu": (),
    "action": ("menu_result",),
    "checkbox": ("value", "allow_gray"),
    "ring": ("value", "strings"),
    "slider": (*_RANGE, "stepsize", "mintext", "maxtext"),
    "numeric": _RANGE,
    "alpha": ("value", "minlength", "maxlength", "password_char", "allowed_extra", *_ALLOW),
    "ip": ("value", "v6"),
}
_FLAGS = ("is_hidden", "allow_gray", "v6", *_ALLOW)
_TEXTS = ("text", "mintext", "maxtext", "password_char", "allowed_extra")
_RESULTS = {"none": STAY, "close": CLOSE, "quit": QUIT}
_CHECKBOX = {"off": 0, "on": 1, "gray": 2}
_LONGEST_ALPHA = 1000
_SLIDER_START = 25
_NO_MENU = "Cannot find menu id"


def _find(client: Client, id: str, complaint: str) -> MenuItem:
    if ROOT_ID not in client.items:
        raise Refused(_NO_MENU)
    if id not in client.items:
        raise Refused(complaint)
    return client.items[id]


def menu_add_item(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if client.name is None:
        raise Refused("You need to give your client a name first")
    if len(words) < 3:
        raise Refused("Usage: menu_add_item <menuid> <newitemid> <type> [<text>] [<option>]+")
    parent_id, id, kind, *options = words
    root = client.items.get(ROOT_ID) or MenuItem(ROOT_ID, "menu", client, hub.menu.top, client.name)
    parent = client.items.get(parent_id) if parent_id else root
    if parent is None or parent.kind != "menu":
        raise Refused(_NO_MENU)
    if id in client.items or id == ROOT_ID:
        raise Refused("Item id already in use")
    if kind not in _OPTIONS:
        raise Refused("Invalid menuitem type")
    require_room(len(client.items) - 1, _limits.MENU_ITEMS, "menu items")
    if kind == "menu":
        require_room(len(parent.lineage()) - 2, _limits.NESTING, "nested menus")
    text = options.pop(0) if options and not options[0].startswith("-") else id
    item = MenuItem(new_id(id), kind, client, parent, text_of(text, client.charset))
    item.number = _SLIDER_START if kind == "slider" else 0
    if not client.items:
        client.items[ROOT_ID] = root
        hub.menu.top.items.append(root)
    client.items[id] = item
    parent.items.append(item)
    yield from _set_options(hub, client, item, options)


def menu_set_item(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if len(words) < 3:
        raise Refused("Usage: menu_set_item <menuid> <itemid> {<option>}+")
    yield from _set_options(hub, client, _find(client, words[1], "Cannot find item"), words[2:])


def menu_del_item(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if len(words) not in (1, 2):
        raise Refused("Usage: menu_del_item <menuid> <itemid>")
    hub.menu.remove(_find(client, words[-1], "Cannot find item"))
    yield "success"


def menu_goto(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if len(words) not in (1, 2):
        raise Refused("Usage: menu_goto <menuid> [<predecessor_id>]")
    if words[0] == QUIT:
        if hub.menu.active and hub.menu.active.client is client:
            hub.menu.go(None)
    else:
        item = _find(client, words[0] or ROOT_ID, _NO_MENU)
        for predecessor in words[1:]:
            yield from _link(client, item, "prev", predecessor)
        hub.menu.go(item)
    yield "success"


def menu_set_main(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if len(words) != 1:
        raise Refused("Usage: menu_set_main <menuid>")
    is_servers = words[0] == hub.menu.top.id
    hub.menu.main = None if is_servers else _find(client, words[0] or ROOT_ID, _NO_MENU)
    yield "success"


def _set_options(hub: Hub, client: Client, item: MenuItem, words: list[str]) -> Iterator[str]:
    hub.menu.version += 1
    rest = iter(words)
    for word in rest:
        option = word[1:]
        if not word.startswith("-"):
            yield f'huh? Found non-option: "{word}"'
        elif option not in (*_FOR_ALL, *_OPTIONS[item.kind]):
            is_known = any(option in options for options in _OPTIONS.values())
            problem = "Option not valid for menuitem type" if is_known else "Unknown option"
            yield f'huh? {problem}: "{word}"'
        elif (value := next(rest, None)) is None:
            yield f'huh? Missing value at option: "{word}"'
        elif option in ("prev", "next"):
            yield from _link(client, item, option, value)
        else:
            try:
                _set_option(item, option, value, client.charset)
            except Refused as reason:
                yield f'huh? {reason} at option: "{word}"'
                if option == "menu_result":  # LCDd then takes the value for the next option.
                    yield f'huh? Found non-option: "{value}"'
    yield "success"


def _link(client: Client, item: MenuItem, option: str, target: str) -> Iterator[str]:
    if target not in client.items and target not in _RESULTS.values():
        role = "predecessor" if option == "prev" else "successor"
        yield f"huh? Cannot find {role} '{target}' for item '{item.id}'"
    elif option == "next" and item.kind == "menu":
        yield f"huh? Cannot set successor of '{item.id}': wrong type 'menu'"
    else:
        setattr(item, option, target)


def _set_option(item: MenuItem, option: str, word: str, charset: str | None) -> None:
    value: object
    if option in _TEXTS:
        value = text_of(word, charset)
    elif option in _FLAGS:
        value = {"true": True, "false": False}.get(word)
    elif option == "strings":
        value = [text_of(each, charset) for each in word.split("\t")]
    elif option == "menu_result":
        option, value = "next", _RESULTS.get(word)
    elif option != "value":
        value = number = strict_number(word)
        if option.endswith("length") and not 0 <= (number or 0) <= _LONGEST_ALPHA:
            raise Refused("Value out of range")
    elif item.kind in ("alpha", "ip"):
        option, value = "string", text_of(word, charset)
    else:
        option = "number"
        value = _CHECKBOX.get(word) if item.kind == "checkbox" else strict_number(word)
    if value is None:
        raise Refused("Could not interpret value")
    setattr(item, option, value)

"""The commands that make and change screens."""

from collections.abc import Iterator

from lcdui.apps.lcdproc import _limits
from lcdui.apps.lcdproc._hub import Hub
from lcdui.apps.lcdproc._model import FRAME, HEARTBEATS, Client, ClientScreen, Priority
from lcdui.apps.lcdproc._syntax import Refused, loose_number, new_id, require_room

_OPTIONS = {
    "name": "name",
    "wid": "width",
    "hgt": "height",
    "priority": "prio",
    "duration": "int",
    "timeout": "int",
    "heartbeat": "type",
    "backlight": "type",
    "cursor": "type",
    "cursor_x": "xpos",
    "cursor_y": "ypos",
}
_LAST_FOREGROUND, _LAST_INFO = 64, 191  # In the old, numeric form of a priority.


def find_screen(client: Client, id: str, complaint: str = "Unknown screen id") -> ClientScreen:
    """The screen that a command is about to change."""
    if (screen := client.screens.get(id)) is None:
        raise Refused(complaint)
    screen.version += 1
    return screen


def screen_add(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if len(words) != 1:
        raise Refused("Usage: screen_add <screenid>")
    if words[0] in client.screens:
        raise Refused("Screen already exists")
    require_room(len(client.screens), _limits.SCREENS, "screens")
    screen = ClientScreen(new_id(words[0]), client, *hub.size(), hub.duration)
    client.screens[screen.id] = screen
    hub.rotation.screens.append(screen)
    yield "success"


def screen_del(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if len(words) != 1:
        raise Refused("Usage: screen_del <screenid>")
    hub.rotation.remove(find_screen(client, words[0]))
    yield "success"


def screen_set(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if not words:
        options = " ".join(f"[-{name} <{value}>]" for name, value in _OPTIONS.items())
        raise Refused(f"Usage: screen_set <id> {options}")
    if len(words) == 1:
        raise Refused("What do you want to set?")
    screen, rest = find_screen(client, words[0]), iter(words[1:])
    for word in rest:
        if (option := word.removeprefix("-")) not in _OPTIONS:
            yield "huh? invalid parameter"
        elif (value := next(rest, None)) is None:
            yield f"huh? -{option} requires a parameter"
        else:
            if option == "backlight" and not screen.backlight.set(value):
                yield "huh? unknown backlight mode"
            try:
                _set_option(screen, option, value)
                yield "success"
            except Refused as reason:
                yield f"huh? {reason}"


def _set_option(screen: ClientScreen, option: str, value: str) -> None:
    number = loose_number(value)
    match option:
        case "wid":
            screen.width = number
        case "hgt":
            screen.height = number
        case "priority":
            screen.priority = _priority(value, number)
        case "duration" if number > 0:
            screen.duration = number
        case "timeout" if number > 0:
            screen.time_left = number * FRAME
        case "heartbeat" if value in HEARTBEATS:
            screen.heartbeat = value
        case "cursor" if value in ("off", "on", "under", "block"):
            screen.cursor = value
        case "cursor_x" | "cursor_y":
            if not 0 < number <= (screen.width if option == "cursor_x" else screen.height):
                raise Refused("Cursor position outside screen")
            setattr(screen, option, number)


def _priority(word: str, number: int) -> Priority:
    if word in Priority.__members__:
        return Priority[word]
    if number <= 0:
        raise Refused("invalid argument at -priority")
    if number <= _LAST_FOREGROUND:
        return Priority.foreground
    return Priority.info if number <= _LAST_INFO else Priority.background


def key_add(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if len(words) < 2:
        raise Refused("Usage: key_add <screenid> {<key>}+")
    screen = find_screen(client, words[0])
    for key in words[1:]:
        if key not in screen.keys:
            require_room(client.key_count, _limits.KEYS, "keys")
            screen.keys.add(new_id(key))
    yield "success"


def key_del(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if len(words) < 2:
        raise Refused("Usage: key_del <screenid> {<key>}+")
    find_screen(client, words[0]).keys.difference_update(words[1:])
    yield "success"

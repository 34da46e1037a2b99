"""The commands that make and change widgets."""

from collections.abc import Iterator

from lcdui.apps.lcdproc import _limits
from lcdui.apps.lcdproc._hub import Hub
from lcdui.apps.lcdproc._model import Client, Part
from lcdui.apps.lcdproc._screen_commands import find_screen
from lcdui.apps.lcdproc._syntax import Refused, loose_number, new_id, require_room
from lcdui.apps.lcdproc._text import text_of

# The attribute that each word of a `widget_set` goes to.
_FIELDS = {
    "string": ("x", "y", "text"),
    "title": ("text",),
    "hbar": ("x", "y", "amount"),
    "vbar": ("x", "y", "amount"),
    "pbar": ("x", "y", "width", "amount", "text", "end_text"),
    "icon": ("x", "y", "text"),
    "scroller": ("x", "y", "right", "bottom", "direction", "speed", "text"),
    "frame": ("x", "y", "right", "bottom", "width", "height", "direction", "speed"),
    "num": ("x", "amount"),
}
_COORDINATES = ("x", "y", "right", "bottom", "width", "height")
_DIRECTIONS = {"scroller": ("h", "v", "m"), "frame": ("h", "v")}
_DIGITS = tuple("0123456789")
_ICONS = {
    "BLOCK_FILLED": "█",
    "HEART_OPEN": "♡",
    "HEART_FILLED": "♥",
    "ARROW_UP": "↑",
    "ARROW_DOWN": "↓",
    "ARROW_LEFT": "←",
    "ARROW_RIGHT": "→",
    "CHECKBOX_OFF": "☐",
    "CHECKBOX_ON": "☑",
    "CHECKBOX_GRAY": "▣",
    "SELECTOR_AT_LEFT": "▶",
    "SELECTOR_AT_RIGHT": "◀",
    "ELLIPSIS": "…",
    "STOP": "⏹",
    "PAUSE": "⏸",
    "PLAY": "▶",
    "PLAYR": "◀",
    "FF": "⏩",
    "FR": "⏪",
    "NEXT": "⏭",
    "PREV": "⏮",
    "REC": "⏺",
}


def widget_add(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if not 3 <= len(words) <= 5:
        raise Refused("Usage: widget_add <screenid> <widgetid> <widgettype> [-in <id>]")
    screen = find_screen(client, words[0], "Invalid screen id")
    if words[2] not in _FIELDS:
        raise Refused("Invalid widget type")
    frame = None
    if words[3:4] in (["-in"], ["in"]):
        if len(words) == 4:
            raise Refused("Specify a frame to place widget in")
        if (frame := screen.find(words[4])) is None or frame.kind != "frame":
            raise Refused("Error finding frame")
        if words[2] == "frame":
            require_room(frame.depth + 1, _limits.NESTING, "nested frames")
    require_room(screen.part_count, _limits.WIDGETS_ON_A_SCREEN, "widgets on this screen")
    total = sum(each.part_count for each in client.screens.values())
    require_room(total, _limits.WIDGETS, "widgets")
    screen.add(Part(new_id(words[1]), words[2], frame))
    yield "success"


def widget_del(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if len(words) != 2:
        raise Refused("Usage: widget_del <screenid> <widgetid>")
    screen = find_screen(client, words[0], "Invalid screen id")
    if (part := screen.find(words[1])) is None:
        raise Refused("Invalid widget id")
    screen.remove(part)
    yield "success"


def widget_set(hub: Hub, client: Client, words: list[str]) -> Iterator[str]:
    if len(words) < 3:
        raise Refused("Usage: widget_set <screenid> <widgetid> <widget-SPECIFIC-data>")
    if (part := find_screen(client, words[0]).find(words[1])) is None:
        raise Refused("Unknown widget id")
    fields, values = _FIELDS[part.kind], words[2:]
    if part.kind == "pbar" and len(values) >= 4:  # Its labels may be left out.
        values += [""] * (len(fields) - len(values))
    if len(values) != len(fields):
        raise Refused("Wrong number of arguments")
    try:
        parsed = [
            _value(part.kind, *each, client.charset) for each in zip(fields, values, strict=True)
        ]
    except Refused as reason:
        yield f"huh? {reason}"
        if part.kind not in ("hbar", "vbar", "num"):  # For these LCDd adds a `success`.
            return
    else:
        for name, value in zip(fields, parsed, strict=True):
            setattr(part, name, value)
    yield "success"


def _value(kind: str, field: str, word: str, charset: str | None) -> int | str:
    if field in _COORDINATES and not word.startswith(_DIGITS):
        raise Refused("Invalid coordinates")
    if kind == "num" and not word.startswith(_DIGITS):
        raise Refused("Invalid number")
    if field == "direction":
        if not word.startswith(_DIRECTIONS[kind]):
            raise Refused("Invalid direction")
        return word[0]
    if (kind, field) == ("icon", "text"):
        if word.upper() not in _ICONS:
            raise Refused("Invalid icon name")
        return _ICONS[word.upper()]
    return text_of(word, charset) if field.endswith("text") else loose_number(word)

"""What clients have made: their screens, the widgets on them, and their menus."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from lcdui import Glyph

FRAME = 0.125  # Clients count time in frames of this many seconds.
WAIT_TIME = 4.0  # The turn of a screen that sets no duration, in seconds.
HEARTBEATS = ("on", "off", "open")
CELL_WIDTH, CELL_HEIGHT = 5, 8
ROOT_ID = "_client_menu_"
STAY, CLOSE, QUIT = "_none_", "_close_", "_quit_"


def frames_in(wait_time: float) -> int:
    if not FRAME <= wait_time < math.inf:
        raise ValueError(f"wait_time is {FRAME} seconds or more, not {wait_time!r}")
    return round(min(wait_time / FRAME, 2**31))


class Priority(IntEnum):
    hidden = 0
    background = 1
    info = 2
    foreground = 3
    alert = 4
    input = 5


@dataclass
class Backlight:
    lit: bool | None = None  # None leaves it open.
    effect: str = ""

    def set(self, word: str) -> bool:
        """Returns whether the word means anything."""
        if word in ("blink", "flash"):
            self.effect = word
        elif word in ("on", "off", "open", "toggle"):
            self.lit = {"on": True, "off": False, "toggle": self.lit is False}.get(word)
            self.effect = ""
        else:
            return False
        return True


@dataclass(eq=False, slots=True)
class Part:
    """What the protocol calls a widget. Cells count from 1, and 0 is out of sight."""

    id: str
    kind: str
    frame: "Part | None"
    parts: "list[Part]" = field(default_factory=list)
    x: int = 0
    y: int = 0
    right: int = 0
    bottom: int = 0
    width: int = 0
    height: int = 0
    amount: int = 0  # A bar's length, or a digit.
    direction: str = "h"
    speed: int = 0
    text: str = ""
    end_text: str = ""
    converted: tuple[str, Sequence[str | Glyph]] = ("", ())  # `text`, and its cells.

    @property
    def depth(self) -> int:
        return self.frame.depth + 1 if self.frame else 0

    def walk(self) -> "Iterator[Part]":
        yield self
        for part in self.parts:
            yield from part.walk()


@dataclass(eq=False)
class ClientScreen:
    id: str
    client: "Client"
    width: int
    height: int
    duration: int
    priority: Priority = Priority.info
    time_shown: float = 0.0  # In all its turns.
    time_left: float | None = None
    heartbeat: str = "open"
    backlight: Backlight = field(default_factory=Backlight)
    cursor: str = "off"
    cursor_x: int = 1
    cursor_y: int = 1
    keys: set[str] = field(default_factory=set)
    parts: list[Part] = field(default_factory=list)
    by_id: dict[str, list[Part]] = field(default_factory=dict)  # Ids may repeat.
    part_count: int = 0
    version: int = 0  # Rises with each change to how it looks.

    def find(self, id: str) -> Part | None:
        return self.by_id[id][0] if id in self.by_id else None

    def add(self, part: Part) -> None:
        (part.frame or self).parts.append(part)
        self.by_id.setdefault(part.id, []).append(part)
        self.part_count += 1

    def remove(self, part: Part) -> None:
        (part.frame or self).parts.remove(part)
        for each in part.walk():
            self.by_id[each.id].remove(each)
            self.part_count -= 1
            if not self.by_id[each.id]:
                del self.by_id[each.id]


@dataclass(eq=False)
class MenuItem:
    """Its attributes are named after the options that set them."""

    id: str
    kind: str
    client: "Client | None" = None  # None for the list of the clients' menus.
    parent: "MenuItem | None" = None
    text: str = ""
    items: "list[MenuItem]" = field(default_factory=list)
    is_hidden: bool = False
    prev: str | None = None
    next: str | None = None
    number: int = 0  # The value of a slider or numeric, or the place of a ring or checkbox.
    string: str = ""  # The value of an alpha or ip.
    allow_gray: bool = False
    strings: Sequence[str] = ()
    minvalue: int = 0
    maxvalue: int = 100
    stepsize: int = 1
    mintext: str = ""
    maxtext: str = ""
    minlength: int = 0
    maxlength: int = 10
    password_char: str = ""
    allow_caps: bool = True
    allow_noncaps: bool = False
    allow_numbers: bool = True
    allowed_extra: str = "-./"
    v6: bool = False

    @property
    def states(self) -> Sequence[str]:
        """What a checkbox or a ring goes through."""
        if self.kind == "checkbox":
            return ("off", "on", "gray")[: 3 if self.allow_gray or self.number == 2 else 2]
        return self.strings or ("",)

    def within_range(self, number: int) -> int:
        return max(self.minvalue, min(self.maxvalue, number))

    def lineage(self) -> "list[MenuItem]":
        return [self, *(self.parent.lineage() if self.parent else ())]

    def walk(self) -> "Iterator[MenuItem]":
        yield self
        for item in self.items:
            yield from item.walk()

    def report(self, event: str, *value: object) -> None:
        if client := self.client:
            encoding = client.charset or client.encoding
            words = [str(v).encode(encoding, "replace").decode("latin-1") for v in value]
            client.send(" ".join(["menuevent", event, self.id, *words]))


@dataclass(eq=False)
class Client:
    send: Callable[[str], None]
    charset: str | None = None
    greeted: bool = False
    leaving: bool = False
    name: str | None = None
    encoding: str = "utf-8"  # For text that goes back: Latin-1 once the client has used that.
    backlight: Backlight = field(default_factory=Backlight)
    screens: dict[str, ClientScreen] = field(default_factory=dict)
    keys: dict[str, bool] = field(default_factory=dict)  # True where it has the key to itself.
    items: dict[str, MenuItem] = field(default_factory=dict)

    @property
    def key_count(self) -> int:
        return len(self.keys) + sum(len(screen.keys) for screen in self.screens.values())

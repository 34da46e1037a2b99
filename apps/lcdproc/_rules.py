"""What an LCDd.conf says of the server's own screen, its light and its keys."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto


class Job(Enum):
    """What the server does with a key that no client has asked for."""

    MENU = auto()
    PAUSE = auto()
    PREVIOUS = auto()
    NEXT = auto()


@dataclass(frozen=True)
class Rules:
    """The defaults are those of a server with no file."""

    hello: tuple[str, ...] | None = None
    server_screen: str = "off"  # Or on, or blank.
    backlight: str = "open"  # On and off overrule the clients.
    key_names: Mapping[str, str] = field(default_factory=dict)  # Of the panel's own keys.
    jobs: Mapping[str, Job] = field(default_factory=dict)  # By a key's name.
    menu_key: str | None = None  # No client can have it.

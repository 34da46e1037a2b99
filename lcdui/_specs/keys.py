"""The options `keys=` and `hold=` of a panel that has keys of its own."""

import re
from collections.abc import Mapping, Sequence
from typing import Annotated

from lcdui._errors import SpecError, suggest
from lcdui._specs.values import SECONDS, Value, read_hold_time

KeyPairs = tuple[tuple[str, str], ...]

_ROLES = {"enter": "select", "escape": "back"}  # As they are printed on the keys.
_OFF = ("off", "false")


def read_keys(value: object) -> KeyPairs:
    if isinstance(value, Mapping | tuple | list):
        value = ":".join(f"{key}:{role}" for key, role in dict(value).items()) or "off"
    if (text := str(value).strip().lower()) in _OFF:
        return ()
    words = text.split(":")
    if len(words) % 2 or not all(re.fullmatch(r"[\w-]+", word) for word in words):
        raise ValueError("give each key and then what it does, as in keys=B:up:H:down, or off")
    if len(set(keys := words[::2])) < len(keys):
        raise ValueError("a key is given twice; remove one")
    return tuple((key, _ROLES.get(role, role)) for key, role in zip(keys, words[1::2], strict=True))


def check_keys(kind: str, key_map: Mapping[str, str], known: Sequence[str]) -> None:
    for key in key_map:
        if key not in known:
            advice = suggest(key, known) if known else "remove keys="
            raise SpecError(f"{kind} has no key {key!r}; {advice}")


def _read_hold(value: object) -> float:
    return 0.0 if value == 0 or str(value).strip().lower() in _OFF else read_hold_time(value)


_KEYS = Value(read_keys, lambda pairs: ":".join(map(":".join, pairs)) or "off")
Keys = Annotated[KeyPairs | Mapping[str, str] | str | None, _KEYS]
# With hold=off, which is 0, there is no long press, so each key acts as it goes down.
HoldTimeOrOff = Annotated[float, Value(_read_hold, lambda it: SECONDS.write(it) if it else "off")]

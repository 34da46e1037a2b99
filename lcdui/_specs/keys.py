"""The option `keys=` of a panel that has keys of its own."""

import re
from collections.abc import Mapping, Sequence
from typing import Annotated

from lcdui._errors import SpecError, suggest
from lcdui._specs.values import Value

KeyPairs = tuple[tuple[str, str], ...]

_ROLES = {"enter": "select", "escape": "back"}  # As they are printed on the keys.


def read_keys(value: object) -> KeyPairs:
    if isinstance(value, Mapping | tuple | list):
        value = ":".join(f"{key}:{role}" for key, role in dict(value).items()) or "off"
    if (text := str(value).strip().lower()) in ("off", "false"):
        return ()
    words = text.split(":")
    if len(words) % 2 or not all(re.fullmatch(r"[\w-]+|[*#]", word) for word in words):
        raise ValueError("give each key and then what it does, as in keys=B:up:H:down, or off")
    if len(set(keys := words[::2])) < len(keys):
        raise ValueError("a key is given twice; remove one")
    return tuple((key, _ROLES.get(role, role)) for key, role in zip(keys, words[1::2], strict=True))


def check_keys(kind: str, key_map: Mapping[str, str], known: Sequence[str]) -> None:
    for key in key_map:
        if key not in known:
            advice = suggest(key, known) if known else "remove keys="
            raise SpecError(f"{kind} has no key {key!r}; {advice}")


_KEYS = Value(read_keys, lambda pairs: ":".join(map(":".join, pairs)) or "off")
Keys = Annotated[KeyPairs | Mapping[str, str] | str | None, _KEYS]

"""One answer of a feed, and the fields in it."""

import json
import math
import re
from collections.abc import Iterator
from typing import Any

from lcdui.apps.kiosk._matching import search
from lcdui.apps.kiosk._output import legible, picked_from, trimmed
from lcdui.apps.kiosk._problems import quoted
from lcdui.toolkit import Caller

LARGEST = 1 << 20
TOO_LARGE = "the answer is over 1 MB"

_DEEPEST = 32
_TOO_DEEP = f"the answer is nested over {_DEEPEST} levels deep"
_QUICK_TO_PARSE = 16 << 10
_PAIR = re.compile(r"^[ \t]*+([^:=\n]*[^:=\s])[ \t]*+[:=][ \t]*+(.*\S|)", re.MULTILINE)
_ABSENT = object()


class Document:
    """With a `failure`, it stands for a message that could not be used."""

    def __init__(self, data: Any = None, failure: str = "") -> None:
        self.data, self.failure = data, failure
        self.asked_with: list[Any] = []  # The values of the settings in its URL or its command.
        self._found: dict[str, Any] = {}

    def field(self, path: str) -> Any:
        """None if it is missing or null."""
        if path not in self._found:
            value = _found(self.data, path.split(".") if path else [])
            is_void = value is _ABSENT or (type(value) is float and not math.isfinite(value))
            self._found[path] = None if is_void else value
        return self._found[path]

    def lacks(self, path: str) -> bool:
        return _found(self.data, path.split(".") if path else []) is _ABSENT


def fields_of(data: Any, path: str) -> Iterator[tuple[str, Any]]:
    """Each plain value, with the name that reaches it."""
    if isinstance(data, dict | list) and data:
        for key, each in data.items() if isinstance(data, dict) else enumerate(data):
            yield from fields_of(each, f"{path}.{_spelt(str(key))}")
    else:
        yield path, data


def _spelt(key: str) -> str:
    """As a name can have it: "Active(anon)" is Active_anon."""
    return re.sub(r"[^\w.-]+", " ", key).strip().replace(" ", "_") or "_"


def _found(data: Any, parts: list[str]) -> Any:
    if not parts:
        return data
    if isinstance(data, list) and re.fullmatch(r"-?[0-9]{1,9}", parts[0]):
        place = int(parts[0])
        return _found(data[place], parts[1:]) if -len(data) <= place < len(data) else _ABSENT
    if not isinstance(data, dict):
        return _ABSENT
    if (value := _found_in(data, parts, str)) is not _ABSENT:
        return value
    loosely = {_spelt(key).lower(): each for key, each in reversed(data.items())}
    return _found_in(loosely, parts, str.lower)


def _found_in(table: dict[str, Any], parts: list[str], fold: Any) -> Any:
    for count in range(1, len(parts) + 1):  # A key may hold dots, as upsc's do.
        key = fold(".".join(parts[:count]))
        if key in table and (value := _found(table[key], parts[count:])) is not _ABSENT:
            return value
    return _ABSENT


async def parsed(text: str, keys: dict[str, Any]) -> Any:
    """The data in a text, as a feed's `parse` and `match` say. Otherwise ValueError."""
    if pattern := keys.get("match"):
        if (data := await matched(text, pattern)) is None:
            raise ValueError(f"nothing matches {quoted(pattern.pattern)}")
        return data
    if len(text) > _QUICK_TO_PARSE:
        return await Caller()(_data_in, text, keys.get("parse"))
    return _data_in(text, keys.get("parse"))


async def matched(text: str, pattern: re.Pattern[str]) -> dict[str, str | None] | str | None:
    """The named groups, or with none of those one value. None if nothing matches."""
    if not (spans := await search(pattern, text := legible(text))):
        return None
    return {
        name: trimmed(text[slice(*spans[number])]) if spans[number][0] >= 0 else None
        for name, number in pattern.groupindex.items()
    } or picked_from(text, spans)


def _data_in(text: str, parse: str | None) -> Any:
    text = trimmed(text if text.isascii() else legible(text))
    if parse == "pairs":
        found = _PAIR.findall(text)
        pairs = dict(found) | dict(reversed(found))  # In their order, and the first of two counts.
        return {key: _unquoted(each) for key, each in pairs.items()} if '"' in text else pairs
    if parse == "json" or (not parse and (text[:1] in ("{", "[", '"') or text == "null")):
        try:
            data = json.loads(text, strict=False)
        except RecursionError:
            raise ValueError(_TOO_DEEP) from None
        except ValueError as error:
            if parse or text.startswith('{"'):  # Others may be words, as "[playing] #1/9" is.
                raise ValueError(f"the answer is not JSON: {error}") from None
        else:
            return _shallow(data)
    return text.partition("\n")[0].rstrip() or None


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text


def _shallow(data: Any) -> Any:
    level = [data]
    for _ in range(_DEEPEST + 1):
        holders = (each for each in level if isinstance(each, dict | list))
        level = [c for each in holders for c in (each.values() if type(each) is dict else each)]
        if not level:
            return data
    raise ValueError(_TOO_DEEP)

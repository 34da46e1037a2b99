"""A long list, by the first letters of its labels."""

import unicodedata
from collections.abc import Iterable

from lcdui import Widget

_OTHERS = "#"


def initial(label: str) -> str:
    """É goes under E. What starts with a figure, or has no letter, goes under #."""
    first = next((character for character in label[:20] if character.isalnum()), _OTHERS)
    return unicodedata.normalize("NFKD", first)[0].upper()[0] if first.isalpha() else _OTHERS


def grouped(rows: Iterable[Widget]) -> dict[str, list[Widget]]:
    groups: dict[str, list[Widget]] = {}
    for row in rows:
        groups.setdefault(initial(getattr(row, "label", "")), []).append(row)
    return dict(sorted(groups.items(), key=lambda group: (group[0] == _OTHERS, group[0])))

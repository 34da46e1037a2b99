"""Put a line that holds Hebrew into the order in which a panel's cells run, left to right.

This is the part of the Unicode bidirectional algorithm that one plain line needs: no embedding
controls, and only the innermost brackets are paired.
"""

import re
from itertools import groupby
from unicodedata import bidirectional

_MIRRORED = str.maketrans("()[]{}<>", ")(][}{><")
_KINDS = {"R": "R", "L": "L", "AL": "L", "EN": "1", "CS": ",", "ES": ",", "ET": "%"}
_NUMBER = re.compile("%*1+(?:,1+)*%*")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^][]*\]")


def visual_order(line: str) -> str:
    kinds = "".join(_KINDS.get(bidirectional(char), " ") for char in line)
    base = next((kind for kind in kinds if kind in "LR"), "L")
    kinds = re.sub("[,%]", " ", _NUMBER.sub(lambda number: "1" * len(number[0]), kinds))
    # A number after Latin text is part of that text.
    kinds = re.sub("(?<=L)[ 1]*1", lambda run: run[0].replace("1", "L"), base + kinds + base)
    for pair in _BRACKETS.finditer(line):
        kinds = _pair_up(kinds, pair.start() + 1, pair.end())
    # Spaces and punctuation take their neighbours' direction if both agree, else the line's.
    kinds = re.sub("(?<=[R1]) +(?=[R1])", lambda run: "R" * len(run[0]), kinds)
    kinds = re.sub("(?<=L) +(?=L)", lambda run: "L" * len(run[0]), kinds)
    kinds = kinds.replace(" ", base)[1:-1]

    runs = []
    for is_latin, run in groupby(zip(kinds, line, strict=True), key=lambda pair: pair[0] == "L"):
        pieces = [
            _piece(kind, "".join(char for _, char in piece))
            for kind, piece in groupby(run, key=lambda pair: pair[0])
        ]
        runs.append("".join(pieces if is_latin else reversed(pieces)))
    return "".join(reversed(runs) if base == "R" else runs)


def _pair_up(kinds: str, opening: int, closing: int) -> str:
    """Give two brackets one direction: the line's, unless all in and before them has the other."""
    base, strong = kinds[0], kinds.replace("1", "R")
    inside = strong[opening:closing].strip()
    if not inside:
        return kinds
    kind = base if base in inside else strong[:opening].rstrip()[-1]
    return kinds[:opening] + kind + kinds[opening + 1 : closing] + kind + kinds[closing + 1 :]


def _piece(kind: str, text: str) -> str:
    return text[::-1].translate(_MIRRORED) if kind == "R" else text

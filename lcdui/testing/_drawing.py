"""Screens drawn as text, for failure messages."""

from collections.abc import Sequence
from itertools import zip_longest


def framed(rows: Sequence[str]) -> str:
    width = max(map(len, rows))
    rule = "─" * width
    return "\n".join([f"┌{rule}┐", *(f"│{row:{width}}│" for row in rows), f"└{rule}┘"])


def side_by_side(expected: Sequence[str], actual: Sequence[str]) -> str:
    expected = [row.rstrip().ljust(len(actual[0])) for row in expected]
    left, right = framed(expected).splitlines(), framed(actual).splitlines()
    differs = [False, *(one != other for one, other in zip_longest(expected, actual)), False]
    lines = [f" {'expected':{len(left[0])}}  on the glass"]
    for one, other, marked in zip_longest(left, right, differs, fillvalue=""):
        lines.append(f"{one}  {other}{'  <' if marked else ''}".rstrip())
    return "\n".join(lines)

"""The shortest way to enter text with the knob, found by trying it on copies of the editor."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from typing import TYPE_CHECKING, cast

from lcdui._app.widget import Widget

if TYPE_CHECKING:
    from lcdui.widgets._menu.speller import Speller

Way = tuple[int, ...]  # The detents to turn before each press.


def effort(way: Way) -> int:
    return sum(map(abs, way)) + len(way)


def shortest_way(shown: Iterable[Widget], text: str, directions: Sequence[int] = (1, -1)) -> Way:
    """Raises ValueError, with the reason, if the editor among these widgets cannot take it."""
    editor = next((widget for widget in shown if hasattr(widget, "_entries_for")), None)
    if editor is None:
        raise ValueError("no editor of text or of a PIN is open; choose its item first")
    start = cast("Speller", copy(editor))
    start._accept = lambda _: None
    # Some entries come more than once, and the nearest may not be best for what follows.
    best: list[tuple[Way, Speller]] = [((), start)]
    for entry in start._entries_for(text):
        found = [each for way, state in best for each in _ways(state, entry, way, directions)]
        if not found:
            raise ValueError(f"the knob cannot reach {entry!r} in this editor")
        found.sort(key=lambda each: -effort(each[0]))
        best = list({state._place: (way, state) for way, state in found}.values())
    return min((way for way, _ in best), key=effort)


def _ways(
    editor: "Speller", wanted: str, so_far: Way, directions: Sequence[int]
) -> Iterator[tuple[Way, "Speller"]]:
    count = len(editor._ribbon)
    for place, entry in enumerate(editor._ribbon):
        if entry == wanted or editor._leads_to(entry, wanted):
            turns = (sign * (sign * (place - editor._place) % count) for sign in directions)
            way, after = (*so_far, min(turns, key=abs)), copy(editor)
            after._place = place
            after._take(entry)
            yield from [(way, after)] if entry == wanted else _ways(after, wanted, way, directions)

"""Lay out the whole terminal: each panel, what its keys do, and the program's last lines."""

import os
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lcdui._compositor.glass import Glass
from lcdui._views.terminal.drawing import Drawing, in_braille, in_half_blocks, in_text
from lcdui._views.terminal.style import Style

_HINTS = (
    "←/→ turn   ↑/↓ move   Enter press   h hold   Esc back   0-9 keypad   q quit",
    "Arrows turn, Enter press, h hold, Esc back, 0-9 keypad, q quit",
    "Arrows, Enter, h hold, Esc back, q quit",
    "Arrows Enter Esc q",
)
_LOG_ROOM, _LONGEST_LOG = 2, 12


class Shown(NamedTuple):
    glass: Glass
    url: str | None = None
    has_keys: bool = False
    waits_for_keys: bool = False  # Another app has them.
    names: Sequence[str] = ()  # Those of its named inputs.
    input: str | None = None  # The one that has the keys.


def key_hint(style: Style, width: int) -> str:
    usable = [hint for hint in _HINTS if style.unicode or hint.isascii()]
    return next((hint for hint in usable if len(hint) <= width), usable[-1][:width])


def input_hint(names: Sequence[str], chosen: str | None, style: Style, width: int) -> str:
    """Which input the keys stand for, among as many of the others as fit."""
    marked = f"[{chosen or 'menu'}]"
    choices = [marked if name == chosen else name or "menu" for name in (None, *names)]
    hint = f"n next input: {'  '.join(choices)}"
    return style.cells((hint if len(hint) <= width else f"n next input: {marked}")[:width])


def panel_lines(
    shown: Shown, style: Style, columns: int, lines: int, blink_on: bool = True
) -> list[str]:
    """The best picture that fits, with its captions."""
    captions = [style.faint(line) for line in _captions(shown, style, columns)]
    for drawing in _drawings(shown.glass, style, blink_on):
        if drawing.width <= columns and len(drawing.lines) + len(captions) <= lines:
            return drawing.lines + captions
    return [style.cells(row[:columns]) for row in shown.glass.rows] + captions


def page_lines(
    panels: Sequence[Shown],
    log: Sequence[str],
    style: Style,
    size: os.terminal_size,
    blink_on: bool,
) -> list[str]:
    """The last line is the unfinished one of `log`, where the terminal's cursor belongs."""
    columns, height = size
    share = (height - _LOG_ROOM) // max(1, len(panels))
    lines = [line for each in panels for line in panel_lines(each, style, columns, share, blink_on)]
    room = min(_LONGEST_LOG, height - len(lines))
    if room > _LOG_ROOM + 2:
        lines.append("")
        room -= 2  # The other stays free, so that an echoed Enter does not scroll.
    if room > 0:
        lines += [style.log_line(line, columns - 1) for line in log[-room:]]
    return lines[:height]


def _drawings(glass: Glass, style: Style, blink_on: bool) -> Iterator[Drawing]:
    if style.unicode:
        copy = style.framed(glass.rows)
        for draw in (in_half_blocks, in_braille) if style.braille else (in_half_blocks,):
            width, lines = draw(glass, style, blink_on)
            for text in (copy, [line[1:-1] for line in copy[1:-1]]):
                indent = " " * ((width - len(text[0])) // 2)
                yield Drawing(width, lines + [indent + line for line in text])
    yield in_text(glass, style, blink_on)


def _captions(shown: Shown, style: Style, columns: int) -> Iterator[str]:
    if style.colors == "none" and not any(shown.glass.light):
        yield "Backlight off"[:columns]
    if shown.has_keys:
        yield key_hint(style, columns)
        if shown.names:
            yield input_hint(shown.names, shown.input, style, columns)
    if shown.waits_for_keys:
        yield "Tab brings the keys here"[:columns]
    if shown.url:
        text = style.cells(f"In a browser: {shown.url}")
        text = text if len(text) <= columns else style.cells(shown.url)
        yield from (text[start : start + columns] for start in range(0, len(text), columns))

"""What a serial panel holds, and the order in which to put it right. There is no I/O here."""

from collections.abc import Iterator
from typing import NamedTuple

from lcdui._compositor.glass import Glass
from lcdui._compositor.shadow import SPACE


class Text(NamedTuple):
    column: int
    row: int
    codes: bytes


class Define(NamedTuple):
    slot: int
    dots: bytes


class Contents:
    """It starts as a panel that has just been cleared."""

    def __init__(self, columns: int, rows: int, *, bridge: int, whole_rows: bool) -> None:
        self._rows = [bytearray([SPACE] * columns) for _ in range(rows)]
        self._slots: dict[int, bytes] = {}
        self._bridge, self._whole_rows = bridge, whole_rows
        self._last_wanted = [bytes(row) for row in self._rows]

    def note(self, change: Text | Define) -> None:
        if isinstance(change, Define):
            self._slots[change.slot] = change.dots
        else:
            end = change.column + len(change.codes)
            self._rows[change.row][change.column : end] = change.codes

    def changes(self, glass: Glass) -> Iterator[Text | Define]:
        """Each must be noted before the next is asked for."""
        wanted, before = rows_of(glass), self._last_wanted
        self._last_wanted = wanted
        runs: list[Text] = []
        for row, codes in enumerate(wanted):
            if codes != self._rows[row]:
                runs += self._runs(row, codes)
        # What has just changed goes before what was left undone, and a cursor before a ticker.
        runs.sort(key=lambda run: (wanted[run.row] == before[run.row], len(run.codes)))
        missing = {
            glyph.slot: glyph
            for glyph in glyphs_of(glass)
            if self._slots.get(glyph.slot) != glyph.dots
        }

        def define(slot: int) -> Iterator[Text | Define]:
            """Cells that are leaving the slot go first, or they would flash its new shape."""
            for run in list(runs):
                held = self._rows[run.row][run.column : run.column + len(run.codes)]
                if slot in held and missing.keys().isdisjoint(run.codes):
                    runs.remove(run)
                    yield run
            yield missing.pop(slot)

        while runs:
            run = runs.pop(0)
            for slot in sorted(missing.keys() & set(run.codes)):
                yield from define(slot)
            yield run
        for slot in sorted(missing):
            yield from define(slot)

    def _runs(self, row: int, codes: bytes) -> Iterator[Text]:
        wrong = [column for column, code in enumerate(codes) if code != self._rows[row][column]]
        if self._whole_rows:
            yield Text(0, row, codes)
            return
        while wrong:
            start = end = wrong.pop(0)
            while wrong and wrong[0] - end - 1 <= self._bridge:
                end = wrong.pop(0)
            yield Text(start, row, codes[start : end + 1])


def rows_of(glass: Glass) -> list[bytes]:
    codes, width = bytes([SPACE if code is None else code for code in glass.codes]), glass.columns
    return [codes[start : start + width] for start in range(0, len(codes), width)]


def glyphs_of(glass: Glass) -> list[Define]:
    """Those that are in use and can be redefined. Five-bit rows can never be a command."""
    if not (used := glass.used_slots):
        return []
    slots = enumerate(glass.slots[: glass.panel.slots])
    return [Define(slot, dots) for slot, dots in slots if slot in used]

"""Assign glyphs to CGRAM slots. No other module chooses a slot."""

from collections.abc import Mapping, Sequence

from lcdui._text.glyph import Glyph, Rank

# A ticker step brings one letter in and takes one out. More than that is another screen.
_LETTERS_PER_STEP = 2


class Slots:
    def __init__(self, count: int) -> None:
        self.glyphs: list[Glyph | None] = [None] * count
        self._slot_of: dict[bytes, int] = {}
        self._last_used = [0] * count
        self._frames = 0
        # A bar needs a slot for its tip in one frame and none in the next. Were the slot lent
        # to a letter meanwhile, its accent would flicker, so it stays reserved.
        self._reserved = 0
        self._lately_reserved = 0
        self._letters: set[bytes] = set()

    def assign(
        self, wanted: Sequence[tuple[int, Glyph]], showing: Mapping[int, int]
    ) -> Mapping[bytes, int]:
        """Choose slots for the glyphs wanted at each place; `showing` has the slots now there.

        Returns the slot of each bitmap that has one.
        """
        self._frames += 1
        best: dict[bytes, tuple[int, Glyph]] = {}
        for place, glyph in wanted:
            rival = best.get(glyph._bitmap)
            if rival is None or glyph._rank < rival[1]._rank:
                best[glyph._bitmap] = (place, glyph)
        chosen = self._choose({bitmap: glyph._rank for bitmap, (_, glyph) in best.items()})

        for bitmap in chosen:
            if bitmap in self._slot_of:
                self._last_used[self._slot_of[bitmap]] = self._frames
        for bitmap in chosen:
            if bitmap not in self._slot_of:
                place, glyph = best[bitmap]
                self._load(glyph, self._cheapest(showing, place))
        return {bitmap: self._slot_of[bitmap] for bitmap in chosen}

    def release(self) -> None:
        """Note a frame that wants no glyph. The slots keep theirs, but none stays reserved."""
        self._reserved = self._lately_reserved = 0
        self._letters.clear()

    def relax(self) -> None:
        """Give letters the reserved slots that nothing has used since the last call."""
        self._reserved, self._lately_reserved = self._lately_reserved, 0

    def _choose(self, ranks: dict[bytes, Rank]) -> list[bytes]:
        def claim(bitmap: bytes) -> tuple[Rank, float]:
            # Among equals, those already in a slot keep it.
            return ranks[bitmap], self._slot_of.get(bitmap, len(self.glyphs))

        in_order = sorted(ranks, key=claim)
        others = [bitmap for bitmap in in_order if ranks[bitmap] is not Rank.LETTER]
        letters = in_order[len(others) :]
        del others[len(self.glyphs) :]

        if len(self._letters.symmetric_difference(letters)) > _LETTERS_PER_STEP or not letters:
            self._reserved = self._lately_reserved = 0
        self._letters = set(letters)
        self._reserved = max(self._reserved, len(others))
        self._lately_reserved = max(self._lately_reserved, len(others))
        return others + letters[: len(self.glyphs) - self._reserved]

    def _cheapest(self, showing: Mapping[int, int], place: int) -> int:
        """The free slot whose redefinition disturbs least: unseen, then seen just at `place`."""
        seen = set(showing.values())
        free = (slot for slot, used in enumerate(self._last_used) if used < self._frames)
        return min(free, key=lambda s: (s in seen, showing.get(place) != s, self._last_used[s]))

    def _load(self, glyph: Glyph, slot: int) -> None:
        if old := self.glyphs[slot]:
            del self._slot_of[old._bitmap]
        self.glyphs[slot] = glyph
        self._slot_of[glyph._bitmap] = slot
        self._last_used[slot] = self._frames

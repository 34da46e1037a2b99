"""The cheapest instructions that write a set of places, using the address counter."""

from collections.abc import Iterable, Mapping

from lcdui._compositor.shadow import CGRAM, SPACE, UNKNOWN, Shadow
from lcdui._controller.geometry import PLACES_PER_CONTROLLER
from lcdui._controller.instructions import (
    BOTH,
    SET_CGRAM_ADDRESS,
    SET_DDRAM_ADDRESS,
    Step,
    commands,
    data,
)


class Plan:
    """Collects steps towards `target`, a byte for each place that matters."""

    def __init__(self, shadow: Shadow, target: Mapping[int, int], bridge: int) -> None:
        self.steps: list[Step] = []
        memory = shadow.memory
        self.wrong = {place for place, byte in target.items() if memory[place] != byte}
        self._shadow = shadow
        self._target = target
        self._bridge = bridge  # Rewriting up to this many bytes is cheaper than a jump.
        self._counters = list(shadow.counters)

    def write(self, places: Iterable[int]) -> None:
        """Write those of `places` that are wrong."""
        by_memory: dict[int, list[int]] = {}
        for place in sorted(self.wrong.intersection(places)):
            by_memory.setdefault(place // PLACES_PER_CONTROLLER, []).append(place)
        for group in by_memory.values():
            self._write_group(group)

    def jump(self, place: int) -> None:
        if self._counter_for(place) != place:
            kind = SET_CGRAM_ADDRESS if place >= CGRAM else SET_DDRAM_ADDRESS
            address = place % PLACES_PER_CONTROLLER
            self.steps.append(commands(kind | address, controllers=_controllers_of(place)))
            self._set_counter(place, place)

    def _write_group(self, places: list[int]) -> None:
        home = places[0]
        counter = self._counter_for(home)
        run = bytearray()
        for place in self._best_order(places, counter):
            gap = () if counter == place else self._gap(counter, place)
            if gap is None:
                self._end_run(run, home, counter)
                self.jump(place)
            else:
                run.extend(gap)
            run.append(self._target[place])
            self.wrong.discard(place)
            counter = self._shadow.after.get(place, UNKNOWN)
        self._end_run(run, home, counter)

    def _end_run(self, run: bytearray, home: int, counter: int) -> None:
        if run:
            self.steps.append(data(run, _controllers_of(home)))
            self._set_counter(home, counter)
            run.clear()

    def _best_order(self, places: list[int], counter: int) -> list[int]:
        """DDRAM is a ring: start where the counter already is, or else at the start of a run."""
        after = self._shadow.after
        start = next((index for index, place in enumerate(places) if place >= counter), 0)
        if self._gap(counter, places[start]) is None:
            breaks = (
                index
                for index, place in enumerate(places)
                if self._gap(after.get(places[index - 1], UNKNOWN), place) is None
            )
            start = next(breaks, 0)
        return places[start:] + places[:start]

    def _gap(self, counter: int, place: int) -> list[int] | None:
        """The bytes that carry the counter to `place`, if that is cheaper than a jump."""
        gap: list[int] = []
        while counter != place:
            if counter == UNKNOWN or len(gap) == self._bridge or counter in self.wrong:
                return None
            byte = self._target.get(counter, SPACE if counter < CGRAM else UNKNOWN)
            if byte == UNKNOWN:
                return None
            gap.append(byte)
            counter = self._shadow.after.get(counter, UNKNOWN)
        return gap

    def _counter_for(self, place: int) -> int:
        if place < CGRAM:
            return self._counters[place // PLACES_PER_CONTROLLER]
        return self._counters[0] if self._counters[0] == self._counters[-1] else UNKNOWN

    def _set_counter(self, memory_of: int, counter: int) -> None:
        if memory_of < CGRAM:
            self._counters[memory_of // PLACES_PER_CONTROLLER] = counter
        else:
            self._counters = [counter] * len(self._counters)


def _controllers_of(place: int) -> int:
    return BOTH if place >= CGRAM else 1 << place // PLACES_PER_CONTROLLER

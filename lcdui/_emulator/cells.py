"""What the cells of a glass show of the emulated controllers behind them."""

from collections.abc import Iterable, Sequence

from lcdui._compositor.frame import Cursor
from lcdui._controller.geometry import PLACES_PER_CONTROLLER
from lcdui._emulator.controller import Controller


def read_cells(
    chips: Sequence[Controller], places: Iterable[int], two_lines: bool
) -> tuple[tuple[int | None, ...], Cursor | None]:
    """Each cell's code, or None where it is not driven; and the cursor."""
    codes: list[int | None] = []
    cursor = None
    for cell, place in enumerate(places):
        number, wired = divmod(place, PLACES_PER_CONTROLLER)
        chip = chips[number]
        address = chip.address_under(wired, two_lines) if chip.shows_text else None
        codes.append(None if address is None else chip.ddram[address])
        if (chip.underline or chip.blink) and address == chip.address and not chip.in_cgram:
            cursor = Cursor(cell, chip.underline, chip.blink)
    return tuple(codes), cursor

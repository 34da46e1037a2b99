"""The HD44780 instruction set, and the steps in which it is handed to a wiring."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

CLEAR = 0x01
HOME = 0x02  # Never 0x03, which a WS0010 refuses.
SET_CGRAM_ADDRESS = 0x40
SET_DDRAM_ADDRESS = 0x80

# Which controllers take a step. Only a 40x4 panel has a second.
FIRST, SECOND, BOTH = 1, 2, 3


def entry_mode(*, increment: bool = True, shift: bool = False) -> int:
    return 0x04 | increment << 1 | shift


def display_control(*, on: bool = True, cursor: bool = False, blink: bool = False) -> int:
    return 0x08 | on << 2 | cursor << 1 | blink


def shift(*, display: bool, right: bool) -> int:
    return 0x10 | display << 3 | right << 2


def function_set(*, eight_bit: bool, two_lines: bool, tall_font: bool = False) -> int:
    return 0x20 | eight_bit << 4 | two_lines << 3 | tall_font << 2


class Step(NamedTuple):
    """Bytes for one register. A wiring allows each byte the chip's usual execution time."""

    payload: bytes
    is_data: bool = False
    wait: float = 0.0  # Seconds the last byte takes, where that is longer than usual.
    controllers: int = BOTH
    resync: bool = False  # The chip's bus width is unknown: one E pulse a byte, and no polling.


def commands(*codes: int, wait: float = 0.0, controllers: int = BOTH) -> Step:
    return Step(bytes(codes), False, wait, controllers)


def data(payload: Iterable[int], controllers: int = BOTH) -> Step:
    return Step(bytes(payload), True, 0.0, controllers)


def in_bursts(steps: Iterable[Step], limit: int) -> Iterator[list[Step]]:
    """Group steps into transfers of at most `limit` bytes, never splitting a byte."""
    burst: list[Step] = []
    room = limit
    for step in steps:
        while len(step.payload) > room:
            if room:
                burst.append(step._replace(payload=step.payload[:room], wait=0.0))
                step = step._replace(payload=step.payload[room:])
            yield burst
            burst, room = [], limit
        burst.append(step)
        room -= len(step.payload)
    if burst:
        yield burst

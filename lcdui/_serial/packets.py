"""Crystalfontz's packets: a type, a length, data and a CRC. There is no I/O here."""

from enum import IntEnum
from typing import NamedTuple

ANSWER, REPORT, REFUSAL = 0x40, 0x80, 0xC0  # The top bits of a type. A command has neither.
KEY_REPORT = REPORT
LED_PINS = (11, 9, 7, 5, 12, 10, 8, 6)  # A CFA635's, from the top: green, and then red.
_LONGEST_DATA = 22
_OVERHEAD = 4


class Command(IntEnum):
    """Those that lcdui sends. 2 and 4 write flash and 5 can power off the host, so none is here."""

    VERSION = 1
    CLEAR = 6
    TOP_ROW = 7
    BOTTOM_ROW = 8
    GLYPH = 9
    MOVE_CURSOR = 11
    CURSOR_STYLE = 12
    CONTRAST = 13
    LIGHT = 14
    LIVE_FIELD = 21
    REPORT_KEYS = 23
    TEXT = 31
    SET_PIN = 34  # For LED_PINS alone, since other pins may switch the host's power.


class Packet(NamedTuple):
    type: int
    data: bytes


def crc(data: bytes) -> bytes:
    """CRC-16/X-25, low byte first."""
    value = 0xFFFF
    for byte in data:
        value ^= byte
        for _ in range(8):
            value = value >> 1 ^ 0x8408 if value & 1 else value >> 1
    return (value ^ 0xFFFF).to_bytes(2, "little")


def packet(type: int, *data: int) -> bytes:
    body = bytes([type, len(data), *data])
    return body + crc(body)


def take_packets(heard: bytearray, *, patient: bool) -> list[Packet]:
    """Remove the whole packets, and any noise before them.

    Noise can look like the start of a long packet. Unless `patient`, a whole one behind it counts.
    """
    packets, start, keep_from = [], 0, None
    while start + _OVERHEAD <= len(heard):
        length = heard[start + 1]
        end = start + length + _OVERHEAD
        if length <= _LONGEST_DATA and end > len(heard):
            keep_from = start if keep_from is None else keep_from
            if patient:
                break
        elif length <= _LONGEST_DATA and crc(bytes(heard[start : end - 2])) == heard[end - 2 : end]:
            packets.append(Packet(heard[start], bytes(heard[start + 2 : end - 2])))
            start, keep_from = end, None
            continue
        start += 1
    del heard[: start if keep_from is None else keep_from]
    return packets

"""The four frames that are measured, each as a function from a frame number to 20x4 rows."""

import string

_LETTERS = string.ascii_letters * 2


def _full(number):
    return [_LETTERS[(number + row) % 52 :][:20] for row in range(4)]


def _clock(number):
    return _padded("Boiler room", f"12:34:5{number % 10}", "Pump on", "Valve open")


def _cursor(number):
    items = ("Espresso", "Latte", "Tea", "Settings")
    return _padded(*(" >"[row == number % 2] + item for row, item in enumerate(items)))


def _ticker(number):
    return _padded(_LETTERS[number % 52 :][:20], ">Espresso", " Latte", " Tea")


def _padded(*rows):
    return [row.ljust(20) for row in rows]


FRAMES = {
    "all 80 cells": _full,
    "a clock digit": _clock,
    "a menu cursor": _cursor,
    "a ticker step": _ticker,
}
# The fewest bytes on the wire behind a PCF8574 at 100 kHz, with the address byte and RS set-up.
FLOORS = dict(zip(FRAMES, (327, 11, 21, 87), strict=True))

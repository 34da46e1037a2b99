"""A reading's unit, which only the text on the panel tells."""

import re
from typing import NamedTuple

LONGEST_UNIT = 12

_GROUPED = r"\d{1,3}(?:[%s_'\s]\d{3})+"
# A lone point never groups: "1.500 kW" is far more often 1500 scaled down.
_FIGURES = (
    rf"({_GROUPED % ','}|\d+)(?:\.(\d+))?",
    rf"({_GROUPED % '.'}|\d+),(\d+)",
)
# Any other digit belongs to a second number, as in "3 of 5" or "2h30".
_DIGITS_OF_A_UNIT = (
    r"(?:(?<=[msHNO^])|(?<=ft|in|yd))[23](?![\da-z])|(?<=/)100(?= ?km)|(?<=PM)(?:2\.5|10?)"
)
_UNIT = rf"(?:[^\d\s.,:](?:\D|{_DIGITS_OF_A_UNIT})*)?"
_SHOWN = [re.compile(rf"([-+−]?){figure}\s*({_UNIT})") for figure in _FIGURES]


class Shown(NamedTuple):
    figure: float
    places: int
    unit: str

    def is_of(self, number: float) -> bool:
        """Whether the figure is that number rounded, and not scaled."""
        return abs(number - self.figure) <= 0.5 / 10.0**self.places + abs(number) * 1e-12


def shown_in(text: str) -> list[Shown]:
    """Each way to take a text for a figure and then a unit, if any. "1,234" has two."""
    ways = []
    for pattern in _SHOWN if len(text := text.strip()) <= 100 else ():
        if (found := pattern.fullmatch(text)) and len(found[4]) <= LONGEST_UNIT:
            sign, whole, fraction, unit = found.groups("")
            figure = float(re.sub(r"\D", "", whole) + f".{fraction}")
            ways.append(Shown(-figure if sign in ("-", "−") else figure, len(fraction), unit))
    return ways


class Measure:
    """The unit that a reading last showed after its very number."""

    def __init__(self) -> None:
        self.unit = ""
        self.places: int | None = None
        self._has_learnt = self._is_proven = False
        self._scaled_unit: str | None = None

    def learn(self, text: str, number: float) -> None:
        if not (ways := shown_in(text)):
            return
        shown = next((way for way in ways if way.is_of(number)), None)
        if shown is None:
            self._scaled_unit = ways[0].unit
            if self.unit == self._scaled_unit and not self._is_proven:
                self.unit = ""
        elif shown.figure or not (self._is_proven or shown.unit == self._scaled_unit):
            # A format such as "{}" varies its decimals, so those change only with the unit.
            if not (self._has_learnt and _are_one_unit(shown.unit, self.unit)):
                self.unit, self.places = shown.unit, shown.places
            self._has_learnt = True
            self._is_proven = bool(shown.figure)  # A zero looks the same at any scale.


def _are_one_unit(*units: str) -> bool:
    """Also "day" and "days": Home Assistant would stop its statistics at each change."""
    short, long = sorted(units, key=len)
    return short == long or (bool(re.fullmatch(r"\w[a-z]{2,}", short)) and long[:-1] == short)


def spelt_for(device_class: str, unit: str) -> str:
    """Home Assistant refuses a unit that the class does not have in that very spelling."""
    if device_class.startswith("temperature"):
        unit = unit.replace("℃", "C").replace("℉", "F")
        return re.sub(r"^(?:[°º']|deg)? ?([CF])$", r"°\1", unit)
    unit = re.sub(r"(?<=[a-z])\^?([23])\b", lambda power: "²³"[int(power[1]) - 2], unit)
    unit = re.sub(r"^[u\u03bc](?=[gsSAV])", "\u00b5", unit)  # Older versions lack U+03BC.
    unit = re.sub(r"\b([dm]?)l\b", r"\1L", unit)
    return {"lux": "lx", "inH2O": "inH₂O", "deg": "°", "KB": "kB"}.get(unit, unit)

"""What a buzzer should be sounding. Pure: beeps and the time come in, and a pitch goes out."""

import math
from collections import deque

from lcdui._compositor.frame import TIMER_SLACK

SILENCE, USUAL = 0.0, -1.0  # In place of a pitch.
_LOWEST, _HIGHEST = 20, 10_000  # Hertz. lgpio's PWM goes no higher.
_MOST_NOTES = 1024
_BREATH = 0.02  # The silence that makes two notes of one pitch sound like two.


def require_pitch(pitch: object) -> None:
    if not (isinstance(pitch, int | float) and _LOWEST <= pitch <= _HIGHEST):
        raise ValueError(f"pitch is in hertz, from {_LOWEST} to {_HIGHEST}, not {pitch!r}")


class Tune:
    """Notes play in turn. A plain beep, such as a click or an alarm, sounds at once, over them."""

    def __init__(self) -> None:
        self._beep_ends = -math.inf
        self._is_beep_due = False  # So that a click is heard even if the loop is late.
        self._waiting: deque[tuple[float, float]] = deque()  # Seconds and pitch.
        self._pitch = SILENCE  # That of the latest note to have had its turn.
        self._note_begins = self._note_ends = -math.inf

    def beep(self, until: float) -> None:
        self._beep_ends, self._is_beep_due = max(self._beep_ends, until), True

    def add_note(self, seconds: float, pitch: float) -> None:
        if len(self._waiting) < _MOST_NOTES:
            self._waiting.append((seconds, pitch))

    def advance(self, now: float) -> tuple[float, float]:
        """The pitch to sound now, and when to ask again."""
        soon = now + TIMER_SLACK
        if self._is_beep_due or soon < self._beep_ends:
            self._is_beep_due = False
            return USUAL, self._beep_ends
        if soon >= self._note_ends and self._waiting:
            seconds, pitch = self._waiting.popleft()
            repeats = pitch == self._pitch and now < self._note_ends + _BREATH
            self._note_begins = now + (min(_BREATH, seconds / 4) if repeats else 0)
            self._pitch, self._note_ends = pitch, now + seconds
        elif soon >= self._note_ends:
            return SILENCE, math.inf
        if soon < self._note_begins:
            return SILENCE, self._note_begins
        return self._pitch, self._note_ends

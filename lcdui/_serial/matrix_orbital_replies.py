"""Tell a Matrix Orbital's answer from its keys.

The answer is one bare byte, the model's number, which for many models is also a key's letter. So
the question is put three times over: no finger sends the same byte three times in a burst.
"""

import asyncio
import math
from collections.abc import Callable

_TIMES = 3
QUESTION = b"\xfe\x37" * _TIMES
_MODELS = range(0x01, 0x80)  # A line that floats gives 00, or a byte with its high bits set.
_KEYS = range(ord("A"), ord("Z") + 1)
_BURST_TIME = 0.05  # A USB bridge may split a burst by 16 ms. A held key repeats after 200 ms.


class Replies:
    def __init__(
        self, byte_time: float, on_key: Callable[[str], None], on_answer: Callable[[], None]
    ) -> None:
        self._on_key, self._on_answer = on_key, on_answer
        self._burst_time = _BURST_TIME + len(QUESTION) * byte_time
        self._model: int | None = None
        self._burst = bytearray()
        self._timer: asyncio.TimerHandle | None = None
        self._unanswered = 0
        self._answer_due_by = -math.inf
        self.may_ask = True  # Until a letter has come that may have been a part of an answer.

    def note_sent(self, command: bytes) -> None:
        if command == QUESTION:
            self._unanswered += 1
            self._answer_due_by = asyncio.get_running_loop().time() + 3 * self._burst_time

    def hear(self, data: bytes) -> None:
        self.stop()
        for byte in data:
            self._burst.append(byte)
            if self._may_answer(byte) and self._burst.count(byte) == _TIMES:
                self._take_answer(byte)
        if any(map(self._may_answer, self._burst)):
            self._timer = asyncio.get_running_loop().call_later(self._burst_time, self._end_burst)
        else:
            self._end_burst()

    def stop(self) -> None:
        if self._timer:
            self._timer.cancel()

    def _may_answer(self, byte: int) -> bool:
        return self._unanswered > 0 and byte in _MODELS and self._model in (None, byte)

    def _take_answer(self, model: int) -> None:
        """Among anything but keys it is noise or an echo, and believing it may wear a backpack."""
        rest = self._burst.replace(bytes([model]), b"")
        if all(byte in _KEYS for byte in rest):
            self._burst, self._model = rest, model
            self._unanswered, self._answer_due_by = self._unanswered - 1, -math.inf
            self._on_answer()

    def _end_burst(self) -> None:
        burst, self._burst = self._burst, bytearray()
        if burst and asyncio.get_running_loop().time() < self._answer_due_by:
            self.may_ask = False
            if self._unanswered == 1:  # The glass is still blank, so it is hardly a finger.
                return
        for byte in burst:
            if byte in _KEYS:
                self._on_key(chr(byte).lower())

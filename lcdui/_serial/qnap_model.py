"""An emulated QNAP front panel."""

from lcdui._compositor.shadow import SPACE
from lcdui._serial.model import Decoder, SerialModel, take
from lcdui._serial.qnap import KEYS


class QNAPModel(SerialModel):
    is_mute = False  # Whether it answers no question. Its keys still work.
    _held = 0

    def decode(self) -> Decoder:
        while True:
            if (yield) != 0x4D:
                continue
            command = yield
            if command == 0x0C:
                row, length = yield from take(2)
                codes = (yield from take(length))[: self.columns]
                if row < self.rows:
                    self.cells[row * self.columns : row * self.columns + len(codes)] = codes
            elif command == 0x0D:
                self.cells[:] = [SPACE] * len(self.cells)
            elif command == 0x5E:
                self.light = (float(bool((yield))),) * 3
            elif command in (0x00, 0x06) and self.is_mute:
                pass
            elif command == 0x00:
                self.answer(b"\x53\x01\x00\x7d")
            elif command == 0x06:
                self._report_keys()
            elif command not in (0x28, 0x29):  # They stop and start its clock.
                self.bench.complain(f"there is no command {command:#04x}")

    def key(self, name: str, down: bool) -> None:
        bit = 1 << KEYS.index(name)
        self._held = self._held | bit if down else self._held & ~bit
        self._report_keys()

    def _report_keys(self) -> None:
        self.answer(bytes([0x53, 0x05, 0x00, self._held]))

"""Controllers with I2C of their own: the RW1063, AiP31068, ST7032 and US2066.

A control byte says whether commands or data follow. These chips have no busy flag on I2C, so the
slower the chip is against the bus, the more bytes must go before each of its own.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

from lcdui._controller.instructions import Step
from lcdui._controller.panel import Panel
from lcdui._specs.light_chips import LIGHT_CHIPS
from lcdui._specs.native import AiP31068, NativeI2C
from lcdui._wiring.board import Board
from lcdui._wiring.i2c import I2CDevice, I2CLink, answering
from lcdui._wiring.link import BURST_TIME, Light

_DATA, _ONE_BYTE_ONLY = 0x40, 0x80  # The A0 and Co bits.
_STREAMED, _PAIRED, _MESSAGE_EACH = 1, 2, 3  # Bytes on the wire for each of the chip's.
_LIGHT_RESET_TIME = 0.0002


def encode(steps: Sequence[Step], spacing: int) -> list[bytearray]:
    """The messages of one transfer."""
    if spacing >= _MESSAGE_EACH:
        return [bytearray((_control(step), byte)) for step in steps for byte in step.payload]
    messages = [bytearray()]
    for number, step in enumerate(steps, 1):
        is_last = number == len(steps)
        # Nothing but a new message ends a stream, so a short step is cheaper as pairs.
        if spacing == _STREAMED and (is_last or len(step.payload) > 2):
            messages[-1] += bytes([_control(step)]) + step.payload
            if not is_last:
                messages.append(bytearray())
            continue
        for byte in step.payload:
            messages[-1].extend((_ONE_BYTE_ONLY | _control(step), byte))
        if is_last:
            messages[-1][-2] &= ~_ONE_BYTE_ONLY
    return messages


def cut(message: bytes, longest: int) -> tuple[bytes, bytes]:
    """Two messages for one, each with the control bytes that it needs."""
    end = longest - longest % 2
    for at in range(0, end, 2):
        if not message[at] & _ONE_BYTE_ONLY:  # A stream, which must be announced again.
            return message[:end], message[at : at + 1] + message[end:]
    last_pair = bytes([message[end - 2] & ~_ONE_BYTE_ONLY, message[end - 1]])
    return message[: end - 2] + last_pair, message[end:]


def _control(step: Step) -> int:
    return _DATA if step.is_data else 0


class ControlByteLink(I2CLink):
    cannot_read = "this controller is write-only on I2C"
    _answers_reads = False

    def __init__(self, spec: NativeI2C, panel: Panel, board: Board) -> None:
        super().__init__(spec, panel, board)
        self._light_chip = LIGHT_CHIPS.get(spec.board or "") if isinstance(spec, AiP31068) else None
        self.has_light = self.can_dim = self._light_chip is not None

    def open(self) -> None:
        super().open()
        self._spacing = math.ceil(self._chip.byte_time / self._shortest_byte)
        self.burst = max(1, int(BURST_TIME / (self._spacing * self._longest_byte)) - 3)
        self.bridge = 3 if self._spacing == _STREAMED else 1

    def send(self, steps: Sequence[Step]) -> None:
        start = 0
        for end, step in enumerate(steps, 1):
            if step.wait or end == len(steps):
                self._transfer(steps[start:end])
                start = end
            if step.wait:
                self._board.sleep(step.wait)

    def _transfer(self, steps: Sequence[Step]) -> None:
        if self._device.has_plain_i2c and self._spacing <= _MESSAGE_EACH:
            self._device.write_messages(encode(steps, self._spacing), cut)
            return
        for step in steps:
            if self._spacing == _STREAMED:
                self._device.write(step.payload, register=_control(step))
                continue
            for byte in step.payload:
                self._device.write_registers((_control(step), byte))
                if self._spacing > _MESSAGE_EACH:
                    self._board.sleep(self._chip.byte_time)

    def reset(self, *, in_use: bool) -> None:
        if not in_use:
            self._board.sleep(self._chip.clear_time)  # A dead program's last instruction.
        if chip := self._light_chip:
            if chip.reset and not in_use:
                with suppress(OSError):  # A chip may reset before it can acknowledge.
                    self._write_light(*chip.reset)
                self._board.sleep(_LIGHT_RESET_TIME)
            self._write_light(*chip.setup)
            self.set_light(self._light)

    def set_light(self, light: Light) -> None:
        super().set_light(light)
        if chip := self._light_chip:
            color = light.color if len(chip.channels) > 1 else (max(light.color),)
            values = (round(part * light.level) for part in color)
            self._write_light(*zip(chip.channels, values, strict=True), *chip.apply)

    def _write_light(self, *writes: tuple[int, int]) -> None:
        if self._bus and self._light_chip:
            I2CDevice(self._bus, self._light_chip.address).write_registers(*writes)

    def explain(self, error: OSError) -> str:
        bus, chip = self._bus, self._light_chip
        if bus and chip and answering(bus, self._addresses) and not answering(bus, [chip.address]):
            fitted = [name for name, each in LIGHT_CHIPS.items() if answering(bus, [each.address])]
            advice = f"did you mean board={fitted[0]}?" if fitted else "remove board="
            return f"the panel answers, but no backlight does at {chip.address:#04x}; {advice}"
        return super().explain(error)

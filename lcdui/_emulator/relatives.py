"""Controllers that read some instructions differently from an HD44780."""

from lcdui._emulator.controller import Complain, Controller


class RW1063(Controller):
    """As it is on I2C and SPI."""

    def _function_set(self, byte: int) -> None:
        if byte & 0x10:
            super()._function_set(byte)
        else:
            self.complain(f"function set {byte:#04x} has DL = 0 on a serial bus")


class ST7032(Controller):
    def power_on(self, now: float) -> None:
        super().power_on(now)
        self.extended = self.follower = False
        self.contrast = 0

    @property
    def shows_text(self) -> bool:
        return self.on and self.follower and self.contrast > 0

    def command(self, byte: int, now: float) -> None:
        group = byte >> 4
        if not self.extended or group not in (1, 4, 5, 6, 7):
            super().command(byte, now)
        elif group == 5:
            self.contrast = self.contrast & 0x0F | (byte & 0x03) << 4
        elif group == 6:
            self.follower = bool(byte & 0x08)
        elif group == 7:
            self.contrast = self.contrast & 0x30 | byte & 0x0F

    def _function_set(self, byte: int) -> None:
        super()._function_set(byte)
        self.extended = bool(byte & 0x01)


class US2066(Controller):
    _WITH_PARAMETER = (0x81, 0xD5, 0xD9, 0xDA, 0xDB, 0xDC, 0x23)

    def power_on(self, now: float) -> None:
        super().power_on(now)
        self.extended = self.oled_set = self.four_lines = False
        self.contrast, self.font_table = 0x7F, 0
        self._awaiting: int | None = None  # The instruction whose parameter comes next.

    @property
    def lines(self) -> list[range]:
        if self.four_lines and self.two_lines:
            return [range(start, start + 20) for start in range(0, 0x80, 0x20)]
        return super().lines

    def _data(self, byte: int) -> None:
        if self._awaiting == 0x72:
            self.font_table = byte >> 2 & 0x03
        if self._awaiting in (0x71, 0x72):
            self._awaiting = None
        else:
            super()._data(byte)

    def command(self, byte: int, now: float) -> None:
        awaiting, self._awaiting = self._awaiting, None
        if awaiting in self._WITH_PARAMETER:
            self.contrast = byte if awaiting == 0x81 else self.contrast
        elif self.extended and byte in (0x78, 0x79):
            self.oled_set = byte == 0x79
        elif self.oled_set:
            self._awaiting = byte if byte in self._WITH_PARAMETER else None
        elif not self.extended or byte & 0xE0 == 0x20 or byte == 0x01:
            super().command(byte, now)
        elif byte in (0x71, 0x72):
            self._awaiting = byte
        elif byte & 0xF8 == 0x08:
            self.four_lines = bool(byte & 0x01)

    def _function_set(self, byte: int) -> None:
        self.two_lines, self.extended = bool(byte & 0x08), bool(byte & 0x02)


class WS0010(Controller):
    line_length = 64

    def power_on(self, now: float) -> None:
        super().power_on(now)
        self.supply = self.graphics = False
        self.font_table = 0

    @property
    def shows_text(self) -> bool:
        return self.on and self.supply and not self.graphics

    def command(self, byte: int, now: float) -> None:
        if byte == 0x03:
            self.complain("Return Home must be 0x02")
        elif byte & 0xF3 == 0x13:
            self.graphics, self.supply = bool(byte & 0x08), bool(byte & 0x04)
        else:
            super().command(byte, now)
            if byte == 0x02:
                self.busy_until = now + self.times.command

    def _function_set(self, byte: int) -> None:
        super()._function_set(byte)
        self.font_table = byte & 0x03


_CLASSES = {"rw1063": RW1063, "st7032": ST7032, "us2066": US2066, "ws0010": WS0010}


def controller_for(chip: str, complain: Complain) -> Controller:
    return _CLASSES.get(chip, Controller)(chip, complain)

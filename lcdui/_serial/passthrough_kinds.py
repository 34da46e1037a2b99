"""The table of LCDd's serial connections, under the names of its `ConnectionType`."""

from dataclasses import dataclass
from typing import ClassVar

import anyio

from lcdui._serial.device import SerialDevice
from lcdui._serial.passthrough import Dialect, PassthroughDevice, PassthroughKind
from lcdui._serial.port import Port
from lcdui._specs.values import Flag, Seconds

_KEY_REPORT = 0xFE


@dataclass(frozen=True, kw_only=True)
class WithLight(PassthroughKind):
    """With `backlight` off, no command is ever sent to the light."""

    backlight: Flag = True

    def _switches_light(self) -> bool:
        return self.backlight


@dataclass(frozen=True, kw_only=True)
class LCDSerializer(PassthroughKind):
    """The LCD Serializer, a PIC between RS-232 and an HD44780."""

    kind = "lcdserializer"
    _model = "passthrough_model", "LCDSerializerModel"
    _dialect = Dialect(eight_bit=True)


@dataclass(frozen=True, kw_only=True)
class Pertelian(WithLight):
    """The Pertelian X2040, on USB."""

    kind = "pertelian"
    _model = "passthrough_model", "PertelianModel"
    _dialect = Dialect(eight_bit=True, light_on=b"\xfe\x03", light_off=b"\xfe\x02")


@dataclass(frozen=True, kw_only=True)
class PICanLCD(PassthroughKind):
    """An HD44780 behind a PIC-an-LCD chip."""

    kind = "picanlcd"
    _model = "passthrough_model", "PICanLCDModel"
    _dialect = Dialect(b"\x11", eight_bit=True, reserved=bytes(range(0x20)), data_prefix=b"\x12")


@dataclass(frozen=True, kw_only=True)
class VDRLCD(PassthroughKind):
    """The serial LCD adapter for VDR, the video recorder."""

    kind = "vdr-lcd"
    _model = "passthrough_model", "PassthroughModel"
    _dialect = Dialect()


@dataclass(frozen=True, kw_only=True)
class VDRWakeup(WithLight):
    """An HD44780 on a VDR-Wakeup module."""

    kind = "vdr-wakeup"
    _model = "passthrough_model", "VDRWakeupModel"
    _dialect = Dialect(
        b"\xc0",
        reserved=bytes(range(0xC0, 0xD0)),
        data_prefix=b"\xc5",  # For the first controller.
        light_on=b"\xc8",
        light_off=b"\xc9",
        sign_off=b"\xcf",
    )


@dataclass(frozen=True, kw_only=True)
class LosPanel(WithLight):
    """An Arduino that runs a sketch for LCDproc's los-panel. `boot` is how long it takes to."""

    kind = "los-panel"
    _model = "passthrough_model", "LosPanelModel"
    _dialect = Dialect(reserved=b"\xfe\xfd", light_on=b"\xfd\xff", light_off=b"\xfd\x00")
    # By column and row, as in the KeyMatrix_4_1 of LCDd.conf, whose example these follow.
    _usual_keys: ClassVar = {"4_1": "select", "4_2": "up", "4_3": "down", "4_4": "back"}
    _other_keys = tuple(f"{column}_{row}" for column in "1235" for row in "1234")

    boot: Seconds = 3.0

    def _device_on(self, port: Port) -> SerialDevice:
        return LosPanelDevice(self, port)


class LosPanelDevice(PassthroughDevice):
    spec: LosPanel
    _last_heard = 0

    async def start(self) -> None:
        await anyio.sleep(self.spec.boot)  # Opening the port has reset the Arduino.
        await super().start()

    def hear(self, data: bytes) -> None:
        for byte in data:
            if self._last_heard == _KEY_REPORT:
                # As in LCDd, the row is the lowest bit that is set, or the last if none is.
                row = next((row for row in (1, 2, 3) if byte & 1 << row - 1), 4)
                self.key(f"{(byte >> 4) + 1}_{row}")
            self._last_heard = byte

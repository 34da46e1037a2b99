"""One class for each way of wiring a panel."""

from dataclasses import asdict, dataclass, replace
from typing import Annotated, ClassVar

from lcdui._controller.modules import find_module, looks_like_part_number
from lcdui._controller.panel import Panel
from lcdui._errors import SpecError
from lcdui._specs import boards
from lcdui._specs.boards import Layout
from lcdui._specs.panel import DisplaySpec, ParallelChip
from lcdui._specs.spec import advise_kind, build, split
from lcdui._specs.values import (
    Address,
    Flag,
    OptionalFlag,
    OptionalPin,
    Pin,
    PortBit,
    one_of,
    whole,
)

Volts = Annotated[float, one_of(3.3, 5)]


@dataclass(frozen=True, kw_only=True)
class I2CDisplay(DisplaySpec):
    _factory_addresses: ClassVar[tuple[int, ...]]
    _jumper_addresses: ClassVar[tuple[int, ...]]

    bus: Annotated[int, whole(0, 255)] = 1
    address: Address = None
    clock: Annotated[int | None, whole(1_000, 1_700_000)] = None

    def _check(self) -> None:
        super()._check()
        if self.address is None or self.address in self._jumper_addresses:
            return
        # i2cdetect prints hexadecimal without its 0x, and vendors' samples double the address.
        for meant in (int(str(self.address), 16), self.address >> 1):
            if meant in self._jumper_addresses:
                raise SpecError(
                    f"a {self.kind} cannot have address {self.address} ({self.address:#04x}); "
                    f"did you mean address={meant:#04x}?"
                )

    def _addresses(self) -> tuple[int, ...]:
        return self._factory_addresses if self.address is None else (self.address,)

    def _bus_pins(self) -> list[tuple[str, int]]:
        return [("I2C SDA", 2), ("I2C SCL", 3)] if self.bus == 1 else []


@dataclass(frozen=True, kw_only=True)
class Backpack(I2CDisplay):
    """An 8-bit port expander. Pins that are named replace those of the board's layout."""

    controller: ParallelChip = None
    rs: PortBit = None
    rw: PortBit = None
    e: PortBit = None
    e2: PortBit = None
    d4: PortBit = None
    d5: PortBit = None
    d6: PortBit = None
    d7: PortBit = None
    backlight: PortBit = None
    backlight_low: OptionalFlag = None

    def _board_layout(self) -> Layout:
        return boards.ADAFRUIT_BACKPACK

    def _layout(self) -> Layout:
        pins = asdict(self._board_layout())
        low = pins.pop("backlight_low") and self.backlight is None
        named = {name: bit for name in pins if (bit := getattr(self, name)) is not None}
        for name in ("rw", "backlight"):
            if pins[name] in named.values():  # Its bit was given to something else.
                pins[name] = None
        pins |= {name: None if bit == "none" else bit for name, bit in named.items()}
        if self._panel().geometry.controllers > 1 and not {"e2", "rw"} & named.keys():
            pins["e2"], pins["rw"] = pins["rw"], None
        _check_port(pins)
        return Layout(
            **pins, backlight_low=low if self.backlight_low is None else self.backlight_low
        )

    def _has_second_enable(self) -> bool:
        return self._layout().e2 is not None

    def _check(self) -> None:
        super()._check()
        self._layout()


def _check_port(pins: dict[str, int | None]) -> None:
    users: dict[int, str] = {}
    for name, bit in pins.items():
        if bit is None and name not in ("rw", "e2", "backlight"):
            raise SpecError(f"{name}=none is not possible; give its bit, from 0 to 7")
        if bit in users:
            free = [other for other in range(8) if other not in pins.values()]
            advice = f"bit {free[0]} is free" if free else "set rw=none or backlight=none"
            raise SpecError(f"bit {bit} is used twice, by {users[bit]}= and {name}=; {advice}")
        if bit is not None:
            users[bit] = name


@dataclass(frozen=True, kw_only=True)
class PCF8574(Backpack):
    """The common I2C backpack."""

    kind = "pcf8574"
    _factory_addresses = (0x27, 0x3F)
    _jumper_addresses = (*range(0x20, 0x28), *range(0x38, 0x40))

    layout: Annotated[str, one_of(*boards.PCF8574_LAYOUTS)] = "common"

    def _board_layout(self) -> Layout:
        return boards.PCF8574_LAYOUTS[self.layout]


@dataclass(frozen=True, kw_only=True)
class MCP23008(Backpack):
    """Adafruit's I2C backpack."""

    kind = "mcp23008"
    _factory_addresses = (0x20,)
    _jumper_addresses = tuple(range(0x20, 0x28))


@dataclass(frozen=True, kw_only=True)
class MCP23017(I2CDisplay):
    """Adafruit's RGB plate. Its five buttons work an app unless `buttons` is off."""

    kind = "mcp23017"
    _factory_addresses = (0x20,)
    _jumper_addresses = tuple(range(0x20, 0x28))

    controller: ParallelChip = None
    buttons: Flag = True


@dataclass(frozen=True, kw_only=True)
class NativeI2C(I2CDisplay):
    """A controller that speaks I2C itself."""

    _interface = "i2c"

    def _chip_name(self) -> str:
        return self.kind


@dataclass(frozen=True, kw_only=True)
class RW1063(NativeI2C):
    """The controller of Midas and Winstar I2C modules."""

    kind = "rw1063"
    _factory_addresses = (0x3C,)
    _jumper_addresses = tuple(range(0x3C, 0x40))


@dataclass(frozen=True, kw_only=True)
class AiP31068(NativeI2C):
    """Grove, Waveshare and DFRobot modules. `board` says which backlight chip is fitted."""

    kind = "aip31068"
    _factory_addresses = _jumper_addresses = (0x3E,)

    board: Annotated[str | None, one_of(*boards.LIGHT_CHIPS)] = None


@dataclass(frozen=True, kw_only=True)
class ST7032(NativeI2C):
    """Chip-on-glass modules, whose contrast is set in software."""

    kind = "st7032"
    _factory_addresses = _jumper_addresses = (0x3E,)

    contrast: Annotated[int | None, whole(0, 63)] = None
    volts: Volts = 3.3

    def _panel(self) -> Panel:
        usual = 24 if self.volts == 5 else 40
        contrast = usual if self.contrast is None else self.contrast
        return replace(super()._panel(), contrast=contrast, five_volt=self.volts == 5)


@dataclass(frozen=True, kw_only=True)
class US2066(NativeI2C):
    """A character OLED on I2C."""

    kind = "us2066"
    _factory_addresses = (0x3C,)
    _jumper_addresses = (0x3C, 0x3D)
    _usual_rom = "basic"  # Its own ROMs have no table here.

    contrast: Annotated[int, whole(0, 255)] = 0x7F
    volts: Volts = 3.3
    segments: Annotated[str, one_of("alternate", "sequential")] = "alternate"

    def _panel(self) -> Panel:
        return replace(
            super()._panel(),
            contrast=self.contrast,
            five_volt=self.volts == 5,
            alternate_segments=self.segments == "alternate",
        )


@dataclass(frozen=True, kw_only=True)
class RW1063SPI(DisplaySpec):
    """An RW1063 on 4-line SPI, with its register select on a GPIO pin."""

    kind = "rw1063-spi"
    _interface = "spi"

    rs: Pin
    device: Annotated[int, whole(0, 1)] = 0  # gpiozero has only SPI0.

    def _chip_name(self) -> str:
        return "rw1063"

    def _bus_pins(self) -> list[tuple[str, int]]:
        select = 8 - self.device
        return [("SPI chip select", select), ("SPI MISO", 9), ("SPI MOSI", 10), ("SPI clock", 11)]


@dataclass(frozen=True, kw_only=True)
class GPIO(DisplaySpec):
    """A panel wired straight to the Pi's pins: 4-bit, or 8-bit with `d0` to `d3` as well."""

    kind = "gpio"

    controller: ParallelChip = None
    rs: Pin
    rw: OptionalPin = None
    e: Pin
    e2: OptionalPin = None
    d0: OptionalPin = None
    d1: OptionalPin = None
    d2: OptionalPin = None
    d3: OptionalPin = None
    d4: Pin
    d5: Pin
    d6: Pin
    d7: Pin
    levels_safe: Flag = False
    backlight: OptionalPin = None
    backlight_low: Flag = False

    def _check(self) -> None:
        if len(self._data_pins()) not in (4, 8):
            raise SpecError("8-bit wiring needs all of d0= to d3=; add the rest, or remove them")
        if self.rw is not None and not self.levels_safe:
            raise SpecError(
                "with rw= the panel drives the data pins, and 5 V there damages a Pi; tie R/W to "
                "ground and remove rw=, or add levels_safe if it runs at 3.3 V or is level-shifted"
            )
        super()._check()

    def _data_pins(self) -> list[int]:
        pins = (self.d0, self.d1, self.d2, self.d3, self.d4, self.d5, self.d6, self.d7)
        return [pin for pin in pins if pin is not None]

    def _bus_width(self) -> int:
        return len(self._data_pins())

    def _has_second_enable(self) -> bool:
        return self.e2 is not None


@dataclass(frozen=True, kw_only=True)
class WS0010(GPIO):
    """A character OLED on the Pi's pins. Behind a backpack, use `controller=ws0010`."""

    kind = "ws0010"

    def _chip_name(self) -> str:
        return self.controller or self.kind


_CLASSES = (PCF8574, MCP23008, MCP23017, GPIO, RW1063, RW1063SPI, AiP31068, ST7032, US2066, WS0010)
KINDS: dict[str, type[DisplaySpec]] = {kind.kind: kind for kind in _CLASSES}


def parse_display(spec: str | DisplaySpec) -> DisplaySpec:
    """Turn text such as `pcf8574,size=20x4` into its typed object."""
    if isinstance(spec, DisplaySpec):
        return spec
    if not isinstance(spec, str):
        raise SpecError(f"{spec!r} does not name a display; give text such as 'pcf8574,size=20x4'")
    kind, options = split(spec)
    if kind.lower() in KINDS:
        return build(KINDS[kind.lower()], options)
    if not looks_like_part_number(kind):
        raise SpecError(f"{kind!r} is not a kind of display; {advise_kind(kind, KINDS)}")
    interface = find_module(kind).interface
    if interface == "parallel":
        raise SpecError(
            f"{kind} is a parallel module, so name its wiring too: "
            f"pcf8574,module={kind} or gpio,module={kind},rs=…"
        )
    return build(RW1063 if interface == "i2c" else RW1063SPI, {"module": kind, **options})

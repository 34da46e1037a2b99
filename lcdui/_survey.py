"""Find out what is wired to a computer, and try it one part at a time."""

import errno
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager, closing
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from smbus2 import I2cFunc

from lcdui._driver.display import Display
from lcdui._errors import HardwareError, SpecError, describe
from lcdui._input.evdev import list_devices
from lcdui._input.events import Event, Touch
from lcdui._input.sources import open_input
from lcdui._launch import Hardware, display_on
from lcdui._serial.charlcd import CharLCD
from lcdui._serial.listing import SerialPort, list_ports
from lcdui._specs.backpacks import PCF8574
from lcdui._specs.displays import KINDS, parse_display
from lcdui._specs.i2c import I2CDisplay
from lcdui._specs.inputs import InputSpec, parse_input
from lcdui._specs.panel import DisplaySpec
from lcdui._wiring import kernel_lcd
from lcdui._wiring.board import Board
from lcdui._wiring.factories import factory_is_chosen
from lcdui._wiring.gpiochips import find_chip
from lcdui._wiring.i2c import LIKELY_ADDRESSES, STUCK, Diagnosed, check_sda, explain_bus, probe
from lcdui._wiring.pcf8574 import PCF8574Link

if TYPE_CHECKING:
    from lcdui._emulator.emulator import Emulator


class Survey:
    """Looks at this computer's hardware, or at an emulator's. A fault is a `HardwareError`."""

    def __init__(self, emulator: "Emulator | None" = None) -> None:
        self._emulator = emulator
        self._board = emulator._board if emulator else Board()

    def scan_i2c(self, bus: int = 1) -> dict[int, list[DisplaySpec]]:
        """The panels that could be at each address that answers, likeliest first.

        Only addresses that a panel can have are tried, and no device is given a byte. An address
        that a kernel driver owns has an empty list, or a `CharLCD` if it is the LCD driver.
        """
        try:
            port = self._board.open_i2c(bus)
        except OSError as error:
            raise HardwareError(explain_bus(bus, error)) from error
        found: dict[int, list[DisplaySpec]] = {}
        with closing(port):
            for address in LIKELY_ADDRESSES:
                try:
                    if probe(port, address, may_read=True):
                        found[address] = _displays_at(bus, address)
                except OSError as error:
                    if error.errno == errno.EBUSY:
                        is_the_lcds = kernel_lcd.has_address(bus, address)
                        found[address] = [*_kernel_panels()] if is_the_lcds else []
                    elif error.errno in STUCK:
                        raise HardwareError(
                            f"I2C bus {bus} is stuck ({describe(error)}); "
                            "check SDA and SCL for a short or an unpowered chip"
                        ) from error
            if len(found) == len(LIKELY_ADDRESSES):
                try:
                    check_sda(port, bus)
                except Diagnosed as error:
                    raise HardwareError(str(error)) from error
            if not found and not port.funcs & I2cFunc.SMBUS_QUICK:
                raise HardwareError(
                    f"nothing answers a read on I2C bus {bus}, whose adapter cannot look for a "
                    "write-only panel; check the wires, or name the panel and its address="
                )
        return found

    def read_layout(self, spec: PCF8574) -> PCF8574:
        """The spec with the layout that `layout=auto` finds. This writes to the device."""
        link = PCF8574Link(replace(spec, layout="auto"), spec._panel(), self._board)
        with closing(link):
            try:
                link.open()
            except OSError as error:
                raise HardwareError(link.explain(error)) from error
        return (
            spec if link.spec._layout() == spec._layout() and spec.layout != "auto" else link.spec
        )

    def gpio_chip(self, chip: int | str | None = None) -> str | None:
        """The device through which lcdui reaches a `chip=`, or else a Pi's header, with its label.

        None where it goes through gpiozero instead, because a pin factory was chosen.
        """

        if self._emulator or (chip is None and factory_is_chosen()):
            return None
        return str(find_chip(chip))

    def pin_factory(self) -> Any:
        """gpiozero's pin factory. If it has none yet, lgpio is led to the header's chip."""
        return self._board.pin_factory()

    def pin_factory_name(self) -> str:
        """The class with which gpiozero reaches the pins, such as "LGPIOFactory"."""
        return "MockFactory" if self._emulator else type(self.pin_factory()).__name__

    def input_devices(self) -> dict[str, str]:
        """The name of each evdev device, by its path."""
        return {} if self._emulator else list_devices()

    def serial_ports(self) -> list[SerialPort]:
        """The USB serial ports that may lead to a panel, and LCD2USB boards. None is opened."""
        return [] if self._emulator else list_ports()

    def kernel_panel(self) -> CharLCD | None:
        """The panel that the kernel's own driver has, however it is wired."""
        is_there = not self._emulator and kernel_lcd.folder().exists()
        return next(iter(_kernel_panels()), None) if is_there else None

    @asynccontextmanager
    async def open_display(self, spec: str | DisplaySpec) -> AsyncIterator[Display]:
        """Drive whatever is there as `spec`, be that right or wrong."""
        hardware = Hardware(
            display=parse_display(spec),
            inputs=[],
            emulator=self._emulator,
            emulated_inputs=False,
            in_terminal=False,
        )
        async with display_on(hardware) as display:
            yield display

    def open_input(
        self, spec: str | InputSpec, on_event: Callable[[Event], object]
    ) -> AbstractAsyncContextManager[None]:
        """Call `on_event` with what the device sends during the block. It needs no display."""

        def post(event: Event, when: float) -> None:
            if not isinstance(event, Touch):
                on_event(event)

        return open_input(parse_input(spec), self._board, post)


def _displays_at(bus: int, address: int) -> list[DisplaySpec]:
    kinds = [
        kind
        for kind in KINDS.values()
        if issubclass(kind, I2CDisplay) and address in kind._jumper_addresses
    ]
    kinds.sort(key=lambda kind: address not in kind._factory_addresses)
    return [replace(kind(), bus=bus, address=address) for kind in kinds]


def _kernel_panels() -> list[CharLCD]:
    try:
        return [CharLCD()]
    except SpecError:  # The device tree gives it a size that the kernel cannot drive.
        return []

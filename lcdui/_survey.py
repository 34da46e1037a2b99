"""Find out what is wired to a computer, and try it one part at a time."""

import errno
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager, closing
from typing import TYPE_CHECKING

from lcdui._driver.display import Display
from lcdui._errors import HardwareError, describe
from lcdui._input.evdev import list_devices
from lcdui._input.events import Event
from lcdui._input.sources import open_input
from lcdui._launch import Hardware, display_on
from lcdui._specs.displays import KINDS, I2CDisplay, parse_display
from lcdui._specs.inputs import InputSpec, parse_input
from lcdui._specs.panel import DisplaySpec
from lcdui._wiring.board import Board
from lcdui._wiring.i2c import LIKELY_ADDRESSES, explain_bus, probe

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
        that a kernel driver owns has an empty list.
        """
        try:
            port = self._board.open_i2c(bus)
        except OSError as error:
            raise HardwareError(explain_bus(bus, error)) from error
        found: dict[int, list[DisplaySpec]] = {}
        with closing(port):
            for address in LIKELY_ADDRESSES:
                try:
                    if not probe(port, address):
                        raise HardwareError(
                            f"the adapter of I2C bus {bus} cannot look for a device without "
                            "sending it data; name the panel and its address= yourself"
                        )
                    found[address] = _displays_at(bus, address)
                except OSError as error:
                    if error.errno == errno.EBUSY:
                        found[address] = []
                    elif error.errno == errno.ETIMEDOUT:
                        raise HardwareError(
                            f"I2C bus {bus} is stuck ({describe(error)}); "
                            "check SDA and SCL for a short or an unpowered chip"
                        ) from error
        return found

    def pin_factory_name(self) -> str:
        """The class with which gpiozero reaches the pins, such as "LGPIOFactory"."""
        return "MockFactory" if self._emulator else type(self._board.pin_factory()).__name__

    def input_devices(self) -> dict[str, str]:
        """The name of each evdev device, by its path."""
        return {} if self._emulator else list_devices()

    @asynccontextmanager
    async def open_display(self, spec: str | DisplaySpec) -> AsyncIterator[Display]:
        """Drive whatever is there as `spec`, be that right or wrong."""
        hardware = Hardware(
            display=parse_display(spec),
            inputs=[],
            emulator=self._emulator,
            emulated_inputs=False,
            in_terminal=False,
            web=None,
        )
        async with display_on(hardware) as display:
            yield display

    def open_input(
        self, spec: str | InputSpec, on_event: Callable[[Event], object]
    ) -> AbstractAsyncContextManager[None]:
        """Call `on_event` with what the device sends during the block. It needs no display."""

        def post(event: Event, when: float) -> None:
            on_event(event)

        return open_input(parse_input(spec), self._board, post)


def _displays_at(bus: int, address: int) -> list[DisplaySpec]:
    kinds = [
        kind
        for kind in KINDS.values()
        if issubclass(kind, I2CDisplay) and address in kind._jumper_addresses
    ]
    kinds.sort(key=lambda kind: address not in kind._factory_addresses)
    return [kind(bus=bus, address=address) for kind in kinds]

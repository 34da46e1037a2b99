"""The controller's own instruction set, for programs that need what frames cannot say."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple, TypeVar

from lcdui._controller import instructions
from lcdui._controller.instructions import Step, commands, data, in_bursts
from lcdui._driver.driver import Driver
from lcdui._errors import HardwareError, describe
from lcdui._wiring.link import Link

T = TypeVar("T")


class Status(NamedTuple):
    busy: bool
    address: int


class Controller:
    """Made by `Display.controller()`. Each call returns once the chip has had its time."""

    def __init__(self, driver: Driver, link: Link, number: int) -> None:
        self._link = link
        self._driver: Driver | None = driver
        self._chip = driver.backend.panel.chip
        self._number = number

    async def clear(self) -> None:
        await self.command(instructions.CLEAR)

    async def home(self) -> None:
        await self.command(instructions.HOME)

    async def entry_mode(self, *, increment: bool = True, shift: bool = False) -> None:
        await self.command(instructions.entry_mode(increment=increment, shift=shift))

    async def display_control(
        self, *, on: bool = True, cursor: bool = False, blink: bool = False
    ) -> None:
        await self.command(instructions.display_control(on=on, cursor=cursor, blink=blink))

    async def shift_cursor(self, cells: int) -> None:
        """Move the cursor right, or left if `cells` is negative."""
        await self._send(
            commands(*[instructions.shift(display=False, right=cells > 0)] * abs(cells))
        )

    async def shift_display(self, cells: int) -> None:
        """Move the text of every line right, or left if `cells` is negative."""
        await self._send(
            commands(*[instructions.shift(display=True, right=cells > 0)] * abs(cells))
        )

    async def set_ddram_address(self, address: int) -> None:
        await self.command(instructions.SET_DDRAM_ADDRESS | _within(address, 0x7F, "DDRAM address"))

    async def set_cgram_address(self, address: int) -> None:
        await self.command(instructions.SET_CGRAM_ADDRESS | _within(address, 0x3F, "CGRAM address"))

    async def command(self, code: int) -> None:
        """Any instruction, by its code."""
        waits = {1: self._chip.clear_time, 2: self._chip.home_time, 3: self._chip.home_time}
        await self._send(commands(_within(code, 0xFF, "command"), wait=waits.get(code, 0.0)))

    async def write(self, codes: Iterable[int]) -> None:
        """Write bytes to whichever RAM was last addressed."""
        if isinstance(codes, str | int):
            raise TypeError("write takes ROM codes, such as b'Hi'; for text, use Display.show")
        await self._send(data(codes))

    async def read(self, count: int = 1) -> bytes:
        """Read RAM. Set an address first, or the first byte is not valid."""
        return bytes([await self._read(is_data=True) for _ in range(count)])

    async def status(self) -> Status:
        """The busy flag and the address counter."""
        byte = await self._read(is_data=False)
        return Status(bool(byte & 0x80), byte & 0x7F)

    async def _read(self, *, is_data: bool) -> int:
        return await self._use(partial(self._link.read, is_data=is_data, controller=self._number))

    async def _send(self, step: Step) -> None:
        self._lent()
        link = self._link
        if step.payload:
            for burst in in_bursts([step._replace(controllers=1 << self._number)], link.burst):
                await self._use(partial(link.send, burst))

    async def _use(self, function: Callable[[], T]) -> T:
        try:
            return await self._lent().board.call(function)
        except OSError as error:
            raise HardwareError(
                f"the panel did not take an instruction ({describe(error)}); "
                "leave the controller() block, and it will be repainted"
            ) from error

    def _lent(self) -> Driver:
        if self._driver is None:
            raise HardwareError("this controller was given back; use it inside its `async with`")
        if not self._driver.connected:
            raise HardwareError("the panel is away; wait until the display is `connected`")
        return self._driver


def _within(value: int, highest: int, what: str) -> int:
    if not 0 <= value <= highest:
        raise ValueError(f"a {what} is from 0 to {highest:#04x}, not {value!r}")
    return value

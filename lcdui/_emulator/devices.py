"""Emulated panels of the kinds that have a `DisplayDevice`."""

from abc import ABC, abstractmethod
from dataclasses import replace
from random import Random

import anyio

from lcdui._compositor.glass import Glass
from lcdui._compositor.shadow import CGRAM_SIZE, SPACE
from lcdui._emulator.bench import NO_ACKNOWLEDGE, Bench, os_error
from lcdui._specs.devices import DisplayDevice, DisplayKind


class Model(ABC):
    """The panel's side of a device. Its methods are called with the bench's lock held."""

    def __init__(self, spec: DisplayKind, bench: Bench) -> None:
        self.spec, self.bench, self.panel = spec, bench, spec._panel()

    @abstractmethod
    def device(self) -> DisplayDevice:
        """A device, not yet open, that is wired to this model."""

    @abstractmethod
    def glass(self) -> Glass: ...

    @abstractmethod
    def power_on(self) -> None: ...

    def unplug(self) -> None:  # noqa: B027
        """Tell whatever has it open."""

    async def push(self, role: str, seconds: float) -> bool:
        """Hold down its own key for this role, and say whether it has one. It takes the lock."""
        return False

    @abstractmethod
    def noise(self, where: str | None, pick: Random) -> None: ...

    def blank(self) -> Glass:
        codes = (SPACE,) * len(self.panel.geometry.places)
        return Glass(codes, bytes(CGRAM_SIZE), None, (0.0, 0.0, 0.0), self.panel)


class Mirror(Model, DisplayDevice):
    """For a kind whose bytes we do not know. It shows what the real device would be asked to."""

    def device(self) -> DisplayDevice:
        return self

    def glass(self) -> Glass:
        return self._glass

    def power_on(self) -> None:
        self._glass = self.blank()

    def noise(self, where: str | None, pick: Random) -> None:
        codes = list(self._glass.codes)
        codes[pick.randrange(len(codes))] = pick.randrange(0x21, 0x7B)
        self._glass = replace(self._glass, codes=tuple(codes))

    async def open(self) -> None:
        if not self.bench.plugged_in:
            raise os_error(NO_ACKNOWLEDGE)

    async def show(self, glass: Glass) -> None:
        await self.open()
        rows = sum(old != new for old, new in zip(self._glass.rows, glass.rows, strict=True))
        await anyio.sleep(rows * self.panel.row_time)
        self.bench.carry_byte(rows * self.panel.row_time)
        self._glass = glass

    async def refresh(self) -> None:
        """Unlike the plain one, it needs no thread, which a virtual clock would wait for."""

    async def close(self) -> None:
        """There is nothing to let go of."""

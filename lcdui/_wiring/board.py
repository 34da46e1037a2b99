"""The computer that a panel is wired to: its buses, its pins and its clock.

This is the one seam between lcdui and the operating system. The emulator replaces it whole.
"""

import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from lcdui._concurrency import run_in_thread
from lcdui._errors import HardwareError, describe, install_command
from lcdui._text.glyph import Cell

if TYPE_CHECKING:
    from smbus2 import SMBus

T = TypeVar("T")

# Blocking work that yields wherever the bus is idle and no byte is half sent.
Job = Iterator[None]

_NO_PIN_FACTORY = (
    f"gpiozero found no working pin factory; on a Pi, install one with {install_command('pi')}, "
    "and elsewhere add --simulate"
)


class Board:
    is_emulated = False

    def __init__(self) -> None:
        # A task can be torn from its thread, so the next job must also wait for that thread.
        self._working = threading.Lock()

    def open_i2c(self, bus: int) -> "SMBus":
        import smbus2

        return smbus2.SMBus(bus)

    def i2c_clock(self, bus: int) -> int | None:
        """The bus speed in Hz that the device tree asks for, if it says."""
        path = Path(f"/sys/bus/i2c/devices/i2c-{bus}/of_node/clock-frequency")
        try:
            return int.from_bytes(path.read_bytes()[:4], "big") or None
        except OSError:
            return None

    def pin_factory(self) -> Any:
        from gpiozero import Device, PinFactoryFallback

        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", PinFactoryFallback)
                Device.ensure_pin_factory()
        except Exception as error:
            raise HardwareError(_NO_PIN_FACTORY) from error
        return Device.pin_factory

    def now(self) -> float:
        return time.perf_counter()

    def sleep(self, seconds: float) -> None:
        time.sleep(seconds)

    def note(self, cells: Sequence[Cell]) -> None:
        """A frame is on its way. An emulator learns from it what the custom glyphs are called."""

    async def run(self, job: Job) -> None:
        """Do a job off the event loop. Cancellation waits for it."""
        await run_in_thread(lambda: self._finish(job))

    async def call(self, function: Callable[[], T]) -> T:
        results: list[T] = []

        def job() -> Job:
            results.append(function())
            yield

        await self.run(job())
        return results[0]

    def _finish(self, job: Job) -> None:
        with self._working:
            for _ in job:
                pass


@contextmanager
def as_os_errors() -> Iterator[None]:
    """A pin that fails is a lost panel, whatever class its pin factory has for that."""
    try:
        yield
    except OSError:
        raise
    except Exception as error:
        raise OSError(describe(error)) from error


@contextmanager
def claiming_pins(what: object) -> Iterator[None]:
    """Explain a failure to get pins. Each pin factory has error classes of its own."""
    try:
        yield
    except HardwareError:
        raise
    except Exception as error:
        raise HardwareError(
            f"cannot use the pins of {what}: {describe(error)}; check that no other program has "
            "them, that this user is in the gpio group, and that `lcdui[pi]` is installed"
        ) from error

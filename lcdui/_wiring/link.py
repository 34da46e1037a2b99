"""What the driver asks of a wiring."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from lcdui._controller.instructions import Step
from lcdui._controller.panel import Panel
from lcdui._errors import HardwareError, describe
from lcdui._wiring.board import Board
from lcdui._wiring.nodes import Node

Color = tuple[int, int, int]
WHITE = (255, 255, 255)
# Input waits for the burst under way, and sensors for the bus, so bursts are short.
BURST_TIME = 0.0042


class Light(NamedTuple):
    level: float = 1.0
    color: Color = WHITE
    leds: int | None = None  # A bit for each of those beside the glass. None leaves them alone.

    @property
    def rgb(self) -> tuple[float, float, float]:
        red, green, blue = (part / 255 * self.level for part in self.color)
        return red, green, blue


UNLIT = Light(0.0)


class LostStep(OSError):
    """The bus works, but what the controller holds can no longer be trusted."""


class Link(ABC):
    burst: int  # The controller bytes that take about BURST_TIME.
    bridge = 1  # Rewriting up to this many cells is cheaper than setting the address.
    has_light = can_dim = False
    cannot_read: str | None = "this wiring is write-only"
    node: Node | None = None  # A device whose driver cannot let go of it while it is open.

    def __init__(self, panel: Panel, board: Board) -> None:
        self._chip = panel.chip
        self._controllers = panel.geometry.controllers
        self._board = board
        self._light = UNLIT

    @abstractmethod
    def open(self) -> None:
        """Claim the bus or pins, or raise OSError. Called again after each failure."""

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def send(self, steps: Sequence[Step]) -> None:
        """Send steps, leaving each byte its execution time, even across calls."""

    def reset(self, *, in_use: bool) -> None:  # noqa: B027
        """Put whatever lies between bus and controller into a known state, light included."""

    def set_light(self, light: Light) -> None:
        self._light = light

    def read(self, *, is_data: bool, controller: int) -> int:
        raise HardwareError(f"cannot read from the panel: {self.cannot_read}")

    def read_after(self, step: Step, controller: int) -> int:
        """Send a step, and read a byte of RAM."""
        self.send([step])
        return self.read(is_data=True, controller=controller)

    def pressed(self) -> set[str]:
        """The board's own buttons that are down."""
        return set()

    def explain(self, error: OSError) -> str:
        """The cause of a failed start, and the next step."""
        return f"cannot reach the panel: {describe(error)}; check its wiring"

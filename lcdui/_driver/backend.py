"""What the driver asks of a family of panels. A method that uses the bus may raise OSError."""

import math
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable
from typing import Any, Protocol

from lcdui._compositor.compositor import Compositor
from lcdui._compositor.frame import Frame
from lcdui._controller.panel import Panel
from lcdui._text.charset import charset_for
from lcdui._wiring.link import Light

# A key of the panel's own went down (True) or up (False), or was tapped (None).
OnKey = Callable[[str, bool | None], None]


class Owner(Protocol):
    """The driver, as a backend's own task sees it."""

    def poll(self, read: Callable[[], Any]) -> Awaitable[Any]: ...

    def lose(self, error: OSError) -> None: ...


class Backend(ABC):
    can_dim = False
    has_cursor = True
    longest_retry = 2.0  # Seconds between tries, while the panel is away.

    def __init__(self, panel: Panel) -> None:
        self.panel = panel  # What it can do. Any thread may replace it, to change the contrast.
        self.charset = charset_for(panel.rom)
        self.compositor = Compositor(panel.geometry, self.charset, panel.slots, panel.fixed_glyphs)
        self.on_key: OnKey | None = None

    @property
    def dimmed(self) -> float:
        """The brightness that saves the light and keeps the text. An OLED's text is its light."""
        return 0.2 if self.can_dim or self.panel.chip.is_oled else 0.0

    def display_on(self, light: Light) -> bool:
        """An OLED has no backlight to put out, so its display goes off instead."""
        return light.level > 0 or not self.panel.chip.is_oled

    @abstractmethod
    async def connect(self) -> None:
        """Bring the panel into a known state, at the start and after each failure."""

    async def resync(self) -> None:
        """The same, for a panel that still answers but has raised LostStep."""
        await self.connect()

    @abstractmethod
    async def show(
        self, frame: Frame, light: Light, *, urgent: bool, input_waits: Callable[[], bool]
    ) -> None:
        """Put a frame on the glass. It may stop once `input_waits`, to be asked again."""

    @property
    def upkeep_due(self) -> float:
        return math.inf

    async def upkeep(self, now: float, *, urgent: bool, behind: bool) -> bool:
        """Check or refresh the panel, if that is due. Returns whether it needs the frame again."""
        return False

    async def attend(self, owner: Owner) -> None:  # noqa: B027
        """Runs beside the driver, to hear keys and to notice an unplugging."""

    @abstractmethod
    async def explain(self, error: OSError) -> str:
        """The cause of a failed start, and the next step."""

    @abstractmethod
    async def close(self) -> None: ...

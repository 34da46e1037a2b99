"""Panels that are not an HD44780 on a bus of ours: serial ones, and those of other packages."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self

import anyio

from lcdui._compositor.glass import Glass
from lcdui._controller.chips import Chip
from lcdui._controller.geometry import plain_geometry
from lcdui._controller.modules import Module
from lcdui._controller.panel import Panel
from lcdui._errors import SpecError
from lcdui._specs.panel import DisplaySpec
from lcdui._text.rom import load_rom

_MOST_SLOTS = 8
_LIGHTS = ("none", "switched", "dimmed", "oled")


class Abilities(NamedTuple):
    """What a panel can do. A spec's `size=` and `rom=` replace these two."""

    size: tuple[int, int]
    rom: str = "basic"
    glyphs: int = 8  # How many can be redefined at will, from 0 to 8.
    fixed_glyphs: str = ""  # Or else up to 8 characters whose glyphs are loaded once, in order.
    light: Literal["none", "switched", "dimmed", "oled"] = "switched"
    cursor: bool = False  # Whether it can show one.
    keys: tuple[str, ...] = ()  # Of up, down, select and back, and any other names.
    row_time: float = 0.0  # Seconds to send one row. Animation slows to suit.
    unsendable: bytes = b""  # Codes of the ROM that its protocol cannot carry.


class DisplayDevice:
    """One open panel. `open`, `show`, `refresh` and `close` are never called two at a time.

    Each may be `async`, and otherwise runs in a thread. One that raises means that the panel is
    away: it is closed, and opened again until it is back.
    """

    input_waits: Callable[[], bool] = staticmethod(lambda: False)
    """Whether `show` may stop short, to be called again with the answer to some input."""

    on_key: Callable[[str, bool | None], None] = staticmethod(lambda name, down: None)
    """Call it on the loop as a key goes down (True) or up (False), or with None for a tap."""

    def open(self) -> Awaitable[None] | None:
        """Reach the panel. What it holds is unknown."""
        return None

    def show(self, glass: Glass) -> Awaitable[None] | None:
        """Make the panel look like `glass`, and return once it does."""
        raise NotImplementedError

    def refresh(self) -> Awaitable[None] | None:
        """Called every `refresh=` seconds, before `show`: forget what the panel should hold."""
        return None

    async def listen(self) -> None:
        """Runs while it is open, to read keys. It raises if the panel goes."""
        await anyio.sleep_forever()

    def close(self) -> Awaitable[None] | None:
        """Let go of it, even if `open` failed. What it shows should stay."""
        return None

    def _take_over(self, earlier: Self) -> None:
        """Keep what must outlast a lost connection, from the device that had it."""

    def _saves_light(self) -> bool:
        """Whether each change to the light wears an EEPROM."""
        return False


@dataclass(frozen=True, kw_only=True)
class DisplayKind(DisplaySpec):
    """Subclass it as a frozen dataclass, with a `kind`, and a field for each option."""

    _not_options = ("module", "offsets", "linear", "font")

    def abilities(self) -> Abilities:
        """It must touch no hardware."""
        raise NotImplementedError

    def device(self) -> DisplayDevice:
        """A new device, not yet open. It is never asked for in a simulation."""
        raise NotImplementedError

    def _emulated(self, bench: Any) -> Any:
        """A model that decodes its bytes, if there is one. Without, the emulator takes frames."""
        return None

    def _key_map(self) -> dict[str, str]:
        return {name: name for name in self.abilities().keys}

    def _panel(self) -> Panel:
        can = self.abilities()
        slots = len(can.fixed_glyphs) or can.glyphs
        if not 0 <= slots <= _MOST_SLOTS or can.light not in _LIGHTS:
            raise SpecError(f"{self.kind} must have 0 to 8 glyphs, and a light among {_LIGHTS}")
        is_oled = can.light == "oled"
        usual = Module(response=0.0, look="oled") if is_oled else Module()
        return Panel(
            chip=Chip(self.kind, byte_time=0.0, is_oled=is_oled),
            geometry=plain_geometry(self.size or can.size),
            rom=load_rom(self.rom or can.rom).without(can.unsendable),
            response=usual.response if self.response is None else self.response,
            look=usual.look,
            bus_width=None,
            slots=0 if can.fixed_glyphs else slots,
            fixed_glyphs=can.fixed_glyphs,
            row_time=can.row_time,
        )

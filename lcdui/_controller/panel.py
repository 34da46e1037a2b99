"""One panel, apart from its wiring, and the instructions that bring it into a known state."""

from dataclasses import dataclass

from lcdui._controller import instructions
from lcdui._controller.chips import MS, US, Chip, Setup
from lcdui._controller.geometry import Geometry
from lcdui._controller.instructions import Step, commands
from lcdui._text.rom import Rom

_FASTEST_PACE = 0.15
# A dot must finish fading before the next step lights its neighbour, or the text smears.
_PACE_PER_RESPONSE = 1.5


@dataclass(frozen=True)
class Panel:
    chip: Chip
    geometry: Geometry
    rom: Rom
    response: float  # Seconds that the liquid crystal takes to turn.
    look: str  # The name of its colours, for simulators.
    bus_width: int | None  # 4 or 8 on a parallel bus; None on I2C and SPI.
    font_table: int = 0  # Function-set bits that choose a WS0010's ROM.
    contrast: int = 0
    five_volt: bool = False
    alternate_segments: bool = True

    @property
    def pace(self) -> float:
        """Seconds between the steps of an animation."""
        return max(_FASTEST_PACE, _PACE_PER_RESPONSE * self.response)

    @property
    def function(self) -> int:
        # Serial controllers need DL = 1, except the US2066, whose bit 4 has no use.
        eight_bit = self.bus_width != 4 and self.chip.name != "us2066"
        return self.font_table | instructions.function_set(
            eight_bit=eight_bit,
            two_lines=self.geometry.two_lines,
            tall_font=self.geometry.tall_font,
        )

    def start_up(self) -> list[Step]:
        """Initialisation by instruction: from any state to a blank screen that is on."""
        return [
            *self._interface(),
            commands(instructions.display_control(on=False), wait=100 * US),
            *self._own_setup(cold=True),
            commands(instructions.CLEAR, wait=self.chip.clear_time),
            commands(instructions.HOME, wait=self.chip.home_time),  # A WS0010's Clear omits it.
            commands(instructions.entry_mode(), wait=100 * US),
            commands(instructions.display_control(), wait=self.chip.on_time),
        ]

    def resync(self) -> list[Step]:
        """Restore bus phase and modes, from any state, with nothing to see on a healthy panel."""
        return [
            *self._interface(),
            *self._own_setup(cold=False),
            commands(instructions.entry_mode()),
            commands(instructions.HOME, wait=self.chip.home_time),  # Undoes any display shift.
        ]

    def _own_setup(self, *, cold: bool) -> list[Step]:
        rows, segments = self.geometry.rows, self.alternate_segments
        setup = Setup(self.function, rows, self.contrast, self.five_volt, segments, cold)
        return self.chip.own_setup(setup)

    def _interface(self) -> list[Step]:
        """Force the bus width and nibble phase, then set the function."""
        function = commands(self.function, wait=100 * US)
        if self.bus_width is None:
            return [function]
        if self.chip.name == "ws0010" and self.bus_width == 4:
            # The first pulse may complete any instruction but Clear, which is the only slow one.
            pulses = [(0x00, 0.0)] * 5 + [(0x20, 0.0)]
        else:
            # The first pulse may complete a stray Return Home, so it takes the long wait. The
            # second selects one-line mode on a healthy 4-bit panel, so the rest follow closely.
            wake = 0x30 if self.bus_width == 4 else self.function
            pulses = [(wake, 4.5 * MS), (wake, 150 * US), (wake, 0.0)]
            if self.bus_width == 4:
                pulses.append((0x20, 0.0))
        return [*(Step(bytes([code]), wait=wait, resync=True) for code, wait in pulses), function]

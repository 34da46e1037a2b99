"""gpiozero's mock pins, wired to an emulated panel."""

from collections.abc import Callable, Sequence
from typing import Any

from gpiozero.pins.mock import MockFactory, MockPWMPin

from lcdui._emulator.bench import Bench
from lcdui._emulator.controller import Controller
from lcdui._emulator.parallel import ParallelBus
from lcdui._specs.pinned import GPIO, RW1063SPI
from lcdui._specs.values import HEADER_LABELS

_PIN_CALL = 1e-6  # Quicker than any Pi, which is the harder case.


class WiredPin(MockPWMPin):  # type: ignore[misc]
    """A mock pin that something else can listen to, or drive."""

    on_write: Callable[[], None] | None = None  # Before the level changes. It may fail.
    on_change: Callable[[], None] | None = None
    sense: Callable[[], bool | None] | None = None

    @property
    def level(self) -> float:
        return float(self._state)

    def _set_state(self, value: float) -> None:
        if self.on_write:
            self.on_write()
        super()._set_state(value)

    def _get_state(self) -> float:
        sensed = self.sense() if self.sense and self.function == "input" else None
        return self.level if sensed is None else sensed

    def _change_state(self, value: float) -> bool:
        changed: bool = super()._change_state(value)
        del self.states[:-1]  # The mock keeps every level for ever.
        if changed and self.on_change:
            self.on_change()
        return changed


class WiredFactory(MockFactory):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(pin_class=WiredPin)
        self.spi_port: SPIPort | None = None
        self._chips: dict[int | str, WiredFactory] = {}

    def on_chip(self, chip: int | str | None) -> "WiredFactory":
        """The pins of a spec's `chip=`."""
        if chip is None or chip in HEADER_LABELS:
            return self
        if chip not in self._chips:
            self._chips[chip] = _OtherChip()
        return self._chips[chip]

    def spi(self, **where: int) -> Any:
        return self.spi_port or super().spi(**where)


class _OtherChip(WiredFactory):
    """It has whichever lines are asked for, and none of a Pi's fixed pull-ups."""

    def pin(self, name: int) -> Any:
        plain = next(self.board_info.find_pin(17))[1]
        info = plain._replace(number=name, name=f"GPIO{name}", names=frozenset([name]))
        if info not in self.pins:
            self.pins[info] = WiredPin(self, info)
        return self.pins[info]

    def reserve_pins(self, requester: object, *names: int) -> None:
        """gpiozero would look them up on a Pi's header."""

    release_pins = reserve_pins


class ParallelWires:
    def __init__(
        self, spec: GPIO, buses: Sequence[ParallelBus], factory: WiredFactory, bench: Bench
    ) -> None:
        self._bench = bench
        factory = factory.on_chip(spec.chip)
        self._rs = self._wire(factory.pin(spec.rs))
        self._rw = None if spec.rw is None else self._wire(factory.pin(spec.rw))
        self._buses = [
            (bus, self._wire(factory.pin(e)))
            for bus, e in zip(buses, (spec.e, spec.e2), strict=False)
        ]
        pins = spec._data_pins()
        self._data = [(8 - len(pins) + n, self._wire(factory.pin(p))) for n, p in enumerate(pins)]
        self._unwired = 0xFF >> len(pins)  # DB3..DB0 have pull-ups.
        for bit, pin in self._data:
            pin.sense = self._sensor(bit)
        self._lamp = None if spec.backlight is None else factory.pin(spec.backlight)
        self._lamp_low = spec.backlight_low

    @property
    def brightness(self) -> float:
        if self._lamp is None:
            return 1.0
        level: float = self._lamp.level
        return 1 - level if self._lamp_low else level

    def _wire(self, pin: WiredPin) -> WiredPin:
        pin.on_write = lambda: self._bench.carry_byte(_PIN_CALL)
        pin.on_change = self._changed
        return pin

    def _changed(self) -> None:
        with self._bench.lock:
            if not self._bench.plugged_in:
                return
            lines = self._unwired | sum(bool(pin.level) << bit for bit, pin in self._data)
            rs, rw = bool(self._rs.level), bool(self._rw and self._rw.level)
            for bus, e in self._buses:
                bus.set(rs, rw, bool(e.level), lines, self._bench.time)
                if bus.output is not None and any(p.function == "output" for _, p in self._data):
                    self._bench.complain("the Pi and the panel both drive the data lines")

    def _sensor(self, bit: int) -> Callable[[], bool]:
        def sense() -> bool:
            self._bench.time += _PIN_CALL
            driven = [bus.output for bus, _ in self._buses if bus.output is not None]
            if not self._bench.plugged_in:
                return False
            return bool(driven[0] >> bit & 1) if driven else True

        return sense


class SPIPort:
    """What `pin_factory.spi()` gives, with lgpio's defaults, wired to an RW1063."""

    _FASTEST = 1_560_000

    def __init__(
        self, spec: RW1063SPI, controller: Controller, factory: WiredFactory, bench: Bench
    ) -> None:
        self.rate, self.clock_mode = 500_000, 0
        self._rs = factory.on_chip(spec.chip).pin(spec.rs)
        self._controller = controller
        self._bench = bench

    def write(self, data: Sequence[int]) -> int:
        bench = self._bench
        with bench.lock:
            bench.traffic.transfers += 1
            bench.traffic.longest = max(bench.traffic.longest, len(data) * 8 / self.rate)
            for byte in data:
                bench.carry_byte(8 / self.rate)
                if self.clock_mode != 3 or self.rate > self._FASTEST:
                    bench.complain(f"SPI mode {self.clock_mode} at {self.rate} Hz")
                elif bench.plugged_in:
                    self._controller.write(bool(self._rs.level), byte, bench.time)
        return len(data)

    def close(self) -> None:
        """There is no file behind it."""

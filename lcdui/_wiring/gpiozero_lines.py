"""Lines through a gpiozero pin factory: one that was chosen, or the emulator's."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any

from gpiozero import InputDevice, OutputDevice

from lcdui._errors import describe
from lcdui._wiring.lines import Claim, Lines, PinError, Watcher

_OLDEST_STAMP = 5.0  # An edge that seems older was stamped by some other clock.
_PWM_HZ = 200


@contextmanager
def as_os_errors() -> Iterator[None]:
    """A pin that fails is a lost panel, whatever class its pin factory has for that."""
    try:
        yield
    except OSError:
        raise
    except Exception as error:
        raise OSError(describe(error)) from error


class GpiozeroLines(Lines):
    def __init__(self, factory: Any, claim: Claim, *, has_timestamps: bool) -> None:
        self._stamper = factory if has_timestamps else None
        self._pull = "up" if claim.pull_up else "down"
        self._outputs = claim.outputs
        # A pin is written only when it changes, as each write is a system call or two.
        self._written = {n: bool(claim.levels >> n & 1) for n in range(len(claim.pins))}
        self._pins: list[Any] = []
        self._callbacks: list[object] = []  # A pin holds only a weak reference to its callback.
        try:
            with ExitStack() as claims:
                for place in range(len(claim.pins)):
                    self._open_pin(factory, claim, place, claims)
                self._claims = claims.pop_all()
        except Exception as error:
            raise PinError(
                f"{describe(error)}; check that no other program or device has them"
            ) from error

    def _open_pin(self, factory: Any, claim: Claim, place: int, claims: ExitStack) -> None:
        if claim.outputs >> place & 1:
            kind = partial(OutputDevice, initial_value=self._written[place])
        else:
            kind = partial(InputDevice, pull_up=claim.pull_up)
        pin = claims.enter_context(kind(claim.pins[place], pin_factory=factory)).pin
        self._pins.append(pin)
        if watcher := claim.watcher:

            def changed(ticks: float, state: float) -> None:
                # Under lgpio all callbacks share a thread, which one exception would end.
                watcher.edge(place, bool(state), self._time_of(ticks, watcher))

            self._callbacks.append(changed)
            pin.bounce, pin.edges, pin.when_changed = None, "both", changed
            claims.callback(setattr, pin, "when_changed", None)

    def _time_of(self, ticks: float, watcher: Watcher) -> float:
        """Callbacks come late and in bunches, so only the stamp tells a press from a spike."""
        if self._stamper:
            with suppress(Exception):
                age: float = self._stamper.ticks_diff(self._stamper.ticks(), ticks)
                if 0 <= age < _OLDEST_STAMP:
                    return watcher.now() - age
        return watcher.now()

    def write(self, levels: int) -> None:
        with as_os_errors():
            for place, pin in self._among(self._outputs):
                level = bool(levels >> place & 1)
                if self._written.pop(place, None) != level:  # Unknown, should the write fail.
                    pin.state = level
                self._written[place] = level

    def read(self, mask: int) -> int:
        with as_os_errors():
            return sum(bool(pin.state) << place for place, pin in self._among(mask))

    def turn(self, outputs: int, levels: int) -> None:
        with as_os_errors():
            for place, pin in self._among(self._outputs & ~outputs):
                self._outputs ^= 1 << place
                pin.input_with_pull(self._pull)
            for place, pin in self._among(outputs & ~self._outputs):
                self._written[place] = bool(levels >> place & 1)
                pin.output_with_state(self._written[place])
                self._outputs ^= 1 << place
        self.write(levels)

    def pulse(self, duty: float) -> None:
        """PWM is done in software and can flicker, so it runs only between off and on."""
        self._written.clear()
        frequency = _PWM_HZ if 0 < duty < 1 else None
        with as_os_errors():
            for pin in self._pins:
                if pin.frequency != frequency:
                    pin.frequency = frequency
                pin.state = duty if frequency else bool(duty)

    def close(self) -> None:
        self._claims.close()

    def _among(self, mask: int) -> list[tuple[int, Any]]:
        return [(place, pin) for place, pin in enumerate(self._pins) if mask >> place & 1]

"""One class for each kind of input device."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Annotated, Any

from lcdui._errors import SpecError
from lcdui._specs.spec import Spec, build, split
from lcdui._specs.values import (
    HOLD_TIME,
    TEXT,
    Flag,
    GPIOChip,
    HoldTime,
    InputName,
    OptionalPin,
    Pin,
    Pins,
    one_of,
    read_input_name,
)

_USUAL_KEYS = {(4, 3): "123:456:789:*0#", (4, 4): "123A:456B:789C:*0#D"}


@dataclass(frozen=True, kw_only=True)
class InputSpec(Spec):
    """A knob, buttons or keys. One with a `name` does not navigate: `App.bind` gives it a job.

    `hold` is the length of its long press, in seconds.
    """

    def _input_name(self) -> str | None:
        return getattr(self, "name", None)  # Each kind declares it, so that it is written last.

    def _roles(self) -> dict[str, str]:
        """If it is only buttons, what each is for, by the option that names its pin."""
        return {}


@dataclass(frozen=True, kw_only=True)
class Encoder(InputSpec):
    """A rotary encoder and its button, which switch to ground, or to 3.3 V with `active_high`."""

    kind = "encoder"

    a: Pin
    b: Pin
    button: OptionalPin = None
    transitions: Annotated[int, one_of(4, 2, 1)] = 4
    reverse: Flag = False
    active_high: Flag = False
    hold: HoldTime = HOLD_TIME
    chip: GPIOChip = None
    name: InputName = None

    def _check(self) -> None:
        if self.button is None and self.hold != HOLD_TIME:
            raise SpecError("hold= is for an encoder with a button; add button=, or remove it")

    def _can_be_nudged(self) -> bool:
        return self.button is not None


@dataclass(frozen=True, kw_only=True)
class Button(InputSpec):
    """One switch to ground, or to 3.3 V with `active_high`. Without a name, it is for selecting."""

    kind = "button"

    pin: Pin
    active_high: Flag = False
    hold: HoldTime = HOLD_TIME
    chip: GPIOChip = None
    name: InputName = None

    def _roles(self) -> dict[str, str]:
        return {"pin": "select"}

    def _touches(self) -> bool:
        return self.name is not None


@dataclass(frozen=True, kw_only=True)
class Buttons(InputSpec):
    """Push buttons that switch their pins to ground, or to 3.3 V with `active_high`."""

    kind = "buttons"

    up: OptionalPin = None
    down: OptionalPin = None
    select: OptionalPin = None
    back: OptionalPin = None
    active_high: Flag = False
    hold: HoldTime = HOLD_TIME
    chip: GPIOChip = None
    name: InputName = None

    def _roles(self) -> dict[str, str]:
        return {role: role for role, _ in self._pins()}

    def _check(self) -> None:
        if not self._pins():
            raise SpecError("buttons names no pin; add up=, down=, select= or back=")


@dataclass(frozen=True, kw_only=True)
class Keypad(InputSpec):
    """A matrix keypad. `keys` has one character a key, with a colon between rows.

    A is Up, B is Down, C is Back and D selects, unless `letters` makes them plain keys.
    """

    kind = "keypad"

    rows: Pins
    columns: Pins
    keys: Annotated[str | None, TEXT] = None
    letters: Flag = False
    hold: HoldTime = HOLD_TIME
    chip: GPIOChip = None
    name: InputName = None

    def _check(self) -> None:
        if [len(row) for row in self._legend()] != [len(self.columns)] * len(self.rows):
            raise SpecError(
                f"keys= needs {len(self.rows)} rows of {len(self.columns)} characters, "
                "with a colon between rows, as in keys=123:456:789:*0#"
            )

    def _legend(self) -> list[str]:
        return (self.keys or _USUAL_KEYS.get((len(self.rows), len(self.columns)), "")).split(":")


@dataclass(frozen=True, kw_only=True)
class Evdev(InputSpec):
    """A kernel input device by its `path`, or all that have `device` in their names.

    Beside either, `name` names the input. Alone, it stands for `device`.
    `reverse` turns a knob round, `grab` keeps the keys from the console, and with `wait` the
    device may be absent at first.
    """

    kind = "evdev"

    path: Annotated[str | None, TEXT] = None
    device: Annotated[str | None, TEXT] = None
    name: Annotated[str | None, TEXT] = None
    reverse: Flag = False
    grab: Flag = True
    wait: Flag = False
    hold: HoldTime = HOLD_TIME

    def _check(self) -> None:
        if bool(self.path) == bool(self._device_name()):
            raise SpecError("evdev needs either path= or device=; `lcdui doctor` lists the devices")
        if (name := self._input_name()) is not None:
            try:
                read_input_name(name)
            except ValueError as error:
                raise SpecError(f"name={name!r} is not valid: {error}") from None

    def _device_name(self) -> str | None:
        return self.device if self.path or self.device is not None else self.name

    def _input_name(self) -> str | None:
        return self.name if self.path or self.device else None


@dataclass(frozen=True, kw_only=True)
class InputKind(InputSpec):
    """Subclass it as a frozen dataclass, with a `kind`, and a field for each option."""

    name: InputName = None

    def listen(self, post: Callable[[Any], None]) -> Awaitable[None] | None:
        """Call `post` with each event, from any thread, until this task is cancelled.

        It may be `async`, and otherwise runs in a thread of its own. If it raises, it is called
        again a second later. It is never called in a simulation.
        """
        raise NotImplementedError


KINDS: dict[str, type[InputSpec]] = {
    kind.kind: kind for kind in (Encoder, Button, Buttons, Keypad, Evdev)
}


def parse_input(spec: str | InputSpec) -> InputSpec:
    """Turn text such as `encoder,a=17,b=27,button=22` into its typed object."""
    if isinstance(spec, InputSpec):
        return spec
    if not isinstance(spec, str):
        raise SpecError(f"{spec!r} does not name an input; give text such as 'encoder,a=17,b=27'")
    kind, options = split(spec)
    if kind.lower() in KINDS:
        return build(KINDS[kind.lower()], options)
    from lcdui._specs.entry_points import build_installed

    return build_installed(kind, options, "input", InputKind, KINDS)

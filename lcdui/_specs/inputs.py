"""One class for each kind of input device."""

from dataclasses import dataclass
from typing import Annotated

from lcdui._errors import SpecError
from lcdui._specs.spec import Spec, advise_kind, build, split
from lcdui._specs.values import TEXT, Flag, OptionalPin, Pin, Pins, one_of

_USUAL_KEYS = {(4, 3): "123:456:789:*0#", (4, 4): "123A:456B:789C:*0#D"}


@dataclass(frozen=True, kw_only=True)
class InputSpec(Spec):
    """A knob, buttons or keys."""


@dataclass(frozen=True, kw_only=True)
class Encoder(InputSpec):
    """A rotary encoder and its push button, each switching its pin to ground."""

    kind = "encoder"

    a: Pin
    b: Pin
    button: OptionalPin = None
    transitions: Annotated[int, one_of(4, 2, 1)] = 4
    reverse: Flag = False


@dataclass(frozen=True, kw_only=True)
class Buttons(InputSpec):
    """Push buttons that switch their pins to ground, or to 3.3 V with `active_high`."""

    kind = "buttons"

    up: OptionalPin = None
    down: OptionalPin = None
    select: OptionalPin = None
    back: OptionalPin = None
    active_high: Flag = False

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
    """A kernel input device by its `path`, or all that have `name` in their names.

    `reverse` turns a knob round, `grab` keeps the keys from the console, and with `wait` the
    device may be absent at first.
    """

    kind = "evdev"

    path: Annotated[str | None, TEXT] = None
    name: Annotated[str | None, TEXT] = None
    reverse: Flag = False
    grab: Flag = True
    wait: Flag = False

    def _check(self) -> None:
        if bool(self.path) == bool(self.name):
            raise SpecError("evdev needs either path= or name=; `lcdui doctor` lists the devices")


KINDS: dict[str, type[InputSpec]] = {kind.kind: kind for kind in (Encoder, Buttons, Keypad, Evdev)}


def parse_input(spec: str | InputSpec) -> InputSpec:
    """Turn text such as `encoder,a=17,b=27,button=22` into its typed object."""
    if isinstance(spec, InputSpec):
        return spec
    if not isinstance(spec, str):
        raise SpecError(f"{spec!r} does not name an input; give text such as 'encoder,a=17,b=27'")
    kind, options = split(spec)
    if kind.lower() not in KINDS:
        raise SpecError(f"{kind!r} is not a kind of input; {advise_kind(kind, KINDS)}")
    return build(KINDS[kind.lower()], options)

import math
import re
from decimal import ROUND_HALF_UP, Decimal
from typing import Any, TypeVar, Unpack, cast

from lcdui._input.events import Turn
from lcdui.widgets._arguments import require_text
from lcdui.widgets._menu.item import require_label
from lcdui.widgets._menu.setting import SettingOptions
from lcdui.widgets._menu.stepped import Stepped

N = TypeVar("N", bound=float)
_PARTLY_TYPED = re.compile(r"-?[0-9]{0,15}(\.[0-9]{0,15})?")


def _exact(number: object) -> Decimal:
    """A number as it was written: 0.1, not the binary fraction nearest to it."""
    is_number = isinstance(number, int | float | Decimal) and not isinstance(number, bool)
    if not is_number or not Decimal(str(number)).is_finite():
        raise ValueError(f"{number!r} is not a number")
    return Decimal(str(number))


def _places(number: Decimal) -> int:
    return max(0, -int(number.normalize().as_tuple().exponent))


class Number(Stepped[N]):
    """From `min` to `max` in exact steps. The value is an int if `min` and `step` both are.

    `unit` follows the figure as it is written, so give " ml" for a space.
    """

    def __init__(
        self,
        label: str,
        min: N,
        max: N,
        value: N | None = None,
        *,
        step: N = 1,  # type: ignore[assignment]
        unit: str = "",
        live: bool = False,
        **options: Unpack[SettingOptions],
    ) -> None:
        require_label(label)
        require_text(unit, f"the unit of {label!r}")
        try:
            if _exact(min) > _exact(max):
                advice = "swap them" if value is None else "the order is min, max, value"
                raise ValueError(f"min {min} is above max {max}; {advice}")
            if _exact(step) <= 0:
                raise ValueError(f"step must be above 0, not {step}")
        except ValueError as error:
            raise ValueError(f"{label!r}: {error}") from None
        self.min, self.max, self.step, self.unit = min, max, step, unit
        super().__init__(label, min if value is None else value, live=live, **options)

    def _checked(self, value: Any) -> N:
        exact = _exact(value)
        if not _exact(self.min) <= exact <= _exact(self.max):
            raise ValueError(f"{value} is not from {self.min} to {self.max}")
        is_whole = isinstance(self.min, int) and isinstance(self.step, int)
        # Rounding drops what float arithmetic left behind, as in 0.1 + 0.2.
        number = int(exact) if is_whole and exact == int(exact) else float(f"{exact:.15g}") or 0.0
        return cast(N, number)

    def _text(self, value: float) -> str:
        places = max(_places(_exact(self.step)), _places(_exact(self.min)))
        exact = _exact(value)
        return f"{exact:.{max(places, min(_places(exact), places + 2))}f}{self.unit}"

    def _turned(self, value: N, turn: Turn) -> N:
        low, high, step = _exact(self.min), _exact(self.max), _exact(self.step)
        amount = turn.amount(int((high - low) / step))
        position = (_exact(value) - low) / step
        # A value between two steps goes first to the one on that side.
        steps = (math.floor(position) if amount > 0 else math.ceil(position)) + amount
        return self._checked(max(low, min(high, low + steps * step)))

    def _with_typed(self, character: str) -> str:
        typed = self._typed
        longer = typed + character.replace(",", ".")
        if not _PARTLY_TYPED.fullmatch(longer):
            return typed
        # A keypad has no point, so a digit too many for the whole part begins the fraction.
        is_too_many = typed.isdigit() and longer.isdigit() and int(longer) > self.max >= int(typed)
        has_fraction = _places(_exact(self.step)) > 0
        return f"{typed}.{character}" if is_too_many and has_fraction else longer

    def _parsed(self, text: str) -> N:
        low, high, step = _exact(self.min), _exact(self.max), _exact(self.step)
        if not text.strip("-.") or not low <= Decimal(text) <= high:
            raise ValueError(f"{self.min} to {self.max}")
        steps = ((Decimal(text) - low) / step).to_integral_value(ROUND_HALF_UP)
        return self._checked(high if Decimal(text) == high else min(high, low + steps * step))

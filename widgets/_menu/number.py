import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeVar, Unpack, cast

from lcdui import Turn
from lcdui.widgets._arguments import require_text
from lcdui.widgets._menu.item import require_label
from lcdui.widgets._menu.quick import Quick
from lcdui.widgets._menu.setting import FIRST, SettingOptions
from lcdui.widgets._menu.stepped import Stepped

if TYPE_CHECKING:
    from decimal import Decimal

N = TypeVar("N", bound=float)
_PARTLY_TYPED = re.compile(r"-?[0-9]{0,15}(\.[0-9]{0,15})?")


def _decimal(number: object) -> "Decimal":
    """A number as it was written: 0.1, not the binary fraction nearest to it."""
    from decimal import Decimal  # A menu of whole numbers reaches its first frame without it.

    is_number = isinstance(number, int | float | Decimal) and not isinstance(number, bool)
    if not is_number or not Decimal(str(number)).is_finite():
        raise ValueError(f"{number!r} is not a number")
    return Decimal(str(number))


def _exact(number: object) -> "int | Decimal":
    return number if type(number) is int else _decimal(number)


@lru_cache(maxsize=256)
def _places(number: object) -> int:
    if type(number) is int:
        return 0
    return max(0, -int(_decimal(number).normalize().as_tuple().exponent))


class Number(Stepped[N]):
    """From `min` to `max` in exact steps. The value is an int if `min` and `step` both are.

    `unit` follows the figure as it is written, so give " ml" for a space. `min` and `max` may be
    quick functions, and may be assigned.
    """

    def __init__(
        self,
        label: str,
        min: N | Callable[[], N],
        max: N | Callable[[], N],
        value: N | None = None,
        *,
        step: N = 1,  # type: ignore[assignment]
        unit: str = "",
        live: bool = False,
        wrap: bool = False,
        accelerate: bool = True,
        **options: Unpack[SettingOptions],
    ) -> None:
        self.label = require_label(label)
        require_text(unit, f"the unit of {label!r}")
        self._low, self._high = self._limit(min, "min"), self._limit(max, "max")
        self._limits_move = self._low.varies or self._high.varies
        try:
            if not self._limits_move and _exact(min) > _exact(max):
                advice = "swap them" if value is None else "the order is min, max, value"
                raise ValueError(f"min {min} is above max {max}; {advice}")
            if _exact(step) <= 0:
                raise ValueError(f"step must be above 0, not {step}")
            if value is not None:
                _exact(value)
        except ValueError as error:
            raise ValueError(f"{label!r}: {error}") from None
        self.step, self.unit, self.accelerate = step, unit, accelerate
        super().__init__(label, FIRST if value is None else value, live=live, wrap=wrap, **options)

    @property
    def min(self) -> N:
        return self._range()[0]

    @min.setter
    def min(self, min: N | Callable[[], N]) -> None:
        self._move_limits("_low", self._limit(min, "min"))

    @property
    def max(self) -> N:
        return self._range()[1]

    @max.setter
    def max(self, max: N | Callable[[], N]) -> None:
        self._move_limits("_high", self._limit(max, "max"))

    def _limit(self, given: object, name: str) -> Quick[N]:
        def read(number: N) -> N:
            _exact(number)
            return number

        try:
            return Quick(given, read, f"{name} of {self.label!r}")
        except ValueError as error:
            raise ValueError(f"{self.label!r}: {error}") from None

    def _range(self, unknown: Any = 0) -> tuple[N, N]:
        """Where the limits cross, max holds. With one unknown, the value stays where it is."""
        low, high = self._low.ask(self), self._high.ask(self)
        if low is None or high is None:
            return unknown, unknown
        return (low, high) if low <= high else (high, high)

    def _handle(self, handles: Any) -> Any:
        return handles.NumberHandle(self, "number")

    def _checked(self, value: Any) -> N:
        exact, (low, high) = _exact(value), self._range(value)
        if not _exact(low) <= exact <= _exact(high):
            raise ValueError(f"{value} is not from {low} to {high}")
        return self._from_machine(exact)

    def _nearest(self, value: Any) -> N:
        if value is FIRST:
            return self._from_machine(self._low.ask(self) or 0)
        exact, (low, high) = _exact(value), self._range(value)
        return self._from_machine(max(_exact(low), min(_exact(high), exact)))

    def _from_machine(self, reading: Any) -> N:
        """What the machine says is shown as it is, even beyond the limits."""
        exact = _exact(reading)
        is_whole = isinstance(self._low.answer, int | None) and isinstance(self.step, int)
        # Rounding drops what float arithmetic left behind, as in 0.1 + 0.2.
        number = int(exact) if is_whole and exact == int(exact) else float(f"{exact:.15g}") or 0.0
        return cast(N, number)

    def _shown(self, value: N) -> str:
        return super()._shown(value) + self.translated(self.unit, built_in=False)

    def _text(self, value: float) -> str:
        places = max(_places(self.step), _places(self._low.answer or 0))
        if type(value) is int and not places:
            return str(value)
        return f"{_decimal(value):.{max(places, min(_places(value), places + 2))}f}"

    def _turned(self, value: N, turn: Turn) -> N:
        low, high, step = *map(_decimal, self._range(value)), _exact(self.step)
        if not low <= _exact(value) <= high and (turn.amount() > 0) == (value > high):
            return value  # The machine is beyond a limit, and turning down must not take it up.
        last = math.ceil((high - low) / step)  # If max lies between two steps, it is one more.
        amount = turn.amount(int((high - low) / step) if self.accelerate else 0)
        position = (_exact(value) - low) / step if value != float(high) else last
        # A value between two steps goes first to the one on that side.
        steps = (math.floor(position) if amount > 0 else math.ceil(position)) + amount
        if self.wrap or turn.wrap:
            steps %= last + 1
        return self._from_machine(max(low, min(high, low + steps * step)))

    def _with_typed(self, character: str) -> str:
        typed = self._typed
        longer = typed + character.replace(",", ".")
        if not _PARTLY_TYPED.fullmatch(longer):
            return typed
        # A keypad has no point, so a digit too many for the whole part begins the fraction.
        is_too_many = typed.isdigit() and longer.isdigit() and int(longer) > self.max >= int(typed)
        has_fraction = _places(self.step) > 0
        return f"{typed}.{character}" if is_too_many and has_fraction else longer

    def _parsed(self, text: str) -> N:
        from decimal import ROUND_HALF_UP, Decimal

        low, high, step = _exact(self.min), _exact(self.max), _exact(self.step)
        if not text.strip("-.") or not low <= Decimal(text) <= high:
            raise ValueError(self.translated("{low} to {high}").format(low=self.min, high=self.max))
        steps = ((Decimal(text) - low) / step).to_integral_value(ROUND_HALF_UP)
        return self._checked(high if Decimal(text) == high else min(high, low + steps * step))

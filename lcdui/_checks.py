"""Mistakes in arguments, caught on the line that made them."""

import inspect
import math
from collections.abc import Callable


def is_async(callback: Callable[..., object]) -> bool:
    return inspect.iscoroutinefunction(callback) or inspect.iscoroutinefunction(
        getattr(type(callback), "__call__", None)  # noqa: B004
    )


def require_callable(callback: object, role: str) -> None:
    if not callable(callback):
        if inspect.iscoroutine(callback):
            callback.close()
        raise TypeError(f"{role} must be a function, not {callback!r}; leave off the ()")


def require_interval(seconds: float, name: str) -> float:
    is_number = isinstance(seconds, int | float) and not isinstance(seconds, bool)
    if not (is_number and 0 < seconds < math.inf):
        raise ValueError(f"{name} is a time in seconds above 0, not {seconds!r}")
    return seconds

"""Mistakes in arguments, caught on the line that made them."""

import inspect
import math
from collections.abc import Callable
from types import FunctionType, MethodType


def is_async(callback: Callable[..., object]) -> bool:
    return inspect.iscoroutinefunction(callback) or inspect.iscoroutinefunction(
        getattr(type(callback), "__call__", None)  # noqa: B004
    )


def is_generator_function(function: object) -> bool:
    return inspect.isgeneratorfunction(function) or inspect.isasyncgenfunction(function)


def require_callable(callback: object, role: str) -> None:
    if not callable(callback):
        if inspect.iscoroutine(callback):
            callback.close()
        raise TypeError(f"{role} must be a function, not {callback!r}; leave off the ()")


def require_function(function: object, role: str, *, gets: str | None = None) -> None:
    """`gets` describes its one argument, if it is given one."""
    require_callable(function, role)
    is_bound = isinstance(function, MethodType)
    plain = function.__func__ if isinstance(function, MethodType) else function
    if not isinstance(plain, FunctionType):
        return
    # `inspect.signature` would take longer than all the rest of making an item.
    code, given = plain.__code__, is_bound + (gets is not None)
    needed = code.co_varnames[given : code.co_argcount - len(plain.__defaults__ or ())]
    if needed:
        raise TypeError(
            f"{role} gets {f'only {gets}' if gets else 'no arguments'}, but {plain.__name__}() "
            f"needs {', '.join(needed)}; supply that with a lambda or functools.partial"
        )
    if gets and given > code.co_argcount and not code.co_flags & inspect.CO_VARARGS:
        raise TypeError(f"{role} gets {gets}; give {plain.__name__}() an argument for it")


def require_interval(seconds: float, name: str) -> float:
    is_number = isinstance(seconds, int | float) and not isinstance(seconds, bool)
    if not (is_number and 0 < seconds < math.inf):
        raise ValueError(f"{name} is a time in seconds above 0, not {seconds!r}")
    return seconds

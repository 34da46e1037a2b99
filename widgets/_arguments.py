"""Mistakes in a widget's arguments, caught on the line that made them and not at a later press."""

import inspect
from collections.abc import Collection
from types import FunctionType, MethodType
from typing import get_args

from lcdui.toolkit import require_callable, suggest


def require_text(text: object, role: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"{role} is text, not {text!r}")
    return text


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


def refuse_keywords(widget: object, unknown: Collection[str]) -> None:
    """Python's own error would name the base class that they were passed on to."""
    if not unknown:
        return
    ours = next(kind for kind in type(widget).__mro__ if kind.__module__.startswith("lcdui."))
    known: list[str] = []
    for name, parameter in inspect.signature(ours).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            known += [
                key for keys in get_args(parameter.annotation) for key in keys.__annotations__
            ]
        elif parameter.kind is not parameter.VAR_POSITIONAL:
            known.append(name)
    word = next(iter(unknown))
    raise TypeError(f"{ours.__name__} has no keyword {word!r}; {suggest(word, known)}")

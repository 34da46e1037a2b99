"""Mistakes in a widget's arguments, caught on the line that made them and not at a later press."""

import inspect
from collections.abc import Collection
from typing import get_args

from lcdui.toolkit import suggest


def require_text(text: object, role: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"{role} is text, not {text!r}")
    return text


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

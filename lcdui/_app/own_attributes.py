"""A program's subclass may be older than an attribute of its base, and use that name otherwise."""

import dis
import inspect
import sys
from itertools import pairwise
from types import CodeType, FunctionType


class _NoDefault:
    def __get__(self, instance: object, owner: object = None) -> object:
        raise AttributeError("this attribute has not been set")


def claim_attribute(cls: type, name: str, *, base: type) -> bool:
    """Whether a new subclass of `base`, or a mix-in of it, declares it or uses it on `self`."""
    own = [vars(each) for each in cls.__mro__ if each is cls or not issubclass(each, base)]
    if any(name in members for members in own):
        return True
    is_only_the_bases = not any(name in vars(each) for each in cls.__mro__ if each is not base)
    if is_only_the_bases and name in _annotations_of(cls):
        setattr(cls, name, _NoDefault())  # Or a dataclass would take the base's value for its own.
        return True
    functions = (
        member.fget if isinstance(member, property) else member
        for members in own
        for member in members.values()
    )
    return any(
        _uses_on_self(inspect.unwrap(each).__code__, name)
        for each in functions
        if type(each) is FunctionType and type(inspect.unwrap(each)) is FunctionType
    )


def _annotations_of(cls: type) -> dict[str, object]:
    if sys.version_info >= (3, 14):  # They are evaluated now, and may name what is not yet there.
        from annotationlib import Format, get_annotations

        return get_annotations(cls, format=Format.FORWARDREF)
    return inspect.get_annotations(cls)


def _uses_on_self(code: CodeType, name: str) -> bool:
    if name in code.co_names:
        for first, then in pairwise(dis.get_instructions(code)):
            subject = first.argval[-1:] if isinstance(first.argval, tuple) else (first.argval,)
            if then.argval == name and subject == ("self",):
                return True
    return any(_uses_on_self(each, name) for each in code.co_consts if isinstance(each, CodeType))

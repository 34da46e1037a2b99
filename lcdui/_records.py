"""Frozen dataclasses that are quick to define.

`@dataclass(frozen=True)` compiles six methods for each class as it is imported, which is slow on
a Pi Zero. `@record()` gives the same class, with methods that are written once here. `fields`,
`replace`, patterns and subclasses work as ever. Defaults are plain values.
"""

import dataclasses
from collections.abc import Callable
from functools import cache
from inspect import Parameter, Signature, get_annotations
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclasses.dataclass(frozen=True, init=False, repr=False, eq=False)
class _Frozen:
    """It lends its parameters, since `dataclass` lets a frozen class have only frozen bases."""


@dataclass_transform(frozen_default=True)
def record(*, kw_only: bool = False) -> Callable[[type[T]], type[T]]:
    def decorate(cls: Any) -> Any:
        cls.__dataclass_fields__ = getattr(cls, "__dataclass_fields__", {}) | _own(cls, kw_only)
        cls.__dataclass_params__ = vars(_Frozen)["__dataclass_params__"]
        _add_methods(cls)
        return cls

    return decorate


def _own(cls: type, kw_only: bool) -> dict[str, Any]:
    """`dataclass` reads the fields, from a copy of the class for which it need compile nothing."""
    annotations = get_annotations(cls)
    body = {name: getattr(cls, name) for name in annotations if hasattr(cls, name)}
    if any(isinstance(default, dataclasses.Field) for default in body.values()):
        raise TypeError(f"{cls.__name__} uses field(), so it needs @dataclass")
    body |= {"__annotations__": annotations, "__module__": cls.__module__, "__doc__": "A copy."}
    read = dataclasses.dataclass(init=False, repr=False, eq=False, kw_only=kw_only)
    return dict(vars(read(type(cls.__name__, (), body)))["__dataclass_fields__"])


def _add_methods(cls: Any) -> None:
    fields = dataclasses.fields(cls)
    names = [field.name for field in fields]
    parameters = sorted(map(_parameter, fields), key=lambda parameter: parameter.kind)
    itself = Parameter("self", Parameter.POSITIONAL_OR_KEYWORD)
    signature = Signature([itself, *parameters], return_annotation=None)
    defaults = {field.name: field.default for field in fields}
    required = {field.name for field in fields if field.default is dataclasses.MISSING}
    positional = tuple(field.name for field in fields if not field.kw_only)

    def values(self: object) -> tuple[object, ...]:
        return tuple([getattr(self, name) for name in names])

    def __init__(self: Any, *args: object, **kwargs: object) -> None:
        given = dict(zip(positional, args, strict=False), **kwargs)
        if len(given) < len(args) + len(kwargs) or not required <= given.keys() <= defaults.keys():
            try:
                signature.bind(self, *args, **kwargs)  # It is slow, but words the mistake well.
            except TypeError as error:
                raise TypeError(f"{cls.__name__}(): {error}") from None
        vars(self).update(defaults | given)
        if hasattr(cls, "__post_init__"):
            self.__post_init__()

    def __repr__(self: object) -> str:
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in names)
        return f"{type(self).__qualname__}({shown})"

    def __eq__(self: object, other: object) -> object:
        return values(self) == values(other) if type(self) is type(other) else NotImplemented

    def __hash__(self: object) -> int:
        return hash(values(self))

    def __setattr__(self: Any, name: str, value: object) -> None:
        if type(self) is cls or name in names:
            raise dataclasses.FrozenInstanceError(f"cannot assign to field {name!r}")
        super(cls, self).__setattr__(name, value)

    def __delattr__(self: Any, name: str) -> None:
        if type(self) is cls or name in names:
            raise dataclasses.FrozenInstanceError(f"cannot delete field {name!r}")
        super(cls, self).__delattr__(name)

    vars(__init__)["__signature__"] = signature
    for method in (__init__, __repr__, __eq__, __hash__, __setattr__, __delattr__):
        if method.__name__ not in vars(cls):
            setattr(cls, method.__name__, method)
    setattr(cls, "__match_args__", positional)  # noqa: B010
    cls.__replace__ = dataclasses.replace  # For `copy.replace`.


@cache  # A subclass shares the fields of its bases.
def _parameter(field: "dataclasses.Field[Any]") -> Parameter:
    return Parameter(
        field.name,
        Parameter.KEYWORD_ONLY if field.kw_only else Parameter.POSITIONAL_OR_KEYWORD,
        default=Parameter.empty if field.default is dataclasses.MISSING else field.default,
        annotation=field.type,
    )

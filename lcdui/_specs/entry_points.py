"""Kinds of hardware from other packages. They are listed only for a kind that is not built in."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from inspect import get_annotations
from typing import TypeVar

from lcdui._errors import SpecError, describe
from lcdui._specs.devices import DisplayDevice, DisplayKind
from lcdui._specs.spec import Spec, advise_kind, build

S = TypeVar("S", bound=Spec)

_DUTIES = ("abilities", "device", "listen")
_packages: dict[type, str] = {}  # Of each kind that has been loaded.


def build_installed(
    word: str, options: Mapping[str, str | bool], what: str, base: type[S], built_in: Iterable[str]
) -> S:
    """`what` is "display" or "input"."""
    from importlib.metadata import entry_points  # It is slow to import.

    points = entry_points(group=f"lcdui.{what}s")
    if not (found := [point for point in points if point.name.lower() == word.lower()]):
        advice = advise_kind(word, [*built_in, *(point.name.lower() for point in points)])
        raise SpecError(f"{word!r} is not a kind of {what}; {advice}")
    package, *rivals = sorted({point.dist.name if point.dist else point.module for point in found})
    if rivals:
        raise SpecError(f"both {package} and {rivals[0]} have the {what} {word}; uninstall one")
    kind = None
    try:
        kind = _checked(found[0].load(), word.lower(), base)
        _packages[kind] = package
        return build(kind, options)
    except (Exception, SystemExit) as error:
        if kind and isinstance(error, SpecError):  # Probably the options are at fault.
            raise SpecError(f"{in_one_line(error)} (from the package {package})") from error
        raise SpecError(
            f"the {what} {word} of the package {package} failed to load ({in_one_line(error)}); "
            f"upgrade or reinstall {package}"
        ) from error


def _checked(kind: object, name: str, base: type[S]) -> type[S]:
    if not (isinstance(kind, type) and issubclass(kind, base)):
        raise TypeError(f"it is not a subclass of lcdui.plugins.{base.__name__}")
    if getattr(kind, "kind", None) != name:
        raise TypeError(f"{kind.__name__} must have kind = {name!r}")
    for duty in _DUTIES:
        if hasattr(base, duty) and getattr(kind, duty) is getattr(base, duty):
            raise TypeError(f"{kind.__name__} must define {duty}()")
    declared = {name for name, hint in get_annotations(kind).items() if "ClassVar" not in str(hint)}
    if declared - {field.name for field in fields(kind)} - {"kind"}:
        raise TypeError(f"{kind.__name__} needs @dataclass(frozen=True)")
    return kind


def device_of(spec: DisplayKind) -> DisplayDevice:
    try:
        if not isinstance(device := spec.device(), DisplayDevice):
            raise TypeError(f"it gave {type(device).__name__}, not a DisplayDevice")
    except Exception as error:
        if type(spec) not in _packages:
            raise
        reason = f"device() failed in the package {_packages[type(spec)]} ({in_one_line(error)})"
        raise OSError(reason) from error
    return device


def credit(spec: Spec) -> str:
    """Its kind, for a message, with the package to blame if that is not lcdui."""
    package = _packages.get(type(spec))
    return f"{spec.kind} of the package {package}" if package else spec.kind


def in_one_line(error: BaseException) -> str:
    return " ".join(describe(error).split())

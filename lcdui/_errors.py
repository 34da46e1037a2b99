"""The errors lcdui raises, and the wording they share."""

import errno
import os
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from heapq import nlargest
from typing import TypeVar

from lcdui._phrases import phrase
from lcdui._secrets import given_to, without_secrets

E = TypeVar("E", bound=BaseException)

_MOST_COMPARED = 50


class LcduiError(Exception):
    """Base of lcdui's own errors. The message names the cause and the next step."""


class SpecError(LcduiError, ValueError):
    """Hardware was named wrongly."""


class PinClash(SpecError):
    """Two parts were given one pin."""


class HardwareError(LcduiError):
    """Hardware was named correctly, but is absent or cannot do what was asked."""


class Taken(HardwareError, OSError):
    """Another copy has the hardware. `wait` does not help: two copies must not both run."""


class Brief(Enum):
    """What is wrong with a thing, for a message that fits a 16x2 in any language."""

    IN_USE = auto()
    MISSING = auto()
    NO_ACCESS = auto()
    TOO_OLD = auto()
    FAILED = auto()  # The glass only names the thing.

    @classmethod
    def of(cls, error: BaseException) -> "Brief":
        if isinstance(error, FileNotFoundError | PermissionError):
            return cls.MISSING if isinstance(error, FileNotFoundError) else cls.NO_ACCESS
        is_taken = isinstance(error, OSError) and error.errno in (errno.EBUSY, errno.EADDRINUSE)
        return cls.IN_USE if is_taken else cls.FAILED


def with_brief(error: E, brief: Brief, thing: object) -> E:
    """Say what the glass shows if this error ends a start. Its deepest cause's brief wins."""
    vars(error)["_brief"] = brief, str(thing)
    return error


def brief_of(error: BaseException) -> tuple[Brief, str] | None:
    """The brief that it or a cause was given, or else the file or module that one of them lacks."""
    deepest_first = [*causes(error)][::-1]
    given = [vars(each).get("_brief") for each in deepest_first]
    return next(filter(None, [*given, *map(_what_it_lacks, deepest_first)]), None)


def _what_it_lacks(error: BaseException) -> tuple[Brief, str] | None:
    match error:
        case ModuleNotFoundError(name=str(module)):
            return Brief.MISSING, module
        case FileNotFoundError(filename=str(path)) | PermissionError(filename=str(path)):
            return Brief.of(error), os.path.basename(path) or path
    return None


def causes(error: BaseException | None) -> Iterator[BaseException]:
    """An error, then what it was raised from, and so on. Of a group, only its first counts."""
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        if isinstance(error, BaseExceptionGroup):
            error = error.exceptions[0]
        else:
            yield error
            error = error.__cause__


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that a misspelt word was probably meant to be, in any letter case."""
    from difflib import get_close_matches

    by_folded = {choice.lower(): choice for choice in choices}
    word = word.lower()[:200]
    found = [each for each in by_folded if each.endswith(f".{word}")]  # A key without its path.
    # difflib is too slow for thousands of choices, so it sees only those with most in common.
    pairs = {word[start : start + 2] for start in range(len(word))}
    likely = nlargest(_MOST_COMPARED, by_folded, lambda each: sum(map(each.__contains__, pairs)))
    found = found or get_close_matches(word, likely, n=1)
    return by_folded[found[0]] if found else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """Offer the choice nearest to a misspelt word, or list them all if none is near."""
    choices = list(dict.fromkeys(choices))
    if (found := nearest(word, choices)) is not None:
        return phrase("did you mean {name}?", name=repr(found))
    return phrase("choose from {names}", names=", ".join(choices))


def has_been_told(error: BaseException) -> bool:
    """An `LcduiError` with no words says that whoever raised it has dealt with the reason."""
    return type(error) is LcduiError and not error.args


def reason_of(error: BaseException) -> BaseException:
    return reason_of(error.__cause__) if has_been_told(error) and error.__cause__ else error


def describe(error: BaseException) -> str:
    """The shortest useful words for an error, less its secrets, for a panel or a line of a log."""
    while isinstance(error, BaseExceptionGroup):
        error = error.exceptions[0]
    reason = error.strerror if isinstance(error, OSError) else None
    return without_secrets(reason or str(error), given_to(error)) or type(error).__name__

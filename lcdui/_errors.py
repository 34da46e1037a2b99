"""The errors lcdui raises, and the wording they share."""

import sys
from collections.abc import Iterable

_MOST_COMPARED = 50


class LcduiError(Exception):
    """Base of lcdui's own errors. The message names the cause and the next step."""


class SpecError(LcduiError, ValueError):
    """Hardware was named wrongly."""


class HardwareError(LcduiError):
    """Hardware was named correctly, but is absent or cannot do what was asked."""


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that a misspelt word was probably meant to be, in any letter case."""
    from difflib import get_close_matches
    from heapq import nlargest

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
        return f"did you mean {found!r}?"
    return f"choose from {', '.join(choices)}"


def install_command(extra: str) -> str:
    """With this interpreter, since a bare `pip` may be another environment's."""
    return f"`{sys.executable} -m pip install 'lcdui[{extra}]'`"


def describe(error: BaseException) -> str:
    """The shortest useful words for an error, for a panel or one line of a log."""
    while isinstance(error, BaseExceptionGroup):
        error = error.exceptions[0]
    reason = error.strerror if isinstance(error, OSError) else None
    return reason or str(error) or type(error).__name__

"""The errors lcdui raises, and the wording they share."""

import sys
from collections.abc import Iterable


class LcduiError(Exception):
    """Base of lcdui's own errors. The message names the cause and the next step."""


class SpecError(LcduiError, ValueError):
    """Hardware was named wrongly."""


class HardwareError(LcduiError):
    """Hardware was named correctly, but is absent or cannot do what was asked."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """Offer the choice nearest to a misspelt word, or list them all if none is near."""
    from difflib import get_close_matches

    by_folded = {choice.lower(): choice for choice in choices}
    if nearest := get_close_matches(word.lower(), by_folded, n=1):
        return f"did you mean {by_folded[nearest[0]]!r}?"
    return f"choose from {', '.join(by_folded.values())}"


def install_command(extra: str) -> str:
    """With this interpreter, since a bare `pip` may be another environment's."""
    return f"`{sys.executable} -m pip install 'lcdui[{extra}]'`"


def describe(error: BaseException) -> str:
    """The shortest useful words for an error, for a panel or one line of a log."""
    while isinstance(error, BaseExceptionGroup):
        error = error.exceptions[0]
    reason = error.strerror if isinstance(error, OSError) else None
    return reason or str(error) or type(error).__name__

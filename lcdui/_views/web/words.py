"""The settings page's own words.

They have catalogues of their own, in static/: the glass's are cut to fit 16 cells and a ROM, and a
word added to those would also translate every label that happens to be that word.
"""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from lcdui._concurrency import run_in_daemon
from lcdui._remote.model import Remote
from lcdui._remote.words import catalogue

CATALOGUES = Path(__file__).with_name("static")


async def words_of(remote: Remote, code: str) -> dict[str, str]:
    """By their English. The app's own words win, so it can change one or add a language."""
    ours, widget = await run_in_daemon(partial(_every_word, code)), remote.app.root
    own = {english: widget.translated(english, built_in=False) for english in ours}
    return {english: ours[english] if word == english else word for english, word in own.items()}


def _every_word(code: str) -> Mapping[str, str]:
    english = {word: word for word in catalogue(CATALOGUES, "de")}  # Each has every word.
    return english | dict(catalogue(CATALOGUES, code))

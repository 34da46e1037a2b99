"""The words in which a remote is refused.

They have catalogues of their own, in locale/: the glass's are cut to fit 16 cells and a ROM.
"""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from lcdui._text.language import Language

CATALOGUES = Path(__file__).with_name("locale")


def translated(app: Any, english: str) -> str:
    """The app's own words win, so it can change one or add a language."""
    if (own := app.root.translated(english, built_in=False)) != english:
        return str(own)
    return catalogue(CATALOGUES, app.language).get(english) or str(app.root.translated(english))


@cache
def catalogue(folder: Path, code: str) -> Mapping[str, str]:
    try:
        return Language(code, None if code == "en" else folder).own
    except ValueError:  # Only the app has this language.
        return {}

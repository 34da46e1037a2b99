"""The file's texts by language, and the kiosk's own words."""

import re
from collections.abc import Iterable, Mapping
from typing import Self

from lcdui import Widget

GLASS = Widget()  # It is on no screen, so it translates for whichever app is asking.
LANGUAGE_CODE = re.compile(r"[a-z]{2,3}(?:[_-][A-Za-z0-9]{2,8})?")
LANGUAGE_NAMES = {
    "cs": "Čeština",
    "de": "Deutsch",
    "en": "English",
    "es": "Español",
    "fr": "Français",
    "he": "עברית",
    "it": "Italiano",
    "ja": "ニホンゴ",
    "nl": "Nederlands",
    "pl": "Polski",
    "pt": "Português",
    "ru": "Русский",
}


class Words(str):
    """A text by language. It reads as its English, or else as its first.

    An app looks translations up by text. So that "Open" can be one word in one item and another in
    the next, and a command's output is never taken for either, it equals only the same table.
    """

    by_language: Mapping[str, str]

    def __new__(cls, by_language: Mapping[str, str]) -> Self:
        words = super().__new__(cls, by_language.get("en", next(iter(by_language.values()))))
        words.by_language = by_language
        return words

    def __str__(self) -> str:
        return self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Words) and [*self.by_language.items()] == [
            *other.by_language.items()
        ]

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(tuple(self.by_language.items()))


def in_language(text: str, code: str) -> str:
    if not isinstance(text, Words):
        return text
    tried = (code, re.split("[_-]", code)[0], "en", *text.by_language)
    return next(text.by_language[each] for each in tried if each in text.by_language)


def versions_of(text: str) -> list[str]:
    return list(text.by_language.values()) if isinstance(text, Words) else [text]


def catalogues(texts: Iterable[Words], codes: Iterable[str]) -> dict[str, dict[str, str]]:
    texts = list(texts)
    return {code: {text: in_language(text, code) for text in texts} for code in codes}

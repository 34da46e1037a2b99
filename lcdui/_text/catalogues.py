"""Finds a language's words, in the package and in what the app gives."""

import logging
import os
import re
from collections.abc import Mapping
from pathlib import Path
from string import Formatter

from lcdui._text.gettext_file import read_catalogue

log = logging.getLogger("lcdui")

Words = dict[str, str]
_Sources = dict[str, list[Path | Mapping[str, str]]]  # By language. A later one wins.

BUILT_IN = Path(__file__).with_name("locale")
_CODE = re.compile(r"([a-z]{2,3}(?:[-_][a-z0-9]+)*|c|posix)(?:\.[-\w]+)?(@\w+)?", re.I | re.A)
_EXAMPLE = '{"de": {"Sugar": "Zucker"}}'


def words_of(code: str, translations: object) -> tuple[Words, Words]:
    """The built-in words, and the app's own."""
    if not isinstance(code, str):
        raise TypeError(f'language is a code such as "de", not {code!r}')
    built_in, own = _in_folder(BUILT_IN), _given(translations)
    known, lineage = {"en", *built_in, *own}, _lineage(code)
    if known.isdisjoint(lineage):
        raise ValueError(
            f"there is no language {code!r}; choose from {', '.join(sorted(known))}, "
            "or give its words in translations"
        )
    return _merged(built_in, lineage), _merged(own, lineage)


def _lineage(code: str) -> list[str]:
    """From the widest to the narrowest: "pt-BR" gives pt and pt_br. Empty if it is no code."""
    if not (match := _CODE.fullmatch(code)):
        return []
    parts = re.split("[-_]", match[1].lower())
    if parts in (["c"], ["posix"]):
        return ["en"]
    names = ["_".join(parts[: count + 1]) for count in range(len(parts))]
    return names + [name + match[2].lower() for name in names if match[2]]


def _given(translations: object) -> _Sources:
    if translations is None:
        return {}
    if isinstance(translations, Mapping):
        return _in_tables(translations)
    if not isinstance(translations, str | os.PathLike):
        raise TypeError(
            f"translations is a gettext folder or a table such as {_EXAMPLE}, "
            f"not {type(translations).__name__}"
        )
    folder = Path(translations).expanduser()
    if not folder.is_dir():
        raise ValueError(f"translations: there is no folder {folder.absolute()}")
    if not (found := _in_folder(folder)):
        raise ValueError(f"translations: {folder} has no catalogue, such as de/LC_MESSAGES/app.po")
    return found


def _in_tables(tables: Mapping[object, object]) -> _Sources:
    found: _Sources = {}
    for code, table in tables.items():
        if not isinstance(table, Mapping):
            raise TypeError(f"translations go by language, as in {_EXAMPLE}; {code!r} has no table")
        if not (isinstance(code, str) and (lineage := _lineage(code))):
            raise ValueError(f'translations: {code!r} is not a code such as "de" or "pt-BR"')
        for text, translation in table.items():
            if not (isinstance(text, str) and isinstance(translation, str)):
                raise TypeError(
                    f"translations for {code!r} must pair text with text, "
                    f"not {text!r} with {translation!r}"
                )
        found.setdefault(lineage[-1], []).append(table)
    return found


def _in_folder(folder: Path) -> _Sources:
    found: _Sources = {}
    for path in sorted([*folder.glob("[!.]*.[mp]o"), *folder.glob("*/LC_MESSAGES/[!.]*.[mp]o")]):
        is_compiled = path.suffix == ".po" and path.with_suffix(".mo").exists()
        lineage = _lineage(path.stem if path.parent == folder else path.parent.parent.name)
        if lineage and not is_compiled:
            found.setdefault(lineage[-1], []).append(path)
    return found


def _merged(sources: _Sources, lineage: list[str]) -> Words:
    words = {}
    for source in (source for name in lineage for source in sources.get(name, ())):
        table = read_catalogue(source) if isinstance(source, Path) else source
        for text, translation in table.items():
            if not (text and translation):
                continue
            if (fields := _placeholders(text)) and _placeholders(translation) != fields:
                log.warning("%r is not used: its placeholders are not as in %r", translation, text)
            else:
                words[text] = translation
    return words


def _placeholders(text: str) -> list[tuple[str, str, str]]:
    try:
        parts = list(Formatter().parse(text))
    except ValueError:  # A lone brace.
        return []
    fields = [(name, spec or "", how or "") for _, name, spec, how in parts if name is not None]
    return sorted(fields, key=lambda field: field[0])  # Those without a name keep their order.

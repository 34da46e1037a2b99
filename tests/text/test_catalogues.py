"""The shipped catalogues against the source, and against the real gettext tools."""

import ast
import gettext
import re
import subprocess
from pathlib import Path

import pytest

from lcdui._text.gettext_file import read_catalogue
from lcdui._text.language import Language
from lcdui._values import origin
from lcdui.widgets import Toggle, _clock
from lcdui.widgets._menu.cell import STILL_CHANGING

ROOT = Path(__file__).parents[2]
LANGUAGES = ["cs", "de", "es", "fr", "he", "it", "ja", "nl", "pl", "pt", "ru"]
BUILT_IN, SYSTEM = ROOT / "lcdui/_text/locale", ROOT / "apps/system/locale"
SOURCES = {BUILT_IN: ["widgets", "lcdui/_app", "apps/kiosk"], SYSTEM: ["apps/system"]}

LOOKS_LIKE_A_WORD = re.compile(r"[A-Z][a-z]|(OK|PIN|CPU|RAM)$")
NEVER_SHOWN = {"MemTotal:", "MemAvailable:"}
OWN_NAMES = {"Deutsch", "English", "Español", "Français", "Italiano", "Nederlands", "Polski"}
OWN_NAMES |= {"Português"}  # A language is listed as its speakers write it.
# Of the phrases, these are toasted when a value no longer fits. The others are for remotes.
MISFITS = {"{value} is not from {low} to {high}", "{value} is not an option; {advice}"}
MISFITS |= {"did you mean {name}?", "choose from {names}", "there are none", "an empty field"}
NOT_FOR_THE_GLASS = re.compile(r"log\.|require_|cast$|TypeVar$|phrase$")


def texts(node):
    if isinstance(node, ast.IfExp):
        return texts(node.body) | texts(node.orelse)
    is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
    return {node.value} if is_text else set()


def words_in(node, *, guess=True):
    """What is looked up, and anything else that reads like a word for the glass."""
    if isinstance(node, ast.Expr) and texts(node.value):  # A docstring.
        return
    if isinstance(node, ast.Call):
        name = ast.unparse(node.func)
        guess = guess and not NOT_FOR_THE_GLASS.match(name)
        if name.endswith(("translated", "toast")) and node.args:
            yield from texts(node.args[0])
        if name == "Field":  # An editor looks up its name, and the words that stand for numbers.
            yield from (text for part in ast.walk(node) for text in texts(part) if text)
    if guess:
        yield from filter(LOOKS_LIKE_A_WORD.match, texts(node))
    guess = guess and not isinstance(node, ast.Raise | ast.Subscript)
    for field, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and field not in ("annotation", "returns"):
                yield from words_in(child, guess=guess)


def words_of_the_source(folder):
    paths = [path for part in SOURCES[folder] for path in (ROOT / part).rglob("*.py")]
    paths = [path for path in paths if path != ROOT / "widgets/__init__.py"]  # Names of classes.
    words = {word for path in paths for word in words_in(ast.parse(path.read_bytes()))}
    if folder == BUILT_IN:
        words |= {origin.NO_ANSWER, origin.NO_VALUE_YET, origin.TOO_OLD, STILL_CHANGING}
        words |= {Toggle("").on, Toggle("").off, *MISFITS}
        words |= {name[:3] for name in (*_clock._DAYS, *_clock._MONTHS)}
    return words - NEVER_SHOWN - OWN_NAMES


@pytest.mark.parametrize("folder", SOURCES, ids=["built-in", "system"])
def test_every_catalogue_has_the_words_of_the_source_and_no_others(folder):
    words = words_of_the_source(folder)
    assert sorted(path.stem for path in folder.iterdir()) == LANGUAGES
    for code in LANGUAGES:
        language = Language(code, SYSTEM if folder == SYSTEM else None)
        usable = set(language.own or language.all)
        assert (code, sorted(words - usable), sorted(usable - words)) == (code, [], [])


@pytest.mark.parametrize("code", LANGUAGES)
def test_msgfmt_accepts_a_catalogue_and_reads_it_as_we_do(code, require_tool, tmp_path):
    for folder in SOURCES:
        source, compiled = folder / f"{code}.po", tmp_path / "compiled.mo"
        assert "Model-translated, and not checked by native speakers" in source.read_text("utf-8")
        subprocess.run([require_tool("msgfmt"), "--check", "-o", compiled, source], check=True)
        with compiled.open("rb") as file:
            theirs = gettext.GNUTranslations(file)
        ours = read_catalogue(source)
        assert ours == read_catalogue(compiled) == {text: theirs.gettext(text) for text in ours}

"""The catalogues of refusals against the source, and against the real gettext tools."""

import ast
import re
import subprocess
from functools import cache

import pytest

from lcdui._remote.model import Refused, Visitor
from lcdui._remote.words import CATALOGUES
from lcdui._text.gettext_file import read_catalogue
from lcdui._text.language import Language
from lcdui.widgets import Menu, Number
from tests.remote.rig import remote_for
from tests.text.test_catalogues import LANGUAGES, MISFITS, ROOT

SHARED_WITH_THE_GLASS = {"Not available", "Cancelled", "Stopped"}  # Plain text, not phrases.


@cache
def templates():
    paths = (path for top in ("lcdui", "widgets", "apps") for path in (ROOT / top).rglob("*.py"))
    return {
        ast.literal_eval(node.args[0])
        for path in paths
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "phrase"
    }


def test_every_language_of_the_glass_has_a_catalogue():
    assert sorted(path.stem for path in CATALOGUES.iterdir()) == LANGUAGES


def test_the_glass_translates_only_phrases_that_exist():
    assert templates() >= MISFITS


@pytest.mark.parametrize("code", LANGUAGES)
def test_a_catalogue_has_the_templates_of_the_source_and_no_others(code):
    words = read_catalogue(CATALOGUES / f"{code}.po")
    del words[""]  # The header.
    assert words.keys() == templates() | SHARED_WITH_THE_GLASS
    assert Language(code, CATALOGUES).own == words  # None is left out for its placeholders.


@pytest.mark.parametrize("code", LANGUAGES)
def test_msgfmt_accepts_a_catalogue(code, require_tool, tmp_path):
    source, compiled = CATALOGUES / f"{code}.po", tmp_path / "compiled.mo"
    assert "Model-translated, and not checked by native speakers" in source.read_text("utf-8")
    subprocess.run([require_tool("msgfmt"), "--check", "-o", compiled, source], check=True)
    assert read_catalogue(compiled) == read_catalogue(source)


def test_hebrew_reads_from_the_right_and_makes_no_figure_negative():
    for text in Language("he", CATALOGUES).own.values():
        assert re.match("[א-ת]", text) and "-{" not in text, text


@pytest.mark.asyncio
@pytest.mark.parametrize(
    ("own", "reason"),
    [
        ({}, "ein leeres Feld ist keine Zahl"),
        ({"{value} is not a number": "Ungültig: {value}"}, "Ungültig: ein leeres Feld"),
    ],
)
async def test_a_refusal_is_in_the_apps_language_and_its_own_words_win(own, reason):
    menu = Menu(Number("Heat", 0, 9, key="heat"))
    async with remote_for(menu, language="de", translations={"de": own}) as (_, remote):
        with pytest.raises(Refused, match=reason):
            await remote.admitted(remote.set("heat", "", Visitor()))

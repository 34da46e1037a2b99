"""The 5x8 font, and glyphs of a user's own."""

import unicodedata
from pathlib import Path

import pytest

from lcdui import Glyph
from lcdui._text import bitmaps, blocks
from lcdui._text.bitmaps import bitmap
from lcdui._text.rom import BUILT_IN, load_rom

SYMBOLS = "▶◀▷▲▼↕←→↑↓✓✗☐☑⌫␣⚠☕◴◷◶◵…★■"
ALPHABETS = {
    "ASCII": range(0x21, 0x7F),
    "Latin": [*range(0xC0, 0x180), *range(0x218, 0x21C)],
    "Greek": [*range(0x391, 0x3A2), *range(0x3A3, 0x3CF)],
    "Cyrillic": [*range(0x400, 0x460), 0x490, 0x491],
    "Hebrew": range(0x5D0, 0x5EB),
    "symbols": [*map(ord, SYMBOLS + "€₴₺")],
}


@pytest.mark.parametrize("name", ALPHABETS)
def test_alphabets_are_whole_and_their_letters_differ(name):
    seen = {}
    for char in map(chr, ALPHABETS[name]):
        assert any(bitmap(char) or b""), char
        assert seen.setdefault(bitmap(char), char) == char or char == "Đ", char


@pytest.mark.parametrize("rom", BUILT_IN)
def test_every_rom_character_has_dots(rom):
    chars = set(load_rom(rom).shows.values()) - set(blocks.BITMAPS)
    assert sorted(char for char in chars if not any(bitmap(char) or b"")) in (
        [" "],
        [" ", "\u00a0"],
    )


def test_whatever_has_a_listed_fallback_can_be_drawn():
    listed = {*blocks.STRUCTURE, *blocks.PICTURE_FALLBACKS}
    assert [char for char in listed if not (blocks.BITMAPS.get(char) or bitmap(char))] == []


def test_an_accent_adds_to_its_letter():
    for char in "éçšůąİ":
        assert bitmap(char) != bitmap(unicodedata.normalize("NFD", char)[0])
    assert bitmap("ệ") is None, "there is no room for two accents"


def test_the_art_is_well_formed():
    names = []
    for path in Path(bitmaps.__file__).with_name("font").glob("*.txt"):
        lines = path.read_text(encoding="utf-8").splitlines()
        lines = [line.split() for line in lines if line.strip() and not line.startswith("//")]
        for start in range(0, len(lines), 9):
            header, *rows = lines[start : start + 9]
            names += header
            assert [[len(dots) for dots in row] for row in rows] == [[5] * len(header)] * 8, header
    assert len(names) == len(set(names)) > 400


def test_a_glyph_from_art_lines_or_numbers():
    art = "#.... .#... ..#.. ...#. ....# ..... ..... #####"
    numbers = [16, 8, 4, 2, 1, 0, 0, 31]
    assert Glyph(art) == Glyph(art.split()) == Glyph(numbers) == eval(repr(Glyph(art)))
    assert Glyph(art).bitmap == bytes(numbers)


def test_a_glyph_is_one_character_of_a_string():
    glyph = Glyph([1] * 8)
    assert f"a{glyph:>2}" == "a " + glyph
    assert len(glyph + "b") == 2
    assert str(glyph) == str(Glyph([1] * 8)) != str(Glyph([1] * 8, fallback="x"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["##### #####"], "8 rows .* but this has 2"),
        ([["#####"] * 7 + ["####"]], "row 8 of a glyph is '####'"),
        ([[32] * 8], "row 1 of a glyph is 32"),
        ([[0] * 8, "no"], "one character"),
    ],
)
def test_bad_art_is_explained(arguments, words):
    with pytest.raises(ValueError, match=words):
        Glyph(*arguments)

"""The order of preference: the ROM or a look-alike, a drawn glyph, a transliteration, `?`."""

import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcdui import Glyph
from lcdui._text.charset import Charset, charset_for
from lcdui._text.rom import BUILT_IN, load_rom

every_rom = pytest.mark.parametrize("rom", BUILT_IN)


def cells(rom, text):
    return charset_for(load_rom(rom)).cells(text)


def codes(rom, text):
    return bytes(load_rom(rom).codes[cell] for cell in cells(rom, text))


def fallbacks(rom, text):
    charset = charset_for(load_rom(rom))
    return bytes(map(charset.fallback_code, cells(rom, text)))


@pytest.mark.parametrize(
    ("rom", "text", "expected"),
    [
        ("a00", "¥→←°äßµΩπ÷█", "5C 7E 7F DF E1 E2 E4 F4 F7 FD FF"),
        ("a00", "カガパがｶ", "B6 B6 DE CA DF B6 DE B6"),
        ("a00", "a\u0308 \u2126 Ａ ℃", "E1 20 F4 20 41 20 DF 43"),
        ("a00", "ΑВсο", "41 42 63 6F"),
        ("a02", "\\~°éÿ▶", "5C 7E B0 E9 FF 10"),
        ("european", "°±", "B2 10"),
        ("cyrillic", "Привет Ë█", "A8 70 B8 B3 65 BF 20 A2 FF"),
    ],
)
def test_the_roms_own_code_comes_first(rom, text, expected):
    assert codes(rom, text).hex(" ").upper() == expected


@every_rom
def test_typography_becomes_plain(rom):
    assert codes(rom, "‚a‛\u00a0b\u2009‟c″ 1‐2−3\tﬁ") == b"'a' b \"c\" 1-2-3 fi"


@pytest.mark.parametrize(
    ("rom", "text", "stand_ins"),
    [
        ("a00", "\\~€éŽłЖλש", b"/-EeZlZls"),
        ("a02", "█€ő", b"#Eo"),
        ("european", "█ě", b"#e"),
        ("cyrillic", "\\{|}~ä", b"/(!)-a"),
        ("basic", "é{", b"e("),
    ],
)
def test_what_a_rom_lacks_is_drawn_and_has_a_stand_in(rom, text, stand_ins):
    for char, stand_in in zip(text, stand_ins, strict=True):
        (cell,) = cells(rom, char)
        assert isinstance(cell, Glyph), char
        assert fallbacks(rom, char).lower() == bytes([stand_in]).lower(), char


@every_rom
def test_then_a_transliteration_and_last_a_question_mark(rom):
    assert codes(rom, "北京 한 ệ") == b"BeiJing Han e"
    assert codes(rom, "\ue123\ud800\U0010ffff") == b"???"


@every_rom
def test_emoji_that_the_font_has_under_another_name(rom):
    assert cells(rom, "✔\ufe0f⭐➡") == cells(rom, "✓★→")
    assert len(cells(rom, "✔❤\ufe0f⭐➡")) == 4
    assert cells(rom, "👍🏽") == cells(rom, "👍")


@every_rom
def test_control_characters_never_select_a_glyph(rom):
    controls = "".join(map(chr, [*range(0x20), *range(0x7F, 0xA0), 0x200B, 0x202E, 0xFEFF]))
    assert codes(rom, f"a{controls}b").replace(b" ", b"") == b"ab"


@pytest.mark.parametrize(
    ("text", "left_to_right"),
    [
        ("שלום", "םולש"),
        ("חום 21.5", "21.5 םוח"),
        ("Tea (תה) 5", "Tea (הת) 5"),
        ("שָׁלוֹם", "םולש"),
        ("תה (Earl) 5", "5 (Earl) הת"),
        ("תה (חם)", "(םח) הת"),
        ("תה a (b)", "a (b) הת"),
    ],
)
def test_hebrew_runs_from_the_right(text, left_to_right):
    assert cells("a00", text) == tuple(cells("a00", char)[0] for char in left_to_right)


def assert_showable(charset, converted):
    for cell in converted:
        code = charset.fallback_code(cell) if isinstance(cell, Glyph) else charset.codes[cell]
        assert 0x10 <= code <= 0xFF


@every_rom
@given(text=st.text(st.characters() | st.sampled_from("שלום 12.(\u0301\u3099\ud800ガ%")))
def test_any_string_is_safe(rom, text):
    assert_showable(charset_for(load_rom(rom)), cells(rom, text))


def test_characters_from_all_over_unicode_are_safe():
    charset = Charset(load_rom("basic"))
    for code in [*range(0x3400), *range(0xFB00, 0x10000), *range(0x3400, sys.maxunicode, 211)]:
        assert_showable(charset, charset.cells(chr(code)))

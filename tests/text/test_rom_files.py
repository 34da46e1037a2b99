"""A user's own ROM table, as people save it."""

from pathlib import Path

import pytest

from lcdui import SpecError
from lcdui._text import rom
from lcdui._text.rom import BUILT_IN, load_rom
from tests.wiring.rig import opened, text

TABLE = "# Hebrew\n0xA0 א\n0xA1 ב\n0x5C\n0xDF ° U+00BA\n0xE9 é\n"


@pytest.fixture
def load(tmp_path):
    def load(content):
        path = tmp_path / "rom.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_rom(str(path))

    return load


@pytest.mark.parametrize(
    "saved",
    [
        TABLE,
        TABLE.encode("utf-8-sig"),
        TABLE.encode("utf-16"),
        TABLE.replace("\n", "\r\n"),
        TABLE.replace("\n", "\r"),
        TABLE.replace("\n", "  \n\n  ").replace("0xA", "0Xa"),
        TABLE.replace(" ", "\t"),
        TABLE.replace(" ", "\u00a0"),
        TABLE.replace("é", "e\u0301"),
        TABLE.replace("א", "\u200fא\u200e"),
        TABLE.replace("א", "א aleph, the first").replace("0x5C", "0x5C # not a backslash"),
        "code,char,also\n0xA0,א,\n 0xA1 ,ב,\n0x5C,,\n,,\n0xDF,°,º\n0xE9,é,\n",
        '"Code";"Char"\n"0xA0";"א"\n"0xA1";"ב"\n"0x5C";""\n"0xDF";"°";"º"\n"0xE9";"é"',
    ],
)
def test_the_same_table_however_it_is_saved(load, saved):
    codes = load(saved).codes
    plain = {chr(code): code for code in range(0x20, 0x7E) if code != 0x5C}
    assert codes == plain | {"א": 0xA0, "ב": 0xA1, "°": 0xDF, "º": 0xDF, "é": 0xE9}


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_copy_of_a_built_in_table_reads_the_same(load, name):
    copy = load((Path(rom.__file__).with_name("roms") / f"{name}.txt").read_bytes())
    assert (copy.shows, copy.codes) == (load_rom(name).shows, load_rom(name).codes)


def test_punctuation_can_be_listed_as_itself(load):
    codes = load("0x23 # hash\n0x80 ,\n0x81 ;\n0x82 U+0023").codes
    assert (load("0x23 #").codes["#"], codes[","], codes[";"], codes["#"]) == (35, 128, 129, 130)


@pytest.mark.parametrize(
    ("saved", "words"),
    [
        ("0xA0 א\n160 ב", "line 2: '160' is not a code"),
        ("0x100 א", "line 1: '0x100' is not a code"),
        ("0xA0 אב", "line 1: 'אב' is not one character"),
        ("0xA0 א\n0xA0 ב", "line 2: 0xa0 is listed twice"),
        ("# Nothing yet", "lists no codes"),
        ("0x3F", "needs a space and a '\\?'"),
        ("0xA0 א".encode("cp1255"), "save it as UTF-8"),
        pytest.param(bytes(2 << 20), "too large", id="huge"),
    ],
)
def test_a_bad_table_is_explained(load, saved, words):
    with pytest.raises(SpecError, match=words):
        load(saved)


@pytest.mark.asyncio
async def test_a_hebrew_rom_needs_no_slots(tmp_path):
    path = tmp_path / "My Hebrew.TXT"
    path.write_text("".join(f"{0xA0 + n:#x} {chr(0x5D0 + n)}\n" for n in range(27)), "utf-8")
    async with opened(f"pcf8574,rom={path}") as (lcd, panel):
        await lcd.show("אבג 12")
    assert panel._controllers[0].ddram[:6] == b"12 \xa2\xa1\xa0"
    assert text(panel) == "12 גבא"


@pytest.mark.parametrize(
    "saved",
    [
        *(f"0xA0{sign}א\n0xDF{sign}°" for sign in (" = ", " - ", ": ", "=", " -> ", " → ", " | ")),
        "0xA0 - א\n0xDF °",
        "0xA0 , א\n0xDF , °",
        "My ROM\n\n0xA0 א\n0xDF °",
        "code,name,character\n0xA0,aleph,א\n0xDF,degree,°",
        "0xA0,a letter,א\n0xDF,degree,°",
        "code\tname\tcharacter\n0xA0\taleph\tא\n0xDF\tdegree\t°",
        'sep=;\nMy ROM;;\nname;character;code\naleph;א;0xA0\n"a, b";°;0xDF',
        'code,char,name\n0xA0,א,"two\nlines"\n0xDF,°,x',
    ],
)
def test_separators_titles_and_names_are_not_characters(load, saved):
    codes = load(saved).codes
    assert {char: code for char, code in codes.items() if code > 0x7D} == {"א": 0xA0, "°": 0xDF}


def test_a_sign_before_its_look_alike_is_a_character(load):
    shows = load("0xB0 - ー\n0x7E → ▶\n0x80 =\n0xA0 א").shows
    assert [shows[code] for code in (0xB0, 0x7E, 0x80)] == ["-", "→", "="]


@pytest.mark.parametrize("saved", ["0xDF - °", "0xDF degree °", "DF °", '0xDF,"'])
def test_a_doubtful_first_row_is_refused(load, saved):
    with pytest.raises(SpecError, match="line 1"):
        load(f"{saved}\n0xA0 א")

"""A user's own ROM table, as people save it."""

import pytest

from lcdui import SpecError
from lcdui._text.rom import load_rom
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

"""Charsets, the heartbeat, turns and LCDd.conf."""

import pytest

from lcdui import App
from lcdui.apps.cli import main
from lcdui.apps.lcdproc import Server, make_app
from lcdui.apps.lcdproc._conf import read_conf
from lcdui.apps.lcdproc._text import text_of
from lcdui.hardware import parse_display
from tests.apps.lcdproc.harness import serving, widget

BACKPACK = """[server]
Driver=hd44780
Port=13777
WaitTime=5  # Früher 4
GoodBye="Off; #1"
[hd44780]
ConnectionType=i2c
Device=/dev/i2c-1
Port=0x27
Size=16x2
BacklightInvert=yes
i2c_line_RS=0x01
i2c_line_RW=0x02
i2c_line_EN=0x04
i2c_line_BL=0x08
i2c_line_D4=0x10
i2c_line_D5=0x20
i2c_line_D6=0x40
i2c_line_D7=0x80
CharMap=hd44780_koi8_r
[curses]
Size=20x2
"""


@pytest.fixture
def conf(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(text, encoding="utf-8", **options):
        (tmp_path / "LCDd.conf").write_bytes(text.encode(encoding))
        return read_conf("LCDd.conf", **options)

    return read


@pytest.mark.asyncio
@pytest.mark.parametrize(("kind", "place"), [("scroller", "1 1 16 1 h 4 "), ("title", "")])
async def test_scrolling_goes_on_at_a_screens_next_turn(kind, place):
    async with serving("16x2", app=make_app(port=0, wait_time=2)) as pilot:
        peer = await pilot.connect()
        await peer.do("screen_add s", *widget(kind, f"{place}{{A rather long title, THE END}}"))
        await peer.screen("other")
        seen = []
        for _ in range(100):
            await pilot.wait(0.25)
            seen.append(pilot.rows[0])
        assert "other" in seen[9] and "other" not in seen[18]
        assert any("THE END" in row for row in seen)


@pytest.mark.parametrize("text", ["Привет, мир", "Motörhead – Café Müller", "日本語のうた"])
def test_a_cut_loses_that_letter_alone(text):
    data = text.encode()
    for start in range(len(data)):
        for end in range(start, len(data) + 1):
            if not (left := data[start:end].decode(errors="ignore")).isascii():
                assert text_of(data[start:end].decode("latin-1")) == left


def test_a_cut_in_the_only_such_letter():
    cut = ["Caf\xc3", "21\xc2  ", "Wait\xe2\x80"]
    assert [text_of(each) for each in cut] == ["Caf", "21  ", "Wait"]


@pytest.mark.parametrize(
    "text", ["Café", "°C", "21°", "Gruß", "IRMÃ", "»Spaß«", "«CAFÉ»", "«\xa0café\xa0»", "5Å", "é"]
)
def test_latin1_is_not_taken_for_a_cut(text):
    assert text_of(text) == text


@pytest.mark.asyncio
async def test_a_charset_holds_for_screens_and_menus():
    async with serving(app=make_app(port=0, charset="KOI8-R")) as pilot:
        peer = await pilot.connect()
        lines = ["screen_add s", *widget("string", "1 1 Жизнь")]
        await peer.do(*(line.encode("koi8-r") for line in lines))
        pilot.expect_text("Жизнь")
        await peer.do('menu_add_item "" a action Щи'.encode("koi8-r"))
        await pilot.press()
        pilot.expect_text("Щи")


@pytest.mark.asyncio
@pytest.mark.parametrize(
    ("servers", "shown"),
    [(None, "on"), ("open", "on open"), ("on", "on off open"), ("off", "")],
)
async def test_the_servers_heartbeat_beats_the_screens(servers, shown):
    async with serving(app=make_app(port=0, heartbeat=servers)) as pilot:
        peer = await pilot.connect()
        await peer.screen("s")
        for screens in ("on", "off", "open"):
            await peer.do(f"screen_set s -heartbeat {screens}")
            assert (pilot.rows[0][-1] in "♥♡") == (screens in shown.split())


@pytest.mark.parametrize(
    "option", [{"charset": "utf-16"}, {"charset": "hex"}, {"heartbeat": "1"}, {"wait_time": 0}]
)
def test_an_option_that_cannot_be(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        Server(**option)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_a_common_backpack(conf, encoding):
    found = conf(BACKPACK.replace("\n", "\r\n"), encoding)
    assert (found.port, found.wait_time, found.heartbeat) == (13777, 5, "open")
    assert (found.charset, found.farewell, found.unused) == ("koi8-r", "Off; #1", [])
    assert found.display == parse_display(
        "pcf8574,size=16x2,address=0x27,rom=cyrillic,"
        "rs=0,rw=1,e=2,backlight=3,d4=4,d5=5,d6=6,d7=7,backlight_low=off"
    )


@pytest.mark.parametrize(
    ("lines", "spec"),
    [
        ("piplate Device=/dev/i2c-0 Port=0x20 Keypad=yes", "mcp23017,size=20x4,bus=0,address=0x20"),
        (
            "raspberrypi Size=40x4 vspan=2,2 Backlight=yes pin_RS=4",
            "gpio,size=40x4,rs=4,e=8,e2=22,d4=25,d5=24,d6=23,d7=18,backlight=17",
        ),
    ],
)
def test_other_connections(conf, lines, spec):
    found = conf("[server]\nDriver=hd44780\n[hd44780]\nConnectionType=" + lines.replace(" ", "\n"))
    assert (found.display, found.unused) == (parse_display(spec), [])


@pytest.mark.parametrize(
    ("old", "new", "named", "has_panel"),
    [
        ("WaitTime=5", "WaitTime=2,5", [4], True),
        ("WaitTime=5", "WaitTime=5\nwaittime=6", [5], True),
        ("[curses]\nSize=20x2", "[menu]\nUpKey=Up\nDownKey=F2", [23], True),
        ("Driver=hd44780", "Driver=picolcd", [2], False),
        ("=i2c", "=lcd2usb", [2, 7], False),
        ("RS=0x01", "RS=0x03", [2, 12], False),
        ("RS=0x01", "RS 0x01", [2, 12], False),
        ("RS=0x01", "RS=0x02", [2], False),
    ],
)
def test_lines_that_cannot_be_used_are_named(conf, old, new, named, has_panel):
    found = conf(BACKPACK.replace(old, new))
    assert [int(sentence.split(":")[1]) for sentence in found.unused] == named
    assert (found.display is not None) == has_panel


def test_flags_win_over_the_file(conf, monkeypatch, capsys):
    conf(BACKPACK.replace("=i2c", "=lcd2usb"))
    apps = []
    monkeypatch.setattr(App, "run", lambda app: apps.append(app))
    assert main(["serve", "LCDd.conf"]) == 0
    assert "LCDd.conf:7: ConnectionType=lcd2usb is not used" in capsys.readouterr().err
    assert main(["serve", "--config", "LCDd.conf", "--port", "0", "--display", "pcf8574"]) == 0
    assert capsys.readouterr().err == ""
    assert [(app.root.port, app.farewell) for app in apps] == [(13777, "Off; #1"), (0, "Off; #1")]

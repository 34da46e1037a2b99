"""Reading an LCDd.conf."""

import pytest

from lcdui import App
from lcdui.apps.cli import main
from lcdui.apps.lcdproc import _conf_wiring
from lcdui.apps.lcdproc._conf import read_conf
from lcdui.hardware import parse_display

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


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_a_common_backpack(conf, encoding):
    found = conf(BACKPACK.replace("\n", "\r\n"), encoding)
    assert (found.port, found.wait_time, found.heartbeat) == (13777, 5, "open")
    assert (found.charset, found.farewell, found.unused) == ("koi8-r", ("Off; #1",), [])
    assert found.display == parse_display(
        "pcf8574,size=16x2,address=0x27,rom=cyrillic,"
        "rs=0,rw=1,e=2,backlight=3,d4=4,d5=5,d6=6,d7=7,backlight_low=off"
    )


PINS = "pin_RS=4 pin_EN=5 pin_D4=6 pin_D5=7 pin_D6=8 pin_D7=9"
ON_PINS = "gpio,size=20x4,rs=4,e=5,d4=6,d5=7,d6=8,d7=9"
LCDPROC = "pcf8574,size=20x4,bus=0,address=0x20,rs=4,rw=5,e=6,d4=0,d5=1,d6=2,d7=3"
ORBITAL = "matrix-orbital,port=/dev/lcd,size=20x4"
FULL = "brightness=1,off_brightness=0"
SIX = "keys=up:up:down:down:left:back:right:select:enter:select:exit:back,hold=off"
QNAP = "keys=enter:select:enter-held:back:select:down:select-held:up,hold=0.3"


def file_of(section):
    """A connection of [hd44780] or a driver, and then its lines, with spaces between."""
    first, *lines = section.split()
    driver = "hd44780" if first.islower() and first != "icp_a106" else first
    lines += [f"ConnectionType={first}"] if driver == "hd44780" else []
    return "\n".join(["[server]", f"Driver={driver}", f"[{driver}]", *lines])


@pytest.mark.parametrize(
    ("section", "spec"),
    [
        ("i2c Port=0x20", f"{LCDPROC},backlight=7,backlight_low=off"),
        ("i2c Port=040 Backlight=external", f"{LCDPROC},backlight=7,backlight_low"),
        (
            "i2c Port=32 Model=winstar_oled Backlight=internal",
            f"{LCDPROC},controller=ws0010,backlight=none,backlight_low=off",
        ),
        ("piplate Port=0x20", "mcp23017,size=20x4,bus=1,address=0x20,keys=off"),
        (
            "raspberrypi Size=40x4 vspan=2,2 Backlight=yes pin_RS=4",
            "gpio,size=40x4,rs=4,e=8,e2=22,d4=25,d5=24,d6=23,d7=18,backlight=17",
        ),
        (f"gpiod gpiochip=/dev/gpiochip4 {PINS} Backlight=yes", f"{ON_PINS},chip=/dev/gpiochip4"),
        (
            f"gpiod gpiochip=/dev/gpiochip0 {PINS} pin_RW=40 pin_BL=3 Backlight=none Backlight=y",
            f"{ON_PINS},rw=40,write_only,backlight=3,chip=/dev/gpiochip0",
        ),
        ("lcd2usb Device=/dev/ttyS0", "lcd2usb,contrast=204,backlight=off,keys=off"),
        (
            "lcd2usb Size=40x4 vspan=2,2 Backlight=yes Keypad=yes KeyDirect_1=Enter Contrast=1000",
            "lcd2usb,size=40x4,contrast=255,brightness=0.8,off_brightness=0.3,"
            "keys=1:select:2:b:both:c",
        ),
        (
            "ezio Device=/dev/ttyS1 Speed=0 Size=16x2 Keypad=yes "
            "KeyMatrix_4_1=Enter KeyMatrix_4_2=Down KeyMatrix_4_3=Up KeyMatrix_4_4=Escape",
            "ezio,port=/dev/ttyS1,keys=enter:select:up:down:down:up:escape:back,hold=off",
        ),
        (
            "los-panel Port=0x378 Speed=115200 CharMap=hd44780_euro KeyMatrix_4_1=Up",
            "los-panel,port=/dev/lcd,baud=115200,rom=a02,keys=off,backlight=off",
        ),
        ("CFontzPacket Contrast=350 Reboot=yes", f"cfa633,port=/dev/lcd,contrast=17,{FULL},{SIX}"),
        (
            "CFontzPacket Model=533 Speed=115200 OldFirmware=yes",
            f"cfa533,port=/dev/lcd,baud=115200,contrast=28,{FULL},{SIX}",
        ),
        ("icp_a106 Device=/dev/ttyS1", f"qnap,port=/dev/ttyS1,size=20x2,{QNAP}"),
        (
            "MtxOrb Speed=9600 KeyMap_A=Left KeyMap_E=Enter",
            f"{ORBITAL},baud=9600,contrast=122,{FULL},keys=a:back:e:select",
        ),
        ("MtxOrb Type=vkd Contrast=5", f"{ORBITAL},vfd,{FULL},keys=off"),
        ("MtxOrb Type=vfd hasAdjustableBacklight=no Brightness=5", f"{ORBITAL},keys=off"),
    ],
)
def test_a_section_becomes_a_spec(conf, section, spec):
    found = conf(file_of(section))
    assert (found.display, found.unused) == (parse_display(spec), [])


@pytest.mark.parametrize(
    ("section", "line"),
    [
        ("i2c Port=0x27", "BacklightInvert=ja"),
        ("i2c Port=0x27", "Backlight=maybe"),
        ("i2c Port=0x27", "i2c_line_RS=0xO1"),
        ("raspberrypi", "pin_RS=08"),
        ("raspberrypi pin_D5=17", "Backlight=yes"),
        ("ezio", "Keypad=si"),
        ("ezio", "Speed=2_400"),
        ("lcd2usb Backlight=yes", "OffBrightness=1001"),
        ("icp_a106", "Size=sixteen"),
        ("icp_a106", "Speed=9600"),
        ("MtxOrb", "Speed=115200"),
        ("CFontzPacket Model=635", "Speed=9600"),
        ("CFontzPacket Model=635", "Size=16x2"),
        ("CFontzPacket", "Model=CFA635"),
    ],
)
def test_what_lcdd_cannot_use_is_named_and_has_its_default(conf, section, line):
    found = conf(file_of(f"{section} {line}"))
    assert found.display == conf(file_of(section)).display is not None
    assert [line in sentence for sentence in found.unused] == [True]


@pytest.mark.parametrize(
    ("section", "advice"),
    [
        ("CFontzPacket Model=634", "533, 631, 633, 635"),
        ("MtxOrb Device=/dev/a,baud=300", "give a serial port"),
        (f"gpiod {PINS}", "needs gpiochip"),
        ("gpio pin_RS=4", "needs pin_EN"),
    ],
)
def test_a_section_in_doubt_drives_nothing(conf, section, advice):
    found = conf(file_of(section))
    assert found.display is None and advice in found.unused[-1]


@pytest.mark.parametrize(
    ("chips", "first", "spec"),
    [
        ({512: "pinctrl-bcm2711", 570: "raspberrypi-exp-gpio"}, 516, ",chip=pinctrl-bcm2711"),
        ({0: "soc", 100: "pcf8574"}, 104, ",chip=pcf8574"),
        ({512: "pinctrl-bcm2711"}, 4, ""),
        ({}, 4, ""),
        ({}, 516, None),
        ({0: "soc", 32: "expander"}, 30, None),
        ({0: "twin", 32: "twin"}, 4, None),
    ],
)
def test_sysfs_numbers_are_found_on_their_chip(conf, tmp_path, monkeypatch, chips, first, spec):
    monkeypatch.setattr(_conf_wiring, "_SYSFS", tmp_path)
    for base, label in chips.items():
        (folder := tmp_path / f"gpiochip{base}").mkdir()
        for name, value in {"base": base, "ngpio": 32, "label": label}.items():
            (folder / name).write_text(f"{value}\n")
    names = ("RS", "EN", "D4", "D5", "D6", "D7")
    pins = " ".join(f"pin_{name}={number}" for number, name in enumerate(names, first))
    found = conf(file_of(f"gpio {pins}"))
    if spec is None:
        assert found.display is None and "one chip" in found.unused[0]
    else:
        assert (found.display, found.unused) == (parse_display(ON_PINS + spec), [])


@pytest.mark.parametrize("encoding", ["utf-8", "koi8-r"])
def test_a_greeting_is_in_unicode_or_the_charmaps_charset(conf, encoding):
    text = BACKPACK.replace("# Früher 4", '\nHello=" Привет\\t\\"!"')
    assert conf(text, encoding).rules.hello == (' Привет "!',)


@pytest.mark.parametrize(
    ("old", "new", "named", "has_panel"),
    [
        ("WaitTime=5", "WaitTime=2,5", [4], True),
        ("WaitTime=5", "WaitTime=5\nwaittime=6", [5], True),
        ("[curses]\nSize=20x2", "[menu]\nUpKey=Up\nDownKey=F2\nHomeKey=F3", [23, 24], True),
        ("Size=16x2", "Size=16x2,\nvspan=", [], True),
        ("Port=0x27\n", "", [2], False),
        ("Size=16x2", "Size=20x4\nvspan=2,2", [2, 11], False),
        ("Size=16x2", "Keypad=yes\nKeyDirect_1=Up", [10, 11], True),
        ("Size=16x2", "Model=pt6314_vfd\nBacklight=internalCmds", [10, 11], True),
        ("Size=16x2", "Model=winstar_oled\nBrightness=499", [11], True),
        ("Driver=hd44780", "Driver=picolcd", [2], False),
        ("=i2c", "=winamp", [2, 7], False),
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
    conf(BACKPACK.replace("=i2c", "=winamp"))
    apps = []
    monkeypatch.setattr(App, "run", lambda app: apps.append(app))
    assert main(["serve", "LCDd.conf"]) == 0
    assert "LCDd.conf:7: ConnectionType=winamp is not used" in capsys.readouterr().err
    assert main(["serve", "--config", "LCDd.conf", "--port", "0", "--display", "pcf8574"]) == 0
    assert capsys.readouterr().err == ""
    assert [(app.root.port, app.farewell) for app in apps] == [
        (13777, ("Off; #1",)),
        (0, ("Off; #1",)),
    ]

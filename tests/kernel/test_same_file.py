"""Debian's LCDd and `lcdui serve`, each from the same file and on the same model of a panel."""

import asyncio
import getpass
from pathlib import Path

import pytest

from tests.kernel.side_by_side import FAREWELL, SERVER, Case, Story

pytestmark = pytest.mark.asyncio

I2C = "hd44780 ConnectionType=i2c Port=0x27"
COMMON = (
    f"{I2C} Device=/dev/i2c-1 Size=16x2 i2c_line_RS=0x01 i2c_line_RW=0x02 i2c_line_EN=0x04 "
    "i2c_line_BL=0x08 i2c_line_D4=0x10 i2c_line_D5=0x20 i2c_line_D6=0x40 i2c_line_D7=0x80"
)
BACKPACK = "pcf8574,size=16x2"
PLATE = "hd44780 ConnectionType=piplate Port=0x20 Size=16x2"
SERIAL = "hd44780 Device=panel ConnectionType="
SWITCHED, DARK = (1, 0), (0, 0)
SIX = "up:Up down:Down left:Left right:Right enter:Enter exit:Escape"

# Those of a group run at once, since LCDd takes two seconds to start.
GROUPS = {
    "backpacks": [
        Case(COMMON, BACKPACK),
        Case(f"{COMMON} Backlight=no BacklightInvert=yes", BACKPACK, server="Backlight=off"),
        Case(f"{COMMON} Backlight=yes BacklightInvert=yes", BACKPACK, light=SWITCHED),
        Case(f"{COMMON} Backlight=yes BacklightInvert=maybe", BACKPACK, light=(0, 1)),
    ],
    "other wiring": [
        Case(f"{I2C} Backlight=yes", "pcf8574,size=20x4,layout=lcdproc,bus=0", light=SWITCHED),
        Case(PLATE, "mcp23017,size=16x2", "select:"),
        Case(
            f"{PLATE} Backlight=yes Keypad=yes KeyDirect_1=Enter KeyDirect_3=Down "
            "KeyDirect_4=Escape KeyDirect_5=Right",
            "mcp23017,size=16x2",
            "select:Enter up:B down:Down left:Escape right:Right",
            SWITCHED,
            next_key="right",
        ),
    ],
    "prefix bytes": [
        *(Case(SERIAL + kind, kind) for kind in ("lcdserializer", "picanlcd", "vdr-lcd")),
        Case(f"{SERIAL}pertelian Backlight=yes", "pertelian", light=SWITCHED),
        Case(f"{SERIAL}vdr-wakeup Backlight=yes", "vdr-wakeup", light=DARK, server="Backlight=off"),
    ],
    "keypads": [
        Case(f"{SERIAL}los-panel Backlight=yes", "los-panel", "4_1:", server="Backlight=on"),
        Case(
            f"{SERIAL}los-panel Backlight=yes Keypad=yes KeyMatrix_2_1=F1 KeyMatrix_4_1=enter",
            "los-panel",
            "1_1:1 2_1:F1 4_1:enter 1_4:* 3_4:# 5_2:F",
            SWITCHED,
            next_key="2_1",
            server="NextScreenKey=F1",
        ),
        Case(f"{SERIAL}ezio Size=16x2 KeyMatrix_4_1=Enter", "ezio", "enter:"),
        Case(
            f"{SERIAL}ezio Size=16x2 Keypad=yes KeyMatrix_4_1=Enter KeyMatrix_4_3=Down "
            "KeyMatrix_4_4=Escape",
            "ezio",
            "enter:Enter up:B down:Down escape:Escape",
            next_key="down",
            server="NextScreenKey=Down",
        ),
    ],
    "Crystalfontz": [
        Case("CFontzPacket Device=panel Model=533", "cfa533", SIX, SWITCHED, "left"),
        Case(
            "CFontzPacket Device=panel Model=631 Brightness=2000",
            "cfa631",
            "upper-left:Up lower-left:Down upper-right:Enter",
            SWITCHED,
            server="[menu]\nMenuKey=Escape",
        ),
        Case("CFontzPacket Device=panel OldFirmware=yes", "cfa633,old_firmware", SIX, SWITCHED),
        Case(
            "CFontzPacket Device=panel Model=635 Brightness=555 OffBrightness=129 Contrast=350",
            "cfa635",
            f"{SIX.replace('enter:', 'enter-held:')}",
            (0.55, 0.12),
            next_key="right",
        ),
    ],
    "others": [
        Case("MtxOrb Device=panel", "matrix-orbital,genuine", "b:", SWITCHED),
        Case(
            "MtxOrb Device=panel Brightness=500 OffBrightness=100 KeyMap_B=Up KeyMap_C=Right",
            "matrix-orbital,genuine",
            "b:Up e: c:Right",
            (0.498, 0.098),
            next_key="c",
        ),
        Case(
            "MtxOrb Device=panel Size=16x2 Speed=9600 Type=lkd hasAdjustableBacklight=no",
            "matrix-orbital,adafruit",
            light=SWITCHED,
        ),
        Case(
            "icp_a106 Device=panel",
            "qnap,size=20x2",
            "enter:Enter select:Down enter-held:Escape select-held:Up",
            SWITCHED,
        ),
    ],
}


def write_file(case, lcdd, folder):
    driver, *lines = case.section.split()
    drivers = next(Path(lcdd).parent.parent.glob("lib/*/lcdproc"))
    own = [f"DriverPath={drivers}/", f"Driver={driver}", f"User={getpass.getuser()}", case.server]
    folder.mkdir()
    (path := folder / "LCDd.conf").write_text(
        "\n".join(["[server]", SERVER, *own, f"[{driver}]", *lines, ""])
    )
    return path


async def compare(case, lcdd, shim, folder):
    file = write_file(case, lcdd, folder)
    theirs, ours = await asyncio.gather(
        Story(case, shim, folder / "LCDd").with_lcdd(lcdd, file),
        (story := Story(case, shim, folder / "lcdui")).with_lcdui(file),
    )
    if case.model.startswith("qnap"):  # LCDd wipes its own farewell, for the panel's clock.
        assert not any(theirs["farewell"].rows)
        theirs["farewell"].rows[:] = FAREWELL
    assert ours == theirs, case
    assert story.panel.violations == [], case
    # Lest both be wrong alike, or the story be blind.
    assert (ours["a screen"].light, ours["farewell"].light) == case.light, case
    assert ours["keys"] == [name for key in case.keys.split() if (name := key.split(":")[1])], case
    assert ours["farewell"].rows[:2] == FAREWELL, case
    if case.model == "cfa635":
        assert (ours["greeting"].leds, ours["darkness"].leds) == (0, 0x21)


@pytest.mark.parametrize("group", GROUPS)
async def test_the_glass_the_light_and_the_keys_agree(group, require_tool, shim, tmp_path):
    async with asyncio.TaskGroup() as tasks:
        for number, case in enumerate(GROUPS[group]):
            tasks.create_task(compare(case, require_tool("LCDd"), shim, tmp_path / str(number)))

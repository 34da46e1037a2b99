"""`open_display`, for programs that only want text on the glass."""

import asyncio

import anyio
import pytest

from lcdui import HardwareError
from tests.wiring.rig import FAMILIES, FLAG, PINS, each, opened, text

pytestmark = pytest.mark.asyncio


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["one", "two"], "one\ntwo"),
        (["one\r\ntwo\nthree"], "one\ntwo"),
        (["", "low"], "\nlow"),
        (["0123456789abcdefXYZ"], "0123456789abcdef"),
        ([FLAG, 61.5], "F\n61.5"),
        ([], ""),
    ],
)
async def test_show_replaces_the_screen_and_it_stays(rows, expected):
    async with opened("pcf8574") as (lcd, panel):
        await lcd.show("#" * 16, "#" * 16)
        await lcd.show(*rows)
        assert text(panel) == expected
    assert (text(panel), panel.backlight) == (expected, 1)


async def test_the_same_text_again_sends_nothing():
    async with opened("pcf8574") as (lcd, panel):
        await lcd.show("Same")
        before = panel.traffic
        await lcd.show("Same")
        assert panel.traffic == before


async def test_of_many_writers_the_last_wins_whole():
    async with opened("pcf8574") as (lcd, panel):
        before = panel.traffic.bytes
        await asyncio.gather(*(lcd.show(str(number) * 8) for number in range(100)))
        assert text(panel) == "99" * 8
        assert panel.traffic.bytes - before < 200


@each({name: FAMILIES[name] for name in ("pcf8574", "mcp23008", "mcp23017", "gpio", "grove")})
async def test_the_backlight_outlasts_frames_refreshes_and_power_cuts(spec):
    async with opened(spec) as (lcd, panel):
        lcd.backlight = False
        await lcd.show("Dark")
        assert panel.backlight == 0
        panel.cut_power()
        await anyio.sleep(6)
        assert (text(panel), panel.backlight) == ("Dark", 0)
        lcd.backlight = True
        await lcd.flush()
        assert panel.backlight == 1


@pytest.mark.parametrize("spec", ["us2066", f"ws0010,{PINS}"])
async def test_an_oled_has_no_backlight_so_it_goes_dark(spec):
    async with opened(spec) as (lcd, panel):
        lcd.backlight = False
        await lcd.show("Night")
        await anyio.sleep(6)
        assert text(panel) == ""
        lcd.backlight = True
    assert text(panel) == "Night"


@pytest.mark.parametrize(
    ("spec", "light"),
    [("aip31068,board=grove", (0.4, 0.2, 0)), ("mcp23017", (1, 0, 0)), ("pcf8574", (1, 1, 1))],
)
async def test_colour_and_level_are_as_near_as_the_wiring_can_get(spec, light):
    async with opened(spec) as (lcd, panel):
        lcd.color, lcd.backlight = (204, 102, 0), 0.5
    assert panel.glass.light == pytest.approx(light)


@pytest.mark.parametrize(
    ("rows", "cursor", "blink", "expected"),
    [
        (["Name"], (2, 1), False, (18, True, False)),
        (["Name"], True, True, (4, True, True)),
        (["Name", ""], True, False, (16, True, False)),
        (["℃"], None, True, (2, False, True)),
        (["x" * 20], True, False, (15, True, False)),
        (["Name"], False, False, None),
    ],
)
async def test_cursor_and_blink(rows, cursor, blink, expected):
    async with opened("pcf8574") as (lcd, panel):
        lcd.cursor, lcd.blink = cursor, blink
        await lcd.show(*rows)
        assert panel.glass.cursor == expected


@pytest.mark.parametrize("spec", ["st7032", "us2066", "st7032,refresh=0"])
async def test_contrast_is_set_at_once_and_from_any_thread(spec):
    async with opened(spec) as (lcd, panel):
        await anyio.to_thread.run_sync(setattr, lcd, "contrast", 33)
        await lcd.show(f"Glyph {FLAG}")
        assert (panel._controllers[0].contrast, text(panel)) == (33, "Glyph F")
        assert panel.violations == []


async def test_contrast_set_during_a_recovery_is_not_lost():
    async with opened("st7032,refresh=0") as (lcd, panel):
        for contrast in range(10, 30):
            panel.fail_after(0)
            with anyio.move_on_after(0.045 + (contrast - 10) * 0.0065):
                await lcd.show(str(contrast))
            lcd.contrast = contrast
            await anyio.sleep(1)
            assert panel._controllers[0].contrast == contrast


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("backlight", 50, "from 0 to 1, not 50"),
        ("backlight", float("nan"), "from 0 to 1"),
        ("backlight", "off", "True, False"),
        ("color", "red", "red, green, blue"),
        ("color", 0xFF0000, "red, green, blue"),
        ("color", (0, 0, 256), "from 0 to 255"),
        ("cursor", (16, 0), r"to \(15, 1\)"),
        ("cursor", 5, r"to \(15, 1\)"),
        ("contrast", 64, "from 0 to 63"),
    ],
)
async def test_a_bad_value_is_refused_and_changes_nothing(name, value, words):
    async with opened("st7032") as (lcd, _):
        before = getattr(lcd, name)
        with pytest.raises(ValueError, match=words):
            setattr(lcd, name, value)
        assert getattr(lcd, name) == before


async def test_contrast_without_the_hardware_and_use_after_closing():
    async with opened("pcf8574") as (lcd, _):
        with pytest.raises(HardwareError, match="turn its trimmer"):
            lcd.contrast = 10
    with pytest.raises(HardwareError, match="display is closed"):
        await lcd.show("Late")

import json

import pytest

from lcdui.apps.kiosk import load_menu

pytestmark = pytest.mark.asyncio

FIRST_FORMAT = """
title = "Coffee"
display = "pcf8574,size=20x4"          # optional; a flag overrides it

[menu.espresso]
label = "Espresso"
run = ["brew", "espresso"]             # an argument list, run in the file's folder

[menu.settings]                        # a table that holds tables is a submenu
label = "Settings"

[menu.settings.sugar]                  # its path is the key under which its value is stored
type = "number"
label = "Sugar"
min = 0
max = 5
default = 1
"""
MILK = '[menu.milk]\ntype = "toggle"\n'


async def test_the_first_released_file_runs(kiosk, write, tmp_path, monkeypatch):
    write('#!/bin/sh\necho "$1" > brewed', "bin/brew").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=":")
    async with kiosk(FIRST_FORMAT, None, state=tmp_path / "kept.json") as pilot:
        pilot.expect("------ Coffee ------", "▶Espresso", " Settings          →")
        await pilot.choose("Espresso", "Settings", "Sugar")
        await pilot.turn(2)
        await pilot.press()
    assert (tmp_path / "brewed").read_text() == "espresso\n"
    assert json.loads((tmp_path / "kept.json").read_text())["values"] == {"settings.sugar": 3}


async def test_each_menu_file_has_settings_of_its_own(write, tmp_path):
    paths = [load_menu(write(MILK, f"{each}/menu.toml")).settings.path for each in ("a", "b")]
    assert paths == [tmp_path / "state/lcdui/a-menu.json", tmp_path / "state/lcdui/b-menu.json"]
    named = load_menu(write(f'state = "kept.json"\n{MILK}', "c/menu.toml"))
    assert named.settings.path == tmp_path / "c/kept.json"


async def test_on_change_gets_the_confirmed_value_and_its_failure_shows(kiosk, tmp_path):
    menu = """
        [menu.volume]
        type = "number"
        min = 0
        max = 9
        on_change = ["sh", "-c", "echo $1 >> told; [ $1 -lt 3 ]", "sh", "{value}"]
    """
    async with kiosk(menu) as pilot:
        for _ in range(2):
            await pilot.press()
            await pilot.turn(2)
            await pilot.press()
        pilot.expect_text("Volume: exit status 1")
    assert (tmp_path / "told").read_text() == "2\n4\n"


async def test_conditions_follow_other_settings(kiosk):
    menu = """
        [menu.milk]
        type = "toggle"
        [menu.foam]
        run = ["true"]
        hidden = { milk = false }
        [menu.latte]
        run = ["true"]
        disabled = { Milk = false, extras = ["ice", "lemon"] }
        [menu.extras]
        type = "multichoice"
        options = ["ice", "lemon"]
        default = ["ice"]
        hidden = true
    """
    async with kiosk(menu) as pilot:
        pilot.expect("▶Milk            off", " (Latte)")
        await pilot.press()
        pilot.expect("▶Milk             on", " Foam", " Latte")


@pytest.mark.parametrize("pin", ['"0420"', '"{code}"'])
async def test_a_pin_locks_a_submenu(kiosk, pin):
    menu = f"""
        [menu.service]
        pin = {pin}
        [menu.service.descale]
        run = ["true"]
        [menu.code]
        type = "pin"
        default = "0420"
    """
    async with kiosk(menu) as pilot:
        await pilot.choose("Service")
        assert "Descale" not in pilot.text
        await pilot.keys(*"0420")
        pilot.expect_text("▶Descale")


async def test_a_list_is_filled_each_time_it_opens(kiosk, write, tmp_path):
    menu = """
        [menu.radio]
        type = "list"
        load = ["cat", "stations"]
        run = ["touch", "{value}"]
    """
    write("Jazz\t91.5\n\nNews\n", "stations")
    async with kiosk(menu) as pilot:
        await pilot.choose("Radio")
        pilot.expect(..., "▶Jazz", " News", " Back              ←")
        await pilot.choose("Jazz", "News", "Back")
        assert (tmp_path / "91.5").exists() and (tmp_path / "News").exists()
        (tmp_path / "stations").unlink()
        await pilot.choose("Radio")
        pilot.expect_text("cat: stations")


async def test_a_note_opens_its_text(kiosk):
    async with kiosk('[menu.about_us]\ntype = "note"\ntext = "Open daily"') as pilot:
        await pilot.choose("About us")
        pilot.expect("Open daily")


HOME = f"""
home_after = 20
sleep_after = 40
[home.cpu]
type = "reading"
label = "CPU"
file = "temp"
scale = 0.001
decimals = 1
unit = "°C"
[home.host]
type = "reading"
run = ["printf", "pi\\nmore"]
[home.tank]
type = "bar"
file = "level"
max = 10
[home.hint]
type = "note"
text = "No milk"
hidden = {{ milk = true }}
{MILK}
"""


async def test_the_home_screen_is_live_and_idle_time_returns_to_it(kiosk, write):
    write("48312\n", "temp")
    write("10", "level")
    async with kiosk(HOME) as pilot:
        await pilot.wait(0.1)
        tank = "Tank [█████████████]"
        pilot.expect("CPU           48.3°C", "Host              pi", tank, "      No milk")
        write("50000\n", "temp")
        await pilot.wait(2)
        pilot.expect_text("50.0°C")
        await pilot.press()
        await pilot.choose("Milk")
        await pilot.wait(21)
        pilot.expect("CPU           50.0°C", ..., tank, "")
        await pilot.wait(20)
        assert pilot.app.asleep


async def test_a_small_panel_shows_the_home_screen_in_pages(kiosk, write):
    write("48312\n", "temp")
    write("0", "level")
    async with kiosk(HOME, "pcf8574") as pilot:
        await pilot.wait(1)
        pilot.expect("CPU       48.3°C", "Host          pi")
        await pilot.wait(5)
        pilot.expect("Tank [_________]", "    No milk")


async def test_a_failed_reading_tells_why_once_and_recovers(kiosk, write, caplog):
    write("hot", "temp")
    async with kiosk('[menu.cpu]\ntype = "reading"\nfile = "temp"\nscale = 0.1') as pilot:
        await pilot.wait(0.1)
        pilot.expect_text('"hot" is not a number')
        await pilot.wait(9)
        pilot.expect("▶Cpu               ?")
        write("3", "temp")
        await pilot.wait(2)
        pilot.expect("▶Cpu             0.3")
    assert caplog.messages == ['[menu.cpu] failed: "hot" is not a number']

"""What a person sees of a server that runs from a file. test_same_file.py holds it to LCDd."""

from contextlib import asynccontextmanager

import pytest

from lcdui.apps.lcdproc._app import app_for
from lcdui.apps.lcdproc._conf import read_conf
from tests.apps.lcdproc.harness import serving
from tests.apps.lcdproc.test_keys import keys

pytestmark = pytest.mark.asyncio

CFA635 = "Driver=CFontzPacket [CFontzPacket] Model=635"
HD44780 = "Driver=hd44780 [hd44780] ConnectionType"


@pytest.fixture
def from_file(tmp_path):
    @asynccontextmanager
    async def serve(lines, display=None):
        """An underscore in quotes stands for a space."""
        rows = [each.replace("_", " ") if '"' in each else each for each in lines.split()]
        (path := tmp_path / "LCDd.conf").write_text("\n".join(["[server]", "Port=0", *rows]))
        conf = read_conf(str(path), has_display=bool(display))
        assert conf.unused == []
        async with serving(app=app_for(conf), display=display or conf.display) as pilot:
            yield pilot

    return serve


async def tap(pilot, *names):
    for name in names:
        for down in True, False:
            pilot.panel._model.key(name, down)
            await pilot.wait(0.1)


def shown(pilot):
    """The glass without its heartbeat."""
    return [pilot.rows[0].rstrip("♥♡").rstrip(), *(row.rstrip() for row in pilot.rows[1:])]


async def test_hello_stands_with_no_heartbeat_until_the_first_client(from_file):
    async with from_file('Hello="__Hi" Hello="" Hello="there"') as pilot:
        await pilot.wait(10)
        pilot.expect("  Hi", "", "there")
        await (await pilot.connect()).hang_up()
        await pilot.wait(1)
        pilot.expect_text("No clients")
        assert pilot.rows[0][-1] in "♥♡"


@pytest.mark.parametrize(
    ("line", "alone", "has_turns"),
    [
        ("", "client", True),
        ("ServerScreen=no", "client", False),
        ("ServerScreen=blank", "", False),
    ],
)
async def test_the_servers_screen(from_file, line, alone, has_turns):
    async with from_file(f"WaitTime=2 {line}") as pilot:
        peer = await pilot.connect()
        assert alone in pilot.text if alone else not "".join(pilot.rows).strip()
        await peer.screen("mine")
        seen = []
        for _ in range(50):
            await pilot.wait(0.125)
            seen.append("mine" in pilot.text)
        assert seen.count(False) == (18 if has_turns else 0)


@pytest.mark.parametrize(
    ("lines", "rows"),
    [
        (
            'GoodBye="_Bye" GoodBye="" GoodBye="Far_too_long_for_a_row"',
            [" Bye", "", "Far too long for a r", ""],
        ),
        ('GoodBye=""', [""] * 4),
        ("", ["", "      Stopped", "", ""]),
    ],
)
async def test_goodbye_stands_as_written(from_file, lines, rows):
    async with from_file(lines) as pilot:
        await (await pilot.connect()).screen("s", "-cursor on")
    assert (shown(pilot), pilot.panel.glass.cursor) == (rows, None)


@pytest.mark.parametrize(("word", "level"), [("on", 1), ("off", 0)])
async def test_the_servers_backlight_overrules_clients_and_menus(from_file, word, level):
    async with from_file(f"Backlight={word} ServerScreen=no") as pilot:
        peer = await pilot.connect()
        await peer.screen("s")
        for asked in "on", "off":
            await peer.do(f"backlight {asked}")
            assert pilot.panel.backlight == level
        await peer.do('menu_add_item "" a action Reboot', "menu_goto a")
        pilot.expect_text("Reboot")
        assert pilot.panel.backlight == level


@pytest.mark.parametrize(
    ("lines", "goes_dark"),
    [("", False), ("Backlight=internal", True), ("Backlight=internal OffBrightness=500", False)],
)
async def test_an_oled_goes_dark_only_if_its_file_lets_it(from_file, lines, goes_dark):
    lines += " Model=winstar_oled"
    async with from_file(f"ServerScreen=no {HD44780}=raspberrypi {lines}") as pilot:
        peer = await pilot.connect()
        await peer.screen("mine")
        await peer.do("backlight off")
        await pilot.wait(1)
        assert ("mine" not in pilot.text, pilot.panel.violations) == (goes_dark, [])


async def test_a_read_write_pin_is_held_low(from_file):
    pins = "pin_RS=4 pin_RW=17 pin_EN=5 pin_D4=6 pin_D5=7 pin_D6=8 pin_D7=9"
    lines = f"{HD44780}=gpiod gpiochip=/dev/gpiochip0 {pins}"
    async with from_file(lines) as pilot:
        pin, levels = pilot.panel.pin_factory.on_chip(0).pin(17), set()
        pin.on_write = lambda: levels.add(pin.level)
        await pilot.wait(20)
        pilot.expect_text("No clients")
        assert (pin.function, pin.level, levels - {0}) == ("output", 0, set())


async def test_an_lcd2usb_with_its_keys_and_levels(from_file):
    lines = "Keypad=yes KeyDirect_1=Enter KeyDirect_2=Down KeyDirect_3=Escape Backlight=yes"
    async with from_file(f"ServerScreen=no {HD44780}=lcd2usb {lines}") as pilot:
        peer = await pilot.connect()
        await peer.screen("s")
        await peer.do("client_add_key Enter Down Escape")
        await tap(pilot, "1", "2", "both")
        await pilot.wait(1)
        assert (await keys(peer), pilot.panel.backlight) == (["Enter", "Down", "Escape"], 204 / 255)
        await peer.do("backlight off")
        assert pilot.panel.backlight == 76 / 255


async def test_only_the_files_keys_change_screens(from_file):
    async with from_file(f"ServerScreen=no WaitTime=99 NextScreenKey=Up {CFA635}") as pilot:
        peer = await pilot.connect()
        for id in "abc":
            await peer.screen(id)
        for key, screen in ("down", "a"), ("right", "a"), ("up", "b"), ("left", "a"), ("left", "c"):
            await tap(pilot, key)
            assert shown(pilot)[0] == screen


async def test_the_menu_key_is_the_servers_and_the_menus_keys_are_the_files(from_file):
    menu = "[menu] MenuKey=Left EnterKey=Escape UpKey=Down DownKey=Up"
    async with from_file(f"{CFA635} {menu}") as pilot:
        peer = await pilot.connect()
        assert (await peer.ask("client_add_key Left"))[0].startswith("huh? Could not reserve")
        await peer.do('menu_add_item "" a action First', 'menu_add_item "" b action Second')
        pilot.expect_text("Left for menu")
        await tap(pilot, "left", "up", "exit")
        assert "menuevent select b" in await peer.events()
        await tap(pilot, "left")
        pilot.expect_text("1 client")


async def test_enter_stands_in_for_a_menu_key_that_is_missing(from_file):
    async with from_file("Driver=MtxOrb [MtxOrb] KeyMap_B=Up KeyMap_E=Enter") as pilot:
        await (await pilot.connect()).do('menu_add_item "" a action Reboot')
        pilot.expect_text("Enter for menu")
        await tap(pilot, "e")
        pilot.expect_text("Reboot")


async def test_a_keypads_digits_are_never_arrows_to_a_client(from_file):
    keypad = f"ServerScreen=no PrevScreenKey=2 {HD44780}=los-panel Keypad=yes"
    async with from_file(keypad) as pilot:
        await pilot.wait(4)
        peer = await pilot.connect()
        await peer.screen("s")
        await peer.do("client_add_key Up Down Enter Escape")
        await tap(pilot, "2_1", "2_2", "2_3", "1_4")
        assert await keys(peer) == []


async def test_a_pause_lasts_until_the_next_press(from_file):
    async with from_file("ServerScreen=no ToggleRotateKey=Up") as pilot:
        peer = await pilot.connect()
        for id in "ab":
            await peer.screen(id, "-heartbeat off")
        await pilot.turn(-1)
        await peer.events()
        await pilot.wait(400)
        assert await peer.events() == []


@pytest.mark.parametrize(("lines", "level"), [("", 0), ("Backlight=on", 1)])
async def test_the_farewell_has_the_light_that_there_was(from_file, lines, level):
    async with from_file(f"ServerScreen=no {lines}") as pilot:
        await (await pilot.connect()).screen("s", "-backlight off -priority background")
        pilot.app.exit("Bye")
        await pilot.wait(1)
    assert ("Bye" in pilot.text, pilot.panel.backlight) == (True, level)


async def test_a_knob_follows_the_files_keys_and_else_its_own(from_file):
    for lines, screen in ("PrevScreenKey=Down NextScreenKey=Up", "c"), ("", "b"):
        async with from_file(f"ServerScreen=no {lines}") as pilot:
            peer = await pilot.connect()
            for id in "abc":
                await peer.screen(id)
            await pilot.turn(1)
            assert shown(pilot)[0] == screen


async def test_with_no_file_sideways_keys_have_their_own_names_if_a_client_asks():
    async with serving(display="cfa635") as pilot:
        peer = await pilot.connect()
        await peer.screen("s")
        await peer.do("client_add_key Left Enter Escape")
        await tap(pilot, "left", "right")
        assert await keys(peer) == ["Left", "Enter"]


async def test_outputs_outlast_their_client():
    async with serving(display="cfa635") as pilot:
        await pilot.wait(1)
        assert pilot.panel.leds == 0
        for word, bits in ("on", 0xFF), ("off", 0), ("0x181", 0x81):
            await (peer := await pilot.connect()).do(f"output {word}")
            await peer.hang_up()
            await pilot.wait(1)
            assert pilot.panel.leds == bits

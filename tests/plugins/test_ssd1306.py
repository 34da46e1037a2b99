"""The example package, installed by pip, drives real luma.oled on a stand-in for the I2C bus."""

import ast
import errno
import shutil
import subprocess
import sys
from pathlib import Path

import anyio
import pytest
import smbus2

from lcdui import App, HardwareError, SpecError, Widget, open_display
from lcdui.hardware import parse_display
from lcdui.testing import virtual_clock
from lcdui.widgets import Action, Menu

PACKAGE = Path(__file__).parents[2] / "examples/lcdui-ssd1306"
H = ["#...#", "#...#", "#...#", "#####", "#...#", "#...#", "#...#", "....."]
ARGUMENTS = {0x21: 2, 0x22: 2} | dict.fromkeys(b"\x20\x81\x8d\xa8\xd3\xd5\xd9\xda\xdb", 1)

pytestmark = [pytest.mark.asyncio, pytest.mark.filterwarnings("ignore::DeprecationWarning:luma")]


class Chip:
    """An SSD1306 at 0x3c, in horizontal addressing. It stands in for `smbus2.SMBus`."""

    def __init__(self):
        self.plugged_in = True
        self.power_on()

    def power_on(self):
        self.ram, self.place, self.is_on, self.settings = bytearray(1024), 0, False, {}

    def write_i2c_block_data(self, address, control, data):
        if address != 0x3C or not self.plugged_in:
            raise OSError(errno.EREMOTEIO, "Remote I/O error")
        if control == 0x40:
            self.ram[self.place : self.place + len(data)] = data
            self.place += len(data)
            return
        for command in (stream := iter(data)):
            self.settings[command] = [next(stream) for _ in range(ARGUMENTS.get(command, 0))]
            self.is_on = {0xAE: False, 0xAF: True}.get(command, self.is_on)
            self.place = 0 if command == 0x22 else self.place

    def i2c_rdwr(self, message):
        control, *data = message
        self.write_i2c_block_data(message.addr, control, data)

    def close(self):
        pass

    def pixels(self, left=0, top=0, width=128, height=64):
        lit = self.is_on and self.settings.get(0x8D) == [0x14] and self.settings.get(0x20) == [0]
        return [
            "".join(
                ".#"[lit and self.ram[y // 8 * 128 + x] >> y % 8 & 1]
                for x in range(left, left + width)
            )
            for y in range(top, top + height)
        ]

    def cell(self, col, row):
        return self.pixels(1 + 6 * col, 8 * row, 5, 8)

    @property
    def lit(self):
        return "".join(self.pixels()).count("#")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("oled")
    source = shutil.copytree(PACKAGE, folder / "source")  # A build leaves files behind.
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check", "install", "--quiet"]
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]
    subprocess.run([*pip, *offline, "--target", folder / "site", source], check=True)
    return folder / "site"


@pytest.fixture
def chip(installed, monkeypatch):
    chip = Chip()
    monkeypatch.syspath_prepend(installed)
    monkeypatch.setattr(smbus2, "SMBus", {1: chip}.__getitem__)
    return chip


async def test_text_reaches_both_corners_and_stays_after_the_close(chip):
    async with open_display("ssd1306") as lcd:
        await lcd.show("H", *[""] * 6, "H".rjust(21))
    assert chip.cell(0, 0) == chip.cell(20, 7) == H
    assert chip.lit == 2 * "".join(H).count("#")


async def test_fewer_rows_are_taller_and_flip_turns_them_over(chip):
    async with open_display("ssd1306,size=20x2,height=32,flip") as lcd:
        await lcd.show("H")
    assert chip.pixels(119, 16, 5, 16) == [line for line in reversed(H) for _ in range(2)]
    assert chip.settings[0xA8] == [31]


async def test_a_character_that_no_rom_has_is_drawn_and_so_is_the_cursor(chip):
    class Sign(Widget):
        def render(self, canvas):
            canvas.text("▂H")
            canvas.cursor(1, 0)

    with virtual_clock():
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(App(Sign(), display="ssd1306").serve)
            await anyio.sleep(1)
            assert chip.cell(0, 0) == ["....."] * 6 + ["#####"] * 2
            assert chip.cell(1, 0) == [*H[:7], "#####"]
            tasks.cancel_scope.cancel()


async def test_an_app_outlives_an_unplugging_and_a_dip_in_the_power(chip, caplog):
    app = App(Menu(Action("Heat", print), Action("Halt", print)), display="ssd1306")
    with virtual_clock():
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(app.serve)
            await anyio.sleep(1)
            before = chip.pixels()
            assert chip.cell(1, 0) == chip.cell(1, 1) == H
            chip.plugged_in = False
            await anyio.sleep(8)
            assert "lost the panel" in caplog.text
            for seconds in (1, 6):  # It is plugged in; and then it restarts, unnoticed.
                chip.power_on()
                chip.plugged_in = True
                await anyio.sleep(seconds)
                assert chip.pixels() == before
            app.exit()


async def test_the_light_dims_it_and_puts_it_out(chip):
    async with open_display("ssd1306") as lcd:
        lcd.backlight = 0.2
        await lcd.show("H")
        assert (chip.settings[0x81], chip.cell(0, 0)) == ([51], H)
        lcd.backlight = 0
        await lcd.show("H")
        assert chip.lit == 0


async def test_mistakes_get_one_line(chip):
    with pytest.raises(SpecError, match="at most size=21x4"):
        parse_display("ssd1306,height=32,size=20x8")
    with pytest.raises(HardwareError, match=r"ssd1306.*not found on address: 0x3D"):
        async with open_display("ssd1306,address=0x3d"):
            pass


async def test_it_uses_public_names_only():
    nodes = list(ast.walk(ast.parse((PACKAGE / "lcdui_ssd1306.py").read_text())))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert {name for name in modules if name.startswith("lcdui")} == {"lcdui", "lcdui.plugins"}
    private = [node for node in nodes if isinstance(node, ast.Attribute) and node.attr[0] == "_"]
    assert {ast.unparse(node.value) for node in private} == {"self"}

"""What an LCD2USB does beyond test_conformance.py. Its saved light is in test_wear.py."""

import grp
from types import SimpleNamespace

import anyio
import pytest

from lcdui import App, Glyph, HardwareError, Key, SpecError, Widget
from lcdui._serial import listing
from lcdui.apps._doctor.person import Person
from lcdui.apps._doctor.ports import list_ports
from lcdui.apps._doctor.stand_in import StandIn
from lcdui.apps._doctor.visit import visit
from lcdui.apps.cli import main
from lcdui.hardware import LCD2USB, Survey, parse_display
from lcdui.testing import Emulator, Pilot, virtual_clock
from lcdui.widgets import Menu, Toggle
from tests.serial.rig import opened

HEART = Glyph([0, 10, 31, 31, 14, 4, 0, 0])
in_a_loop = pytest.mark.asyncio


@in_a_loop
@pytest.mark.parametrize("size", ["8x1", "16x1", "40x1", "16x2", "40x2", "16x4", "27x4", "40x4"])
async def test_each_size_is_filled_and_healed(size):
    async with opened(panel := Emulator(f"lcd2usb,size={size},keys=off")) as display:
        assert not "".join(panel.rows).strip()  # The firmware's banners have gone.
        text = "The quick brown fox jumps over a lazy dog, café" * 2
        rows = [text[-display.columns - row :][: display.columns] for row in range(display.rows)]
        await display.show(*rows)
        assert panel.rows == rows
        for harm in (*[panel.noise] * 8, panel.cut_power):
            harm()
            await anyio.sleep(5.5)
            assert (panel.rows, panel.glass.cursor) == (rows, None)


@in_a_loop
async def test_two_controllers_share_the_glyphs_and_one_has_the_cursor():
    async with opened(panel := Emulator("lcd2usb,size=40x4")) as display:
        await display.show(f"{HEART}", "", "", f"{HEART}")
        assert panel.glass.dots(0, 0) == panel.glass.dots(0, 3) == HEART.bitmap
        for column, row in ((5, 1), (5, 3), (39, 0)):
            display.cursor = (column, row)
            await display.flush()
            assert panel.glass.cursor.cell == 40 * row + column
            assert [chip.underline for chip in panel._model.chips] == [row < 2, row >= 2]


@in_a_loop
@pytest.mark.parametrize(
    ("found", "words"),
    [(0b01, "size=40x4 needs two controllers, and the board finds no second"), (0, "finds no LCD")],
)
async def test_a_missing_controller_is_named(found, words):
    panel = Emulator("lcd2usb,size=40x4")
    panel._model.found = found
    with pytest.raises(HardwareError, match=words):
        async with opened(panel):
            pass


@in_a_loop
async def test_a_firmware_that_answers_nothing_still_shows_text():
    panel = Emulator("lcd2usb,size=40x4")
    obey = panel._model.obey
    panel._model.obey = lambda *request: obey(*request)[:0]
    async with opened(panel) as display:
        await display.show("", "", "", "Hello")
        await anyio.sleep(1)
        assert display.connected and panel.rows[3].strip() == "Hello"


@in_a_loop
@pytest.mark.parametrize(
    ("options", "contrast", "lit", "dark"),
    [("", 77, 255, 0), (",contrast=0,brightness=0.8,off_brightness=0.2", 0, 204, 51)],
)
async def test_its_contrast_and_its_two_levels(options, contrast, lit, dark):
    panel = Emulator(f"lcd2usb{options}")
    panel._model.saved.update(contrast=77, brightness=0)  # As LCDd may leave it.
    async with opened(panel) as display:
        for level, seen in ((1, lit), (0.3, lit), (0, dark)):
            display.backlight = level
            await display.flush()
            assert panel._model.saved == {"contrast": contrast, "brightness": seen}


@in_a_loop
async def test_with_keys_off_nothing_is_polled():
    async with opened(panel := Emulator("lcd2usb,keys=off,refresh=off")) as display:
        await display.show("Hello")
        before = panel.traffic.transfers
        await anyio.sleep(10)
        assert panel.traffic.transfers == before


@in_a_loop
@pytest.mark.parametrize("keys", ["", ",keys=1:up:2:down", ",keys=1:up:2:down:both:select,hold=1"])
async def test_two_keys_work_a_whole_menu(keys):
    fan = Toggle("Fan")
    app = App(Menu(Toggle("Pump"), Menu(Toggle("Heat"), fan, title="More")))
    async with Pilot(app, f"lcd2usb{keys}", raise_errors=True) as pilot:
        for _ in range(5):  # The polls fall differently each time.
            was = fan.value
            await pilot.choose("More")
            await pilot.choose("Fan")
            await pilot.back()
            assert fan.value != was and "Pump" in pilot.text


class Log(Widget):
    def __init__(self):
        super().__init__()
        self.heard = ""

    def handle(self, event):
        self.heard += event.name if isinstance(event, Key) else "?"
        return True


@in_a_loop
@pytest.mark.parametrize(
    ("keys", "fingers", "heard"),
    [
        ("1:a:2:b:both:c", "1:40 :200 2:40", "ab"),
        ("1:a:2:b:both:c", "1:40 2:40", "ab"),
        ("1:a:2:b:both:c", "1:60 12:200 2:60", "c"),
        ("1:a:2:b:both:c", "2:20 12:40 1:500 :40 1:40", "ca"),
        ("1:a:2:b:both:c", "1:300 12:100 1:100 12:100 1:100", "acc"),
        ("both:c", "1:300 12:100 2:100", "c"),
        ("1:a:2:b", "1:60 12:200 2:60", "ab"),
    ],
)
async def test_both_keys_together(keys, fingers, heard):
    """`fingers` has the keys that are held, and for how many milliseconds."""
    async with Pilot(App(log := Log()), panel := Emulator(f"lcd2usb,keys={keys}")):
        for _ in range(4):
            for held, _, time in (step.partition(":") for step in f"{fingers} :310".split()):
                for name in "12":
                    panel._model.key(name, name in held)
                await anyio.sleep(int(time) / 1000)
    assert log.heard == 4 * heard


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ("size=20x3", "1, 2 or 4 rows"),
        ("contrast=256", "0 to 255"),
        ("brightness=80", "0 to 1"),
        ("keys=3:up", "1, 2, both"),
        ("port=/dev/ttyUSB0", "the USB socket"),
        ("baud=9600", "no option 'baud'"),
    ],
)
def test_a_bad_option_gets_advice(options, advice):
    with pytest.raises(SpecError, match=advice):
        parse_display(f"lcd2usb,{options}")


def test_the_class_and_the_text_agree():
    spec = LCD2USB(port="1-1.2", keys={"both": "back"}, contrast=0, off_brightness=0.1)
    assert parse_display(str(spec)) == spec


def test_the_doctor_finds_boards_and_names_sockets_only_among_several(tmp_path, monkeypatch):
    monkeypatch.setattr(listing, "USB_DEVICES", tmp_path)
    monkeypatch.setattr(listing.finding, "TTYS", tmp_path)

    def guesses_with(place, product):
        (tmp_path / place).mkdir()
        (tmp_path / place / "idVendor").write_text("0403\n")
        (tmp_path / place / "idProduct").write_text(f"{product}\n")
        return [guess for (guess,) in list_ports(Survey(), Person())]

    assert guesses_with("1-1", "c631") == []
    assert guesses_with("1-2", "c630") == [LCD2USB()]
    assert guesses_with("3-1.4", "c630") == [LCD2USB(port="1-2"), LCD2USB(port="3-1.4")]


@in_a_loop
async def test_the_doctor_checks_a_named_board(capsys):
    panel = Emulator("lcd2usb,size=40x4")
    with virtual_clock():
        assert await visit(Survey(panel), StandIn(panel), panel.spec)
    assert "the size is 40x4" in capsys.readouterr().out


def test_a_unit_gets_the_group_of_the_udev_rule_and_keeps_the_socket(monkeypatch, capsys):
    monkeypatch.setattr(grp, "getgrnam", lambda name: SimpleNamespace(gr_name=name))
    assert main(["service", "demo", "--display", "lcd2usb,port=1-1.2"]) == 0
    unit = capsys.readouterr().out
    assert "SupplementaryGroups=dialout\n" in unit and "port=1-1.2" in unit

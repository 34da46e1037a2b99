"""The real pyusb and libusb, and Debian's lcd4linux, over a stand-in for the kernel."""

import ctypes.util
import errno
import os
import sys

import pytest

from lcdui.apps.cli import main
from tests.apps.kiosk.processes import eventually
from tests.serial.usb_rig import Bus, build_shim

GROUPS = ("dialout", "uucp")
APP = """
from lcdui import App
from lcdui.widgets import Menu, Toggle
App(Menu(*map(Toggle, ["Pump", "Fan", "Café", "Last"])), display=sys.argv[1]).run()
"""
LCD4LINUX = """
Display board {
    Driver 'LCD2USB'
    Size '40x4'
    Contrast 190
    Brightness 51
    Icons 1
}
Widget top {
    class 'Text'
    expression 'First controller'
    width 16
}
Widget bottom {
    class 'Text'
    expression 'Second controller'
    width 17
}
Widget mark {
    class 'Icon'
    Bitmap {
        Row1 '*....'
        Row2 '.*...'
        Row8 '...**'
    }
}
Layout all {
    Row1.Col1 'top'
    Row3.Col40 'mark'
    Row4.Col1 'bottom'
}
Display 'board'
Layout 'all'
"""


@pytest.fixture(scope="module")
def shim(require_tool, tmp_path_factory):
    if sys.platform != "linux" or not (ctypes.util.find_library("usb-1.0") or os.environ.get("CI")):
        pytest.skip("it needs Linux and libusb")
    return build_shim(tmp_path_factory.mktemp("usb"), require_tool("cc"))


@pytest.fixture
def bus(shim, tmp_path):
    with Bus(shim, tmp_path) as bus:
        yield bus


def tap(board, name):
    for down in (True, False):
        board.model.key(name, down)
        enough = board.requests + 4
        eventually(lambda enough=enough: board.requests > enough)


def has_menu(board, program):
    eventually(lambda: "Café" in board.panel.rows[2], lambda: (board.panel.rows, program.output))
    return True


def test_an_app_with_keys_outlasts_failed_transfers_and_a_new_socket(bus):
    board = bus.board("lcd2usb,size=40x4").plug_in()
    app = bus.python(APP, "lcd2usb,size=40x4,contrast=200,brightness=0.2")
    assert has_menu(board, app)
    tap(board, "2"), tap(board, "1")
    eventually(lambda: board.panel.rows[1].split()[-1] == "on", lambda: board.panel.rows)
    whole = board.panel.rows

    board.spoilt_answers, asked = 2, board.requests
    eventually(lambda: board.requests > asked + 5)
    assert "does not answer" not in app.output

    board.error = errno.EPROTO
    app.expect("does not answer")
    board.error = 0
    app.expect("the panel is connected")
    board.unplug()
    app.expect("has been unplugged")
    board.plug_in("1-2")
    eventually(lambda: board.panel.rows == whole, lambda: app.output)

    app.process.terminate()
    assert app.finish() == 0, app.output
    assert (board.model.saved["contrast"], board.panel.backlight) == (200, 0.2)
    assert (board.model.eeprom_writes, board.panel.violations) == (2, [])


def test_an_idle_board_is_waited_for_and_followed_with_no_polls(bus):
    app = bus.python(APP, "lcd2usb,keys=off,refresh=off,wait")
    app.expect("there is no USB device 0403:c630; plug the board in")
    board = bus.board().plug_in()
    assert has_menu(board, app)
    app.expect("the panel is connected")
    board.unplug()
    app.expect("has been unplugged")
    assert has_menu(board.plug_in(), app)


def test_port_picks_a_board_and_a_second_program_is_refused(bus):
    bus.board().plug_in("1-3", product=1)  # It stands for a hub.
    first, second = bus.board().plug_in("1-1"), bus.board().plug_in("1-3.2")
    app = bus.python(APP, "lcd2usb,port=1-3.2")
    assert has_menu(second, app)
    for place, words in (
        ("1-3.2", f"(process {app.process.pid}, user"),
        ("1-4", "at 1-4; did you mean port=1-1 or port=1-3.2?"),
    ):
        refused = bus.lcdui("show", "--display", f"lcd2usb,port={place}", "Hello")
        assert refused.finish() == 1 and words in refused.output
    assert first.requests == 0 and has_menu(second, app)


def test_a_denied_board_gets_its_udev_rule(bus):
    bus.board().plug_in(mode=0o400)
    refused = bus.lcdui("doctor", "--display", "lcd2usb")  # It folds its lines, but not this one.
    assert refused.finish() == 1
    ids = 'SUBSYSTEM=="usb", ATTR{idVendor}=="0403", ATTR{idProduct}=="c630"'
    assert any(f'{ids}, GROUP="{group}", MODE="0660"' in refused.output for group in GROUPS)


def test_lcd4linux_agrees_with_the_model_and_is_named_as_a_rival(bus, require_tool, tmp_path):
    board = bus.board("lcd2usb,size=40x4").plug_in()
    (conf := tmp_path / "lcd4linux.conf").write_text(LCD4LINUX)
    conf.chmod(0o600)
    bus.run(require_tool("lcd4linux", "/usr/sbin/lcd4linux"), "-F", "-q", "-f", conf)
    board.shows("First controller", "", "▒", "Second controller")
    assert board.panel.glass.dots(39, 2) == bytes([16, 8, 0, 0, 0, 0, 0, 3])
    assert (board.model.saved["contrast"], board.panel.backlight) == (190, 0.2)
    assert board.panel.violations == []
    refused = bus.lcdui("show", "--display", "lcd2usb", "Hello")
    assert refused.finish() == 1 and "lcd4linux (process" in refused.output


def test_without_pyusb_the_extra_is_named(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "usb", None)
    assert main(["show", "--display", "lcd2usb", "Hello"]) == 1
    assert "pip install 'lcdui[usb]'" in capsys.readouterr().err


def test_without_libusb_its_package_is_named(monkeypatch, capsys):
    monkeypatch.setattr("usb.backend.libusb1._lib_object", None)
    monkeypatch.setattr(ctypes.util, "find_library", lambda name: None)
    assert main(["show", "--display", "lcd2usb", "Hello"]) == 1
    assert "apt install libusb-1.0-0" in capsys.readouterr().err

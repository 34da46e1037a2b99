"""Real ports, which are pseudo-terminals of our own: errors, pacing and coming back."""

import asyncio
import errno
import os
import sys

import anyio
import pytest

from lcdui import HardwareError, open_display
from lcdui._serial import finding, rivals
from tests.serial.rig import lcdd, terminal, until

pytestmark = pytest.mark.asyncio


async def refusal(spec):
    with pytest.raises(HardwareError) as caught:
        async with open_display(spec):
            pass
    assert "\n" not in str(caught.value)
    return str(caught.value)


async def test_a_port_that_is_unnamed_absent_or_a_file(tmp_path):
    assert "add one, as in port=" in await refusal("ezio")
    assert f"there is no {tmp_path}/x; plug" in await refusal(f"ezio,port={tmp_path}/x")
    (notes := tmp_path / "notes").write_text("keep")
    descriptors = len(os.listdir("/dev/fd"))
    assert "is not a serial port" in await refusal(f"ezio,port={notes}")
    assert (notes.read_text(), len(os.listdir("/dev/fd"))) == ("keep", descriptors)


async def test_a_port_that_is_taken(tmp_path):
    with terminal("matrix-orbital", tmp_path) as far_end:
        async with open_display(spec := f"matrix-orbital,port={far_end.link}"):
            assert "is in use by this program" in await refusal(spec)


@pytest.mark.parametrize("wait", ["", ",wait"])
async def test_a_second_copy_names_the_first_and_sends_nothing(tmp_path, wait):
    with terminal("matrix-orbital", tmp_path) as far_end:
        spec = f"matrix-orbital,port={far_end.link},refresh=off"
        async with open_display(spec) as display:
            await display.show("First")
            await far_end.shows(["First"])
            command = [sys.executable, "-m", "lcdui", "show", "--display", spec + wait, "Second"]
            second = await anyio.run_process(command, check=False)
            assert f"(process {os.getpid()}, user " in second.stderr.decode()
            assert (second.returncode, far_end.panel.rows[0].strip()) == (1, "First")


async def test_a_port_that_lcdd_is_driving_is_left_to_it(require_tool, tmp_path):
    with terminal("matrix-orbital", tmp_path) as far_end:
        async with lcdd(require_tool("LCDd"), "[MtxOrb]\nSize=20x4", far_end) as client:
            await client.show(["Mine"])
            message = await refusal(f"matrix-orbital,port={far_end.link}")
            assert "LCDd (process " in message and f"has {far_end.link}; stop it" in message
            assert far_end.panel.rows[0].strip() == "Mine"


async def test_another_users_lcdd_gets_a_warning(tmp_path, monkeypatch, caplog):
    """Root may see anything, so the kernel's refusal is played."""

    def refuse(process, port):
        raise PermissionError

    for number, name in (("7", "agetty"), ("8", "LCDd")):
        (tmp_path / number).mkdir()
        (tmp_path / number / "comm").write_text(f"{name}\n")
    monkeypatch.setattr(rivals, "PROCESSES", tmp_path)
    monkeypatch.setattr(rivals, "_has_open", refuse)
    with terminal("matrix-orbital", tmp_path) as far_end:
        async with open_display(f"matrix-orbital,port={far_end.link}") as display:
            await display.show("Ours")
            await far_end.shows(["Ours"])
    assert caplog.messages == [f"LCDd is running; if it drives {far_end.link} too, stop it"]


async def test_a_port_that_is_not_ours(tmp_path, monkeypatch):
    """Root may open anything, so the kernel's refusal is played."""
    path, real_open = str(tmp_path / "tty"), os.open

    def refuse(name, *args, **options):
        if str(name) == path:
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        return real_open(name, *args, **options)

    monkeypatch.setattr(os, "open", refuse)
    assert "usermod -aG dialout" in await refusal(f"ezio,port={path}")


async def test_the_extra_is_missing(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "serialx", None)
    assert "pip install 'lcdui[serial]'" in await refusal(f"ezio,port={tmp_path}/x")


async def test_a_panel_that_is_silent(tmp_path):
    with terminal("los-panel", tmp_path) as far_end:
        assert "at 19200 baud" in await refusal(f"cfa533,port={far_end.link}")


async def test_a_link_is_followed_to_a_new_terminal(tmp_path):
    with terminal("matrix-orbital", tmp_path) as far_end:
        async with open_display(f"matrix-orbital,port={far_end.link}") as display:
            await display.show("Café")
            await far_end.shows(["Café"])
            far_end.unplug()
            await until(lambda: not display.connected)
            await asyncio.sleep(0.05)
            far_end.plug_in()
            assert far_end.panel.rows[0].isspace()
            await far_end.shows(["Café"])


@pytest.fixture
def usb(tmp_path, monkeypatch):
    """Plugs a bridge into a made-up /dev and /sys."""
    monkeypatch.setattr(finding, "DEVICES", tmp_path / "dev")
    monkeypatch.setattr(finding, "TTYS", tmp_path / "tty")
    monkeypatch.setattr(finding, "_identities", {})
    finding.DEVICES.mkdir()

    def plug(name, socket, serial=""):
        device = tmp_path / "usb" / socket
        (below := device / f"{socket}:1.0" / name).mkdir(parents=True, exist_ok=True)
        for file, text in {"idVendor": "0403", "idProduct": "fa00", "serial": serial}.items():
            (device / file).write_text(f"{text}\n")
        (finding.TTYS / name).mkdir(parents=True, exist_ok=True)
        (finding.TTYS / name / "device").unlink(missing_ok=True)
        (finding.TTYS / name / "device").symlink_to(below)
        (node := finding.DEVICES / name).touch()
        return str(node)

    return plug


@pytest.mark.parametrize(("serial", "socket"), [("A1", "1-3"), ("", "1-1")])
async def test_a_panel_is_found_under_a_new_number(usb, serial, socket):
    port = usb("ttyUSB0", "1-1", serial)
    finding.remember(port, port)
    assert finding.locate(port) == port
    usb("ttyUSB0", "1-2", serial and "B2")  # Another of its make takes its number.
    with pytest.raises(FileNotFoundError):
        finding.locate(port)
    moved = usb("ttyUSB1", socket, serial)
    assert finding.locate(port) == moved


async def test_without_sysfs_its_link_in_by_id_finds_it(usb):
    (link := finding.DEVICES / "serial/by-id/usb-panel").parent.mkdir(parents=True)
    link.symlink_to(port := str(finding.DEVICES / "ttyUSB0"))
    finding.remember(port, port)
    link.unlink()
    link.symlink_to(finding.DEVICES / "ttyUSB1")
    assert os.path.realpath(finding.locate(port)) == str(finding.DEVICES / "ttyUSB1")

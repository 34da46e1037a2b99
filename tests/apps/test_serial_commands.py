"""`doctor`, `service` and `serve` with serial panels, on a made-up sysfs and pseudo-terminals."""

import grp
import os
import pty
import select
import socket
from types import SimpleNamespace

import anyio
import pytest

from lcdui import HardwareError
from lcdui._serial import finding
from lcdui.apps._doctor.person import Person
from lcdui.apps._doctor.stand_in import StandIn
from lcdui.apps._doctor.visit import visit
from lcdui.apps.cli import main
from lcdui.hardware import Survey
from lcdui.testing import Emulator, virtual_clock
from tests.apps.kiosk.processes import eventually, lcdui


class Wire:
    def __init__(self):
        self.far, self.near = pty.openpty()
        self.path, self._heard = os.ttyname(self.near), b""

    @property
    def heard(self):
        while select.select([self.far], [], [], 0)[0]:
            self._heard += os.read(self.far, 4096)
        return self._heard


@pytest.fixture
def wire():
    yield (wire := Wire())
    os.close(wire.far), os.close(wire.near)


@pytest.fixture
def plug(tmp_path, monkeypatch, wire):
    monkeypatch.setattr(finding, "TTYS", tmp_path / "tty")
    monkeypatch.setattr(finding, "DEVICES", tmp_path / "dev")
    (tmp_path / "dev/serial/by-id").mkdir(parents=True)

    def add(name, usb_id, product="", link=None):
        usb = tmp_path / "usb" / name
        (usb / "1-1:1.0").mkdir(parents=True)
        facts = [*usb_id.split(":"), product]
        for file, text in zip(("idVendor", "idProduct", "product"), facts, strict=True):
            (usb / file).write_text(f"{text}\n")
        (finding.TTYS / name).mkdir(parents=True)
        (finding.TTYS / name / "device").symlink_to(usb / "1-1:1.0")
        if link:
            (finding.DEVICES / name).symlink_to(wire.path)
            (finding.DEVICES / "serial/by-id" / link).symlink_to(f"../../{name}")

    return add


class PC(Survey):
    """It has nothing but serial ports."""

    def scan_i2c(self, bus=1):
        raise HardwareError("there is no I2C bus")

    def gpio_chip(self, chip=None):
        raise HardwareError("there are no pins")

    def input_devices(self):
        return {}


class Typist(Person):
    def __init__(self, *answers):
        super().__init__()
        self.present, self._answers = bool(answers), list(answers)

    async def _read_line(self):
        return f"{self._answers.pop(0)}\n" if self._answers else ""


def doctor(capsys, *answers):
    is_well = anyio.run(visit, PC(), Typist(*answers))
    return is_well, " ".join(capsys.readouterr().out.split())


def test_ports_are_listed_by_usb_id(plug):
    plug("ttyACM0", "2341:0043"), plug("ttyACM1", "1546:01a7", "A GPS receiver")
    plug("ttyUSB0", "0403:fc0d", link="usb-CFA635"), plug("ttyUSB1", "1b3d:0127")
    (finding.TTYS / "ttyS0").mkdir()
    assert [(os.path.basename(p.path), p.kinds[0], p.is_panel) for p in PC().serial_ports()] == [
        ("ttyACM0", "los-panel", False),
        ("usb-CFA635", "cfa635", True),
        ("ttyUSB1", "matrix-orbital", True),
    ]


@pytest.mark.parametrize("usb_id", ["0403:fa05", "0403:fa06"])
def test_matrix_orbitals_later_ids_are_known(plug, usb_id):
    plug("ttyUSB0", usb_id)
    assert [port.kinds for port in PC().serial_ports()] == [("matrix-orbital",)]


def test_a_plain_bridge_is_mentioned_but_never_written_to(plug, wire, capsys):
    plug("ttyUSB0", "1a86:7523", "USB\x1b[2J Serial", link="usb-CH340")
    _, text = doctor(capsys, "y", "y")
    assert f"--display los-panel,port={finding.DEVICES}/serial/by-id/usb-CH340" in text
    assert "\x1b" not in text and wire.heard == b""


@pytest.mark.parametrize("answers", [(), ("",), ("n",)])
def test_a_likely_panel_is_not_written_to_without_a_yes(plug, wire, capsys, answers):
    plug("ttyUSB0", "0403:fa01", "LK204-25", link="usb-MO")
    is_well, text = doctor(capsys, *answers)
    assert f"looks like a panel: matrix-orbital,port={finding.DEVICES}/serial/by-id/usb-MO" in text
    assert not is_well and wire.heard == b""


def test_with_a_yes_it_is_greeted_and_the_lack_of_i2c_is_no_problem(plug, wire, capsys):
    plug("ttyUSB0", "0403:fa01", link="usb-MO")
    is_well, text = doctor(capsys, "y", "y", "y", "")
    assert is_well and b"Hello" in wire.heard
    assert "lcdui demo --display matrix-orbital," in text


@pytest.mark.parametrize("spec", ["los-panel,size=16x2", "ezio", "cfa635", "qnap", "serlcd"])
def test_the_doctor_checks_a_named_panel(spec, capsys):
    async def check(panel):
        with virtual_clock():
            return await visit(Survey(panel), StandIn(panel), panel.spec)

    assert anyio.run(check, Emulator(spec))
    assert "the size is" in (text := capsys.readouterr().out) and "trimmer" not in text


@pytest.mark.parametrize("group", ["dialout", "uucp"])
def test_a_unit_gets_the_ports_group_and_its_whole_path(group, monkeypatch, tmp_path, capsys):
    groups = {name: SimpleNamespace(gr_name=name) for name in ("gpio", "i2c", group)}
    monkeypatch.setattr(grp, "getgrnam", groups.__getitem__)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "LCDd.conf").write_text("[server]\nDriver=hd44780\n[hd44780]\nConnectionType=ezio")
    assert main(["service", "serve", "LCDd.conf"]) == 0
    assert main(["service", "demo", "--display", "ezio,port=panel"]) == 0
    units = capsys.readouterr().out
    assert units.count(f"SupplementaryGroups={group}\n") == 2 and f"port={tmp_path}/panel" in units


def conf_for(tmp_path, section):
    driver, *lines = section.split()
    text = "\n".join(["[server]", f"Driver={driver}", "Port=0", f"[{driver}]", *lines])
    (path := tmp_path / "LCDd.conf").write_text(text)
    return path


def test_serve_takes_a_clients_text_to_the_panel_and_its_keys_back(tmp_path, wire):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = probe.getsockname()
    keys = "KeyMap_A=Up KeyMap_B=Down KeyMap_C=Enter KeyMap_D=Left"
    conf = conf_for(tmp_path, f"MtxOrb Device={wire.path} {keys}")
    with lcdui("serve", conf, "--port", address[1]) as server:
        eventually(lambda: b"clients" in wire.heard.lower(), lambda: (server.output, wire.heard))
        with socket.create_connection(address, timeout=10) as client:
            client.sendall(b"hello\nclient_add_key Up Left\nscreen_add s\nwidget_add s w string\n")
            client.sendall(b"widget_set s w 1 1 QZQZQ\n")
            eventually(lambda: b"QZQZQ" in wire.heard)
            os.write(wire.far, b"AD")
            with client.makefile("rb") as lines:
                assert b"key Up\n" in lines and b"key Left\n" in lines

"""A charlcd and the computer round it. Here sysfs is made up, and a pipe is the device."""

import asyncio
import errno
import grp
import os
from types import SimpleNamespace

import pytest

from lcdui import HardwareError, SpecError, open_display
from lcdui._serial import charlcd_port
from lcdui._wiring import kernel_lcd
from lcdui._wiring.board import Board
from lcdui.apps.cli import main
from lcdui.hardware import CharLCD, Survey, parse_display
from lcdui.testing import Emulator
from tests.serial.rig import until


@pytest.fixture(autouse=True)
def sysfs(monkeypatch, tmp_path):
    monkeypatch.setattr(kernel_lcd, "SYSFS", tmp_path / "sys")
    return tmp_path / "sys"


@pytest.fixture
def device(monkeypatch, tmp_path, sysfs):
    monkeypatch.setattr(charlcd_port, "DEVICE_NUMBER", 0)
    (sysfs / "class/misc/lcd").mkdir(parents=True)
    os.mkfifo(path := tmp_path / "lcd", 0o600)
    return path


def declare(sysfs, columns, rows):
    (node := sysfs / "bus/platform/devices/auxdisplay/of_node").mkdir(parents=True)
    (node / "display-width-chars").write_bytes(columns.to_bytes(4, "big"))
    (node / "display-height-chars").write_bytes(rows.to_bytes(4, "big"))


def listen(path):
    """A panel that hears the pipe, and the pipe's end."""
    panel, end = Emulator("charlcd"), os.open(path, os.O_RDWR | os.O_NONBLOCK)
    asyncio.get_running_loop().add_reader(
        end, lambda: [*map(panel._model.receive, os.read(end, 4096))]
    )
    return panel, end


def stop_listening(end):
    asyncio.get_running_loop().remove_reader(end)
    os.close(end)


async def refusal(spec):
    with pytest.raises(HardwareError) as caught:
        async with open_display(spec):
            pass
    return str(caught.value)


def test_the_device_tree_gives_the_size(sysfs, caplog):
    declare(sysfs, 20, 4)
    assert parse_display("charlcd").size == parse_display("charlcd,size=20x4").size == (20, 4)
    assert not caplog.text
    assert parse_display("charlcd,size=16x2").size == (20, 4)
    assert "size= is ignored, as the kernel has 20x4; change the overlay's" in caplog.text


def test_an_impossible_size_in_the_device_tree_is_blamed_on_the_overlay(sysfs):
    declare(sysfs, 40, 4)
    with pytest.raises(SpecError, match=r"40x4.*correct the overlay's display_width"):
        CharLCD()


@pytest.mark.asyncio
async def test_it_follows_a_driver_that_goes_and_comes_back(device):
    panel, end = listen(device)
    async with open_display(f"charlcd,port={device},refresh=0") as display:
        await display.show("Café")
        await until(lambda: panel.rows[0].strip() == "Café")
        assert "is in use by this program" in await refusal(f"charlcd,port={device},wait")
        device.unlink()
        await until(lambda: not display.connected)
        assert not device.exists()
        os.mkfifo(device)
        stop_listening(end)
        panel, end = listen(device)
        await until(lambda: panel.rows[0].strip() == "Café")
    stop_listening(end)


@pytest.mark.asyncio
async def test_what_is_not_the_kernels_lcd_is_named_and_left_alone(tmp_path):
    path = tmp_path / "lcd"
    spec = f"charlcd,port={path}"
    assert "dtoverlay=hd44780-lcd, or dtoverlay=hd44780-i2c-lcd" in await refusal(spec)
    path.write_text("Hello")
    assert "is a plain file" in await refusal(spec)
    assert path.read_text() == "Hello"
    assert "is not the kernel's LCD" in await refusal(f"charlcd,port={tmp_path}")
    far, near = os.openpty()
    with open(far), open(near):
        path.unlink()
        path.symlink_to(os.ttyname(near))
        assert f"is a link to {os.ttyname(near)}, a serial port" in await refusal(spec)


@pytest.mark.asyncio
@pytest.mark.parametrize(
    ("number", "words"),
    [
        (errno.EACCES, 'KERNEL=="lcd", GROUP="dialout", MODE="0660"` in /etc/udev/rules.d/'),
        (errno.EBUSY, "another program has"),
        (errno.ENODEV, "dtoverlay=hd44780-lcd"),
    ],
)
async def test_a_device_that_does_not_open(monkeypatch, device, number, words):
    def refuse(path, *rest, real=os.open, **options):
        if path == str(device):
            raise OSError(number, os.strerror(number))
        return real(path, *rest, **options)

    monkeypatch.setattr(os, "open", refuse)
    assert words in await refusal(f"charlcd,port={device}")


@pytest.fixture
def busy_backpack(monkeypatch, sysfs):
    """Address 0x27 is a GPIO driver's. Call it with the driver that uses its lines."""

    def probe(address):
        raise OSError(errno.EBUSY if address == 0x27 else errno.ENXIO, "")

    def open_i2c(*_):
        bus = Emulator().smbus()
        bus.write_quick = probe
        return bus

    def used_by(driver):
        backpack = sysfs / "bus/i2c/devices/1-0027"
        (consumer := backpack / "consumer:platform:auxdisplay/consumer").mkdir(parents=True)
        (backpack / "driver").symlink_to("../../drivers/pcf857x")
        (bound := sysfs / "bus/platform/drivers" / driver).mkdir(parents=True)
        (consumer / "driver").symlink_to(bound)

    monkeypatch.setattr(Board, "open_i2c", open_i2c)
    return used_by


@pytest.mark.asyncio
async def test_an_address_that_the_driver_has_leads_to_charlcd(busy_backpack):
    busy_backpack("hd44780")
    advice = "the kernel's LCD driver has I2C address 0x27 on bus 1; use the display charlcd"
    assert (await refusal("pcf8574")).startswith(advice)
    assert f"address 0x3f on bus 1, but {advice}" in await refusal("pcf8574,address=0x3f")
    assert Survey().scan_i2c() == {0x27: [CharLCD()]}


@pytest.mark.asyncio
async def test_another_drivers_address_is_not_said_to_be_the_lcds(busy_backpack, sysfs):
    busy_backpack("leds-gpio")
    said = await refusal("pcf8574")
    assert said.startswith("a kernel driver has") and "if that is the panel behind /dev/lcd" in said
    assert Survey().scan_i2c() == {0x27: []}


def test_the_doctor_finds_it(busy_backpack, device, sysfs, capsys):
    busy_backpack("hd44780")
    declare(sysfs, 20, 4)
    main(["doctor"])
    said = " ".join(capsys.readouterr().out.split())
    assert "0x27 belongs to the kernel's LCD driver" in said and "unload" not in said
    assert "`lcdui doctor --display charlcd,size=20x4`" in said


def test_a_size_that_cannot_be_does_not_stop_a_survey(busy_backpack, device, sysfs):
    busy_backpack("hd44780")
    declare(sysfs, 40, 4)
    assert (Survey().kernel_panel(), Survey().scan_i2c()) == (None, {0x27: []})


def test_its_service_joins_dialout_and_has_no_shutdown_hook(monkeypatch, capsys):
    monkeypatch.setattr(grp, "getgrnam", lambda name: SimpleNamespace(gr_name=name))
    command = ["service", "demo", "--display", "charlcd", "--user", "nobody"]
    assert not main(command)
    unit = capsys.readouterr().out
    assert "\nSupplementaryGroups=dialout\n" in unit and "until a udev rule gives it" in unit
    assert main([*command, "--shutdown-hook"])
    assert 'the kernel writes "Power off."' in capsys.readouterr().err

"""The code that runs on a Pi, with an emulated panel where the kernel would be."""

import errno
import os
import threading
from pathlib import Path

import anyio
import pytest
import smbus2
from gpiozero import Device
from smbus2 import I2cFunc
from smbus2 import smbus2 as binding

from lcdui import HardwareError, open_display
from lcdui._wiring import board
from lcdui._wiring.board import Board
from lcdui.testing import Emulator
from tests.wiring.rig import PINS, in_hex, text, wiretap

pytestmark = pytest.mark.asyncio


@pytest.fixture
def sysfs(monkeypatch, tmp_path):
    """Where bus 1's clock is looked for. It is absent until a test writes it."""
    monkeypatch.setattr(board, "Path", lambda path: tmp_path / Path(path).relative_to("/"))
    path = tmp_path / "sys/bus/i2c/devices/i2c-1/of_node/clock-frequency"
    path.parent.mkdir(parents=True)
    return path


@pytest.fixture
def attach(monkeypatch, sysfs):
    def attach(spec, *, lacking=0, **options):
        panel = Emulator(spec, **options)
        panel.buses = []

        def open_bus(number):
            panel.buses.append(bus := panel.smbus())
            bus.funcs &= ~lacking
            return bus

        monkeypatch.setattr(smbus2, "SMBus", open_bus)
        monkeypatch.setattr(Board, "sleep", lambda _, seconds: panel.sleep(seconds))
        monkeypatch.setattr(Board, "now", lambda _: panel._bench.time)
        return panel

    return attach


async def show(spec, *rows):
    async with open_display(spec) as lcd:
        assert not lcd.simulated
        await lcd.show(*rows)


async def refusal(spec):
    with pytest.raises(HardwareError) as caught:
        await show(spec)
    return str(caught.value)


async def test_all_bus_work_is_off_the_loop_and_the_bus_is_closed(attach):
    panel, threads = attach("pcf8574"), set()
    carry = panel._bench.carry_byte
    panel._bench.carry_byte = lambda time: (threads.add(threading.get_ident()), carry(time))
    await show("pcf8574", "Boiler room", "61.5°C €")
    assert (text(panel), panel.violations) == ("Boiler room\n61.5°C €", [])
    assert threads
    assert threading.get_ident() not in threads
    assert [bus.closed for bus in panel.buses] == [True]


async def test_cancellation_waits_for_the_transfer_in_its_thread(attach):
    panel = attach("pcf8574")
    in_mid_byte, go_on = threading.Event(), threading.Event()
    carry = panel._bench.carry_byte

    def stall(time):
        if panel._buses[0].e:
            in_mid_byte.set()
            go_on.wait(10)
        carry(time)

    async with anyio.create_task_group() as tasks, open_display("pcf8574") as lcd:
        panel._bench.carry_byte = stall
        tasks.start_soon(lcd.show, "Whole")
        await anyio.to_thread.run_sync(in_mid_byte.wait, 10)
        tasks.cancel_scope.cancel()
        go_on.set()
    assert (text(panel), panel.violations) == ("Whole", [])


async def test_gpio_through_the_default_pin_factory(attach, monkeypatch):
    panel = attach(f"gpio,{PINS}")
    monkeypatch.setattr(Device, "pin_factory", panel.pin_factory)
    await show(f"gpio,{PINS}", "Pins")
    assert (text(panel), panel.violations) == ("Pins", [])


@pytest.mark.parametrize("kind", ["pcf8574", "mcp23017", "rw1063", "aip31068", "us2066"])
@pytest.mark.parametrize("clock", [100_000, 400_000])
async def test_an_unknown_clock_is_safe_at_either_speed(attach, kind, clock):
    panel = attach(f"{kind},size=20x4,clock={clock}")
    await show(f"{kind},size=20x4", *["x" * 20] * 4)
    assert (panel.rows, panel.violations) == (["x" * 20] * 4, [])
    assert panel.traffic.longest < 0.012


@pytest.mark.parametrize(
    ("in_sysfs", "option", "length"),
    [
        (b"\x00\x01\x86\xa0", "", 9),
        (b"\x00\x06\x1a\x80", "", 11),
        (b"", "", 11),
        (b"\x00\x01\x86\xa0", "clock=400000", 11),
    ],
)
async def test_padding_follows_the_option_and_then_sysfs(attach, sysfs, in_sysfs, option, length):
    sysfs.write_bytes(in_sysfs)
    with wiretap(attach("pcf8574")) as messages:
        await show(f"pcf8574,{option}", "AB")
    assert len(messages[-2]) == length, "the text, and then the light"


@pytest.mark.parametrize("lacking", [0, I2cFunc.SMBUS_QUICK])
async def test_the_second_factory_address_is_found(attach, lacking):
    panel = attach("pcf8574,address=0x3f", lacking=lacking)
    await show("pcf8574", "Found")
    assert text(panel) == "Found"


@pytest.mark.parametrize("lacking", [0, I2cFunc.SMBUS_QUICK])
async def test_a_silent_address_names_those_that_answer_and_writes_to_none(attach, lacking):
    with wiretap(attach("pcf8574,address=0x26", lacking=lacking)) as messages:
        assert await refusal("pcf8574") == (
            "no pcf8574 answers at I2C address 0x27 or 0x3f on bus 1, but something does at 0x26; "
            "if that is the panel, add address=0x26"
        )
    assert in_hex(messages) == []


async def test_an_empty_bus(attach):
    attach("pcf8574").unplug()
    assert "nor at any likely address; check its power, SDA" in await refusal("pcf8574")


async def test_a_device_that_answers_and_then_fails(attach):
    attach("pcf8574").fail_after(6)
    assert "0x27 on bus 1 answers, but a write failed" in await refusal("pcf8574")


@pytest.mark.parametrize(
    ("fitted", "advice"),
    [("board=grove-v5", "did you mean board=grove-v5?"), ("", "remove board=")],
)
async def test_the_wrong_backlight_board(attach, fitted, advice):
    attach(f"aip31068,{fitted}")
    message = await refusal("aip31068,board=grove")
    assert message == f"the panel answers, but no backlight does at 0x62; {advice}"


def failing(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.mark.parametrize(
    ("number", "words"),
    [
        (errno.ENOENT, "/dev/i2c-3 does not exist; on a Pi, enable I2C with `sudo raspi-config"),
        (errno.EACCES, "no permission to use /dev/i2c-3; run `sudo usermod -aG i2c $USER`"),
        (errno.ENODEV, "cannot open /dev/i2c-3: No such device"),
    ],
)
async def test_a_bus_that_does_not_open(monkeypatch, number, words):
    monkeypatch.setattr(smbus2, "SMBus", failing(number))
    assert (await refusal("pcf8574,bus=3")).startswith(words)


@pytest.mark.parametrize(
    ("number", "words"),
    [
        (errno.EBUSY, "a kernel driver has I2C address 0x27 on bus 1; remove its dtoverlay"),
        (errno.ETIMEDOUT, "I2C bus 1 is stuck; check SDA and SCL"),
    ],
)
async def test_a_bus_that_is_taken_or_stuck(attach, number, words):
    attach("pcf8574")._bench.carry_byte = failing(number)
    assert (await refusal("pcf8574")).startswith(words)


class Kernel:
    """i2c-dev's ioctls, by the numbers in its header, on an emulated bus."""

    def __init__(self, bus):
        self.bus, self.address = bus, None

    def ioctl(self, fd, request, argument):
        if request == 0x0705:
            argument.value = self.bus.funcs
        elif request == 0x0703:
            self.address = argument
        elif request == 0x0707:
            self.bus.i2c_rdwr(*argument.msgs[: argument.nmsgs])
        else:
            assert request == 0x0720
            self.smbus(argument.read_write, argument.size, argument.command, argument.data.contents)

    def smbus(self, reads, size, command, data):
        bus, address = self.bus, self.address
        match reads, size:
            case 0, 0:
                bus.write_quick(address)
            case 0, 1:
                bus.write_byte(address, command)
            case 0, 2:
                bus.write_byte_data(address, command, data.byte)
            case 0, 8:
                bus.write_i2c_block_data(address, command, data.block[1 : 1 + data.block[0]])
            case 1, 1:
                data.byte = bus.read_byte(address)
            case 1, 2:
                data.byte = bus.read_byte_data(address, command)
            case _:
                pytest.fail(f"SMBus transaction {size} is not one that lcdui should use")


@pytest.mark.parametrize("kind", ["pcf8574", "mcp23017", "aip31068"])
@pytest.mark.parametrize("adapter", ["i2c", "smbus", "smbus-bytes"])
async def test_through_smbus2s_own_structures(attach, monkeypatch, tmp_path, kind, adapter):
    panel = attach(f"{kind},clock=400000", adapter=adapter)
    (device := tmp_path / "i2c-1").touch()
    monkeypatch.setattr(smbus2, "SMBus", lambda number: binding.SMBus(str(device)))
    monkeypatch.setattr(binding, "ioctl", Kernel(panel.smbus()).ioctl)
    await show(kind, "Through ioctl", "and back €")
    assert (text(panel), panel.violations) == ("Through ioctl\nand back €", [])

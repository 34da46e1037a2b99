"""Kernel input, on fake devices: a folder stands for sysfs, and a pipe for each device."""

import errno
import os
import shutil
import sys
from contextlib import asynccontextmanager

import anyio
import pytest

from lcdui import Back, HardwareError, Hold, Key, Press, Turn
from lcdui._input import evdev as source
from lcdui._input.sources import open_input
from lcdui._wiring.board import Board
from lcdui.hardware import parse_input
from lcdui.testing import Emulator, virtual_clock

if sys.platform != "linux":
    pytest.skip("evdev exists only on Linux", allow_module_level=True)
import evdev

codes = evdev.ecodes
pytestmark = pytest.mark.asyncio

UP, DOWN = Turn(-1, vertical=True), Turn(1, vertical=True)


def os_error(number):
    return OSError(number, os.strerror(number))


class Device:
    def __init__(self, path, entry, capabilities):
        self.path, self.entry, self.capabilities = path, entry, lambda: capabilities
        self.fd = self.refusal = None
        self.grabbed = self.gone = False
        self.queue = []

    def open(self):
        if self.refusal:
            raise os_error(self.refusal)
        self.fd, self.writer = os.pipe()
        os.set_blocking(self.fd, False)
        return self

    def close(self):
        os.close(self.fd)
        os.close(self.writer)
        self.fd, self.grabbed = None, False

    def grab(self):
        if self.grabbed:
            raise os_error(errno.EBUSY)
        self.grabbed = True

    def read(self):
        if self.gone:
            raise os_error(errno.ENODEV)
        os.read(self.fd, 4096)
        queue, self.queue = self.queue, []
        yield from queue

    def send(self, name, *values):
        kind = codes.EV_KEY if name.startswith("BTN") else codes.ecodes[f"EV_{name[:3]}"]
        for value in values:
            self.queue += [evdev.InputEvent(0, 0, kind, codes.ecodes[name], value)]
            self.queue += [evdev.InputEvent(0, 0, codes.EV_SYN, codes.SYN_REPORT, 0)]
        os.write(self.writer, b".")

    def unplug(self):
        self.gone = True
        shutil.rmtree(self.entry)
        os.write(self.writer, b".")


@pytest.fixture(autouse=True)
def plug(monkeypatch, tmp_path):
    devices = {}

    def plug(name, number=0, capabilities=None):
        entry, path = tmp_path / f"sys/event{number}", str(tmp_path / f"dev/event{number}")
        (entry / "device").mkdir(parents=True)
        (entry / "device/name").write_text(name + "\n")
        devices[path] = Device(path, entry, capabilities or {})
        return devices[path]

    def open_device(path):
        if path not in devices or devices[path].gone:
            raise os_error(errno.ENOENT)
        return devices[path].open()

    monkeypatch.setattr(source, "SYSFS", tmp_path / "sys")
    monkeypatch.setattr(source, "DEVICES", tmp_path / "dev")
    monkeypatch.setattr(evdev, "InputDevice", open_device)
    yield plug
    assert [device.path for device in devices.values() if device.fd is not None] == []


@asynccontextmanager
async def reading(spec, board=None):
    events = []
    with virtual_clock():
        async with open_input(parse_input(spec), board or Board(), lambda e, _: events.append(e)):
            yield events
            await anyio.sleep(0.01)


async def refusal(spec):
    with pytest.raises(HardwareError) as error:
        async with reading(spec):
            pass
    return str(error.value)


@pytest.mark.parametrize(
    ("keys", "meaning"),
    [
        ("KEY_UP", UP),
        ("KEY_DOWN", DOWN),
        ("KEY_ENTER KEY_KPENTER KEY_OK KEY_SELECT KEY_RIGHT BTN_0", Press()),
        ("KEY_ESC KEY_BACK KEY_EXIT KEY_LEFT", Back()),
        ("KEY_7 KEY_KP7 KEY_NUMERIC_7", Key("7")),
        ("KEY_KPASTERISK KEY_NUMERIC_STAR", Key("*")),
        ("KEY_NUMERIC_POUND", Key("#")),
        ("KEY_BACKSPACE", Key("backspace")),
        ("KEY_VOLUMEUP", Key("volumeup")),
        ("KEY_MUTE", Key("mute")),
    ],
)
async def test_a_key_counts_however_briefly_it_is_down(plug, keys, meaning):
    remote = plug("gpio_ir_recv")
    async with reading("evdev,name=IR_recv") as events:
        for key in keys.split():
            remote.send(key, 1, 0, 1, 0)
    assert events == [meaning] * 2 * len(keys.split())


async def test_shift_makes_capitals_and_num_lock_is_silent(plug):
    board = plug("Keyboard")
    async with reading("evdev,name=keyboard") as events:
        for key, *values in [("NUMLOCK", 1, 0), ("LEFTSHIFT", 1), ("A", 1, 0), ("LEFTSHIFT", 0)]:
            board.send(f"KEY_{key}", *values)
        board.send("KEY_A", 1, 0)
    assert events == [Key("A"), Key("a")]


async def test_long_press_and_repeat_are_ours_not_the_kernels(plug):
    remote = plug("remote")
    async with reading("evdev,name=remote") as events:
        for key in ("KEY_OK", "KEY_1", "KEY_DOWN"):
            remote.send(key, 1, *[2] * 20)
            await anyio.sleep(0.65)
            remote.send(key, 0)
        await anyio.sleep(5)
    assert [getattr(event, "steps", event) for event in events] == [Hold(), Key("1"), 1, 1, 1, 1]


@pytest.mark.parametrize(("option", "sign"), [("", 1), (",reverse", -1)])
async def test_a_relative_encoder(plug, option, sign):
    knob = plug("rotary@11", capabilities={codes.EV_REL: [codes.REL_X]})
    async with reading(f"evdev,path={knob.path}{option}") as events:
        knob.send("REL_X", 1, 1, -1)
    assert events == [Turn(sign), Turn(sign), Turn(-sign)]


async def test_an_absolute_encoder_starts_where_it_is_and_rolls_over(plug):
    axis = evdev.AbsInfo(value=22, min=0, max=24, fuzz=0, flat=1, resolution=0)
    knob = plug("rotary@11", capabilities={codes.EV_ABS: [(codes.ABS_X, axis)]})
    async with reading("evdev,name=rotary") as events:
        knob.send("ABS_X", 23, 0, 1, 0, 23, 24, 23)
    assert [event.steps for event in events] == [1, 1, 1, -1, -1, 1, -1]


async def test_a_mouse_turns_with_its_wheel_only(plug):
    mouse = plug("mouse", capabilities={codes.EV_REL: [codes.REL_X, codes.REL_Y, codes.REL_WHEEL]})
    async with reading("evdev,name=mouse") as events:
        mouse.send("REL_X", 40)
        mouse.send("REL_WHEEL", 1)
        mouse.send("REL_WHEEL_HI_RES", 120)
    assert events == [UP]


async def test_an_overrun_leaves_no_key_stuck(plug):
    pad = plug("pad")
    async with reading("evdev,name=pad") as events:
        pad.send("KEY_DOWN", 1)
        pad.send("SYN_DROPPED", 0)
        await anyio.sleep(5)
        pad.send("KEY_1", 1, 0)
    assert events == [DOWN, Key("1")]


async def test_a_name_opens_all_that_have_it_unless_one_has_exactly_it(plug):
    one, two, other = plug("button@16", 0), plug("button@1", 1), plug("pwr_button", 2)
    async with reading("evdev,name=button@") as events:
        assert (one.grabbed, two.grabbed, other.fd) == (True, True, None)
        one.send("KEY_UP", 1, 0)
        two.send("KEY_DOWN", 1, 0)
    assert events == [UP, DOWN]
    async with reading("evdev,name=button@1,grab=off"):
        assert one.fd is None and two.fd is not None and not two.grabbed


async def test_an_absent_device_is_explained_with_those_that_there_are(plug):
    assert "this computer has no input devices" in await refusal("evdev,name=rotary")
    pad = plug("USB \x1b Keypad")
    for spec in ("evdev,name=rotary", f"evdev,path={pad.path}9"):
        message = await refusal(spec)
        assert "add `wait`" in message and f"'USB \\x1b Keypad' at {pad.path}" in message


async def test_a_forbidden_or_grabbed_device_is_explained(plug):
    plug("pad one", 0)
    pad = plug("pad two", 1)
    pad.refusal = errno.EACCES
    assert "usermod -aG input" in await refusal("evdev,name=pad")
    pad.refusal, pad.grabbed = None, True
    assert "already grabbed" in await refusal("evdev,name=pad")


async def test_without_the_package_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "evdev", None)
    assert "lcdui[evdev]" in await refusal("evdev,name=pad,wait")


async def test_wait_starts_without_the_device(plug, caplog):
    async with reading("evdev,name=pad,wait") as events:
        await anyio.sleep(10)
        pad = plug("pad")
        await anyio.sleep(1.5)
        pad.send("KEY_1", 1, 0)
    assert events == [Key("1")]
    assert len(caplog.messages) == 2 and "waiting for the device" in caplog.messages[0]


@pytest.mark.parametrize("by", ["name", "path"])
@pytest.mark.parametrize(("held", "before"), [("KEY_DOWN", [DOWN]), ("KEY_ENTER", [])])
async def test_a_lost_device_is_picked_up_under_another_number(plug, caplog, by, held, before):
    pad = plug("pad")
    async with reading(f"evdev,{by}={'pad' if by == 'name' else pad.path}") as events:
        pad.send(held, 1)
        await anyio.sleep(0.1)
        pad.unplug()
        await anyio.sleep(10)
        stranger, pad = plug("keyboard", 0), plug("pad", 1)
        pad.refusal = errno.EACCES  # Until udev has given it to the group.
        await anyio.sleep(3)
        pad.refusal = None
        await anyio.sleep(1.5)
        assert pad.grabbed and stranger.fd is None
        pad.send("KEY_1", 1, 0)
    assert events == [*before, Key("1")]
    down, up = caplog.messages
    assert "lost the device" in down and "is connected" in up


async def test_one_of_two_goes_on_while_the_other_is_away(plug, caplog):
    one, two = plug("pad", 0), plug("pad", 1)
    async with reading("evdev,name=pad") as events:
        one.unplug()
        await anyio.sleep(5)
        two.send("KEY_2", 1, 0)
        assert len(caplog.messages) == 1
        one = plug("pad", 0)
        await anyio.sleep(1.5)
        one.send("KEY_1", 1, 0)
    assert events == [Key("2"), Key("1")] and len(caplog.messages) == 2


async def test_an_emulated_board_opens_nothing(plug):
    pad = plug("pad")
    async with reading("evdev,name=pad", Emulator()._board):
        assert pad.fd is None


async def test_hold_sets_the_length_of_a_long_press(plug):
    device = plug("Handset")
    async with reading("evdev,device=Handset,hold=1.5") as events:
        for seconds in 1.4, 1.6:
            device.send("KEY_OK", 1)
            await anyio.sleep(seconds)
            device.send("KEY_OK", 0)
            await anyio.sleep(0.1)
    assert events == [Press(), Hold()]

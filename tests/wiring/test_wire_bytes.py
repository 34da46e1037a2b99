"""Bytes on the wire, as literals: the driver and the emulator share their tables of boards."""

import pytest

from lcdui.testing import Emulator
from tests.wiring.rig import in_hex, opened, wiretap

pytestmark = pytest.mark.asyncio


async def written(spec, *frames):
    """The messages of the last frame."""
    async with opened(spec) as (lcd, panel):
        for frame in ("", *frames[:-1]):
            await lcd.show(frame)
        with wiretap(panel) as messages:
            await lcd.show(frames[-1])
    return in_hex(messages)


# "A" is 0x41: RS alone, then 4 with E high and low, then 1 with E high and low.
@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("pcf8574", "09 4D 49 1D 19"),
        ("pcf8574,layout=lcm1602", "01 45 41 15 11"),
        ("pcf8574,layout=mjkdz", "40 54 44 51 41"),
        ("pcf8574,layout=mjkdz,backlight_low=off", "C0 D4 C4 D1 C1"),
        ("pcf8574,layout=lcdxio", "10 54 14 51 11"),
        ("pcf8574,layout=lcdproc", "10 54 14 51 11"),
        ("pcf8574,rs=7,rw=none,e=0,d4=4,d5=3,d6=2,d7=1,backlight=5", "A0 A5 A4 B1 B0"),
        ("mcp23008", "09 82 A6 A2 8E 8A"),
        ("mcp23017", "19 80 A4 84 B0 90"),
        ("rw1063", "40 41"),
    ],
)
async def test_one_letter(spec, expected):
    assert await written(spec, "A") == [expected]


async def test_a_pcf8574_at_400_khz_gets_two_idle_bytes_between_letters():
    assert await written("pcf8574,clock=400000", "AB") == ["09 4D 49 1D 19 19 19 4D 49 2D 29"]


async def test_the_second_enable_of_a_40x4_takes_the_rw_bit():
    assert await written("pcf8574,size=40x4", "\n\nA") == ["09 4B 49 1B 19"]


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("rw1063", ["80 C0 40 41 42 43"]),
        ("aip31068", ["80 C0 40 41 42 43"]),
        ("rw1063,clock=400000", ["80 C0 C0 41 C0 42 40 43"]),
        ("aip31068,clock=400000", ["00 C0", "40 41", "40 42", "40 43"]),
    ],
)
async def test_control_bytes(spec, expected):
    assert await written(spec, "\nABC") == expected


async def test_a_pcf8574_starts_by_lowering_e_alone_and_sends_single_nibbles():
    panel = Emulator("pcf8574")
    with wiretap(panel) as messages:
        async with opened(panel):
            lower_e, first, rest = in_hex(messages)[:3]
    assert (lower_e, first) == ("F3", "00 34 30")
    assert rest.startswith("34 30 30 34 30 24 20 24 20 84 80")


PCA9633 = ["00 00", "08 FF", "01 20"]
SN3193 = ["2F 00", "00 20", "01 00", "02 01", "03 04"]


@pytest.mark.parametrize(
    ("board", "address", "setup", "color"),
    [
        ("grove", 0x62, PCA9633, ["04 11", "03 22", "02 33"]),
        ("waveshare", 0x60, PCA9633, ["04 11", "03 22", "02 33"]),
        ("dfrobot", 0x60, PCA9633, ["04 11", "03 22", "02 33"]),
        ("grove-v5", 0x30, ["00 07", "04 15"], ["06 11", "07 22", "08 33"]),
        ("dfrobot-v2", 0x2D, [], ["01 11", "02 22", "03 33"]),
        ("dfrobot-mono", 0x6B, SN3193, ["04 33", "07 FF"]),
        ("waveshare-mono", 0x6B, SN3193, ["04 33", "07 FF"]),
    ],
)
async def test_backlight_chips(board, address, setup, color):
    panel = Emulator(f"aip31068,board={board}")
    with wiretap(panel, address) as messages:
        async with opened(panel) as (lcd, _):
            assert in_hex(messages)[: -len(color)] == setup
            messages.clear()
            lcd.color = (0x11, 0x22, 0x33)
    assert in_hex(messages) == color


@pytest.mark.parametrize(
    ("color", "port_a", "port_b_bit_0"),
    [((255, 0, 0), 0x80, 1), ((0, 255, 0), 0x40, 1), ((0, 0, 255), 0xC0, 0), ((9, 9, 1), 0x00, 1)],
)
async def test_the_plates_colours_are_active_low(color, port_a, port_b_bit_0):
    async with opened("mcp23017") as (lcd, panel):
        lcd.color = color
        await lcd.show("Blue shares a port")
        bus = panel.smbus()
        assert bus.read_byte_data(0x20, 0x0A) == port_a
        assert bus.read_byte_data(0x20, 0x1A) & 1 == port_b_bit_0


@pytest.mark.parametrize("button", ["select", "right", "down", "up", "left"])
async def test_the_plates_buttons(button):
    async with opened("mcp23017") as (lcd, panel):
        await lcd.flush()
        driver = lcd._driver
        assert await driver.poll(driver.backend.link.pressed) == set()
        panel._chips[0x20].held.add(button)
        assert await driver.poll(driver.backend.link.pressed) == {button}
        bit = {"select": 0x01, "right": 0x02, "down": 0x04, "up": 0x08, "left": 0x10}[button]
        assert panel.smbus().read_byte_data(0x20, 0x09) == 0x1F & ~bit
        panel.cut_power()
        assert await driver.poll(driver.backend.link.pressed) == set(), (
            "a power cut presses nothing"
        )

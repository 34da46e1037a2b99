"""A board of unknown make, a shorted bus, and a USB bridge."""

from contextlib import asynccontextmanager

import anyio
import pytest

from lcdui import HardwareError, SpecError
from lcdui.hardware import Survey, parse_display
from lcdui.testing import Emulator, virtual_clock
from tests.wiring.rig import ON_I2C, opened, record, show_everything, state, text, wiretap

AUTO = "pcf8574,layout=auto"
BOARDS = [
    *(f"pcf8574,layout={name}" for name in ("common", "lcm1602", "mjkdz", "lcdxio")),
    *(f"pcf8574,layout={name},backlight_low=off" for name in ("mjkdz", "lcdxio")),
]
I2C_KINDS = ["pcf8574", "mcp23008", "mcp23017", "rw1063", "grove-v5", "st7032", "us2066"]


@asynccontextmanager
async def driven_as(spec, panel):
    with virtual_clock():
        async with Survey(panel).open_display(spec) as lcd:
            yield lcd


@pytest.mark.asyncio
@pytest.mark.parametrize("board", [*BOARDS, AUTO])
@pytest.mark.parametrize("adapter", ["i2c", "smbus-bytes", "cp2112"])
async def test_auto_starts_each_board_cold_and_warm(board, adapter):
    panel = Emulator(f"{board},clock=400000", adapter=adapter)
    for word in ("cold", "warm"):
        async with driven_as(AUTO, panel) as lcd:
            await lcd.show(word)
            assert (text(panel), panel.backlight) == (word, 1)
    assert panel.violations == []


@pytest.mark.asyncio
@pytest.mark.parametrize("board", BOARDS)
async def test_junk_in_the_panel_does_not_fool_it_and_nothing_is_written(board):
    async with opened(board) as (lcd, panel):
        await lcd.show("before")
    (chip,), (bus,) = panel._controllers, panel._buses
    trace = record(panel)
    for junk in (0x00, 0xFF, 0x0F, 0xF0):
        for eight_bit, held in [(True, None), (False, None), (False, 0x00)]:
            chip.ddram[:], chip.address = bytes([junk]) * 128, junk & 0x7F
            chip.eight_bit, bus._high_nibble = eight_bit, held
            assert Survey(panel).read_layout(parse_display(AUTO)) == parse_display(board)
    assert trace == [] and panel.violations == []


@pytest.mark.parametrize("board", BOARDS)
def test_reading_lights_a_dark_board_for_a_few_bytes_at_most(board):
    panel = Emulator(board)
    layout = panel.spec._layout()
    panel.sleep(0.1)
    dark = layout.backlight_low << layout.backlight
    panel.smbus().write_byte(0x27, dark)
    with wiretap(panel) as messages:
        Survey(panel).read_layout(parse_display(AUTO))
    lit = [port for port in b"".join(messages) if port & 1 << layout.backlight != dark]
    # Only a board whose light is on the common board's D7 sees that board being tried.
    assert len(lit) == (0 if layout.backlight_low else 1 if layout.backlight == 3 else 6)
    assert panel.backlight == 0


@pytest.mark.asyncio
@pytest.mark.parametrize("board", BOARDS)
async def test_with_rw_grounded_it_names_the_next_step(board):
    with pytest.raises(HardwareError, match=r"R/W pin may be grounded; name its layout="):
        async with driven_as(AUTO, Emulator(f"{board},rw=none")):
            pass


def test_a_polarity_that_is_given_beats_the_one_that_is_read():
    found = Survey(Emulator(BOARDS[1])).read_layout(parse_display(f"{AUTO},backlight_low=off"))
    assert found == parse_display("pcf8574")


@pytest.mark.parametrize("rest", ["rs=1", "rw=none", "size=40x4"])
def test_auto_refuses_what_it_cannot_do(rest):
    with pytest.raises(SpecError, match="layout=auto"):
        parse_display(f"{AUTO},{rest}")


@pytest.mark.asyncio
@pytest.mark.parametrize("spec", [AUTO, *(ON_I2C[kind] for kind in I2C_KINDS)])
async def test_sda_held_low_stops_a_start(spec):
    (panel := Emulator(spec)).hold_sda_low()
    with pytest.raises(HardwareError, match="SDA is held low"):
        async with opened(panel):
            pass


@pytest.mark.asyncio
async def test_a_display_that_waits_starts_once_sda_is_free():
    (panel := Emulator(f"{AUTO},wait")).hold_sda_low()
    async with opened(panel) as (lcd, _):
        await lcd.show("free")
        assert not lcd.connected
        panel.hold_sda_low(False)
        await anyio.sleep(6)
        assert text(panel) == "free"


@pytest.mark.asyncio
@pytest.mark.parametrize("kind", I2C_KINDS)
@pytest.mark.parametrize("clock", [100_000, 300_000, 400_000])
async def test_a_usb_bridge_shows_what_a_pi_does(kind, clock):
    seen = []
    for adapter in ("i2c", "cp2112", "mcp2221"):
        spec = f"{ON_I2C[kind].removesuffix(',size=20x4')},size=20x4,clock={clock}"
        async with opened(spec, adapter=adapter) as (lcd, panel):
            await lcd.show(*(letters * 4 for letters in ("abcde", "fghij", "klmno", "pqrst")))
            full = state(panel)
            await show_everything(lcd)
            await anyio.sleep(6)
            seen.append((full, state(panel)))
        assert panel.violations == []
    assert seen[0] == seen[1] == seen[2]

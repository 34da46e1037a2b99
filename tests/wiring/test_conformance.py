"""What every wiring must do, at the slowest oscillator."""

import asyncio

import anyio
import pytest

from lcdui import HardwareError, open_display
from lcdui.testing import Emulator, virtual_clock
from tests.wiring.rig import (
    FAMILIES,
    FLAG,
    FLAG_DOTS,
    ON_I2C,
    PARALLEL,
    WIRINGS,
    each,
    opened,
    show_everything,
    state,
    text,
)

pytestmark = pytest.mark.asyncio


async def exercise(lcd, panel):
    for first in (0, 7):  # Every cell changes.
        cells = "".join(chr(ord("a") + (first + n) % 26) for n in range(lcd.columns * lcd.rows))
        rows = [cells[start : start + lcd.columns] for start in range(0, len(cells), lcd.columns)]
        await lcd.show(*rows)
        assert panel.rows == rows
    await lcd.show(f"{FLAG}€ 21", *[f"Ž{FLAG}"] * (lcd.rows - 1))
    for _ in ("as drawn", "after a refresh"):
        assert text(panel).split("\n") == ["F€ 21", *["ŽF"] * (lcd.rows - 1)]
        assert panel.glass.dots(0, 0) == panel.glass.dots(1, lcd.rows - 1) == FLAG_DOTS
        assert panel.backlight == 1
        await anyio.sleep(6)
    assert panel.violations == []
    assert panel.traffic.longest < 0.012


@each({name: spec for name, spec in WIRINGS.items() if name not in ON_I2C})
async def test_text_and_glyphs_on_the_pis_pins(spec):
    async with opened(spec) as (lcd, panel):
        await exercise(lcd, panel)


@each(ON_I2C)
@pytest.mark.parametrize("clock", [100_000, 400_000])
@pytest.mark.parametrize("adapter", ["i2c", "smbus", "smbus-bytes"])
async def test_text_and_glyphs_on_i2c(spec, clock, adapter):
    async with opened(f"{spec},clock={clock}", adapter=adapter) as (lcd, panel):
        await exercise(lcd, panel)


@each({name: spec for name, spec in ON_I2C.items() if name in FAMILIES})
@pytest.mark.parametrize("clock", [50_000, 1_000_000])
async def test_unusual_clocks(spec, clock):
    async with opened(f"{spec},clock={clock}") as (lcd, panel):
        await exercise(lcd, panel)


async def restart(panel):
    async with opened(panel) as (lcd, _):
        await show_everything(lcd)
    return state(panel)


@each(PARALLEL)
async def test_start_up_from_either_width_and_every_half_byte(spec):
    panel = Emulator(f"{spec},refresh=0")
    right = await restart(panel)
    for eight_bit, held in [(True, None), (False, None), *((False, n << 4) for n in range(16))]:
        for bus in panel._buses:
            bus.controller.eight_bit, bus._high_nibble = eight_bit, held
        assert await restart(panel) == right, (eight_bit, held)
    # Only noise leaves half a byte on 8-bit wiring, and a WS0010 may refuse what completes it.
    assert len(panel.violations) == (spec == WIRINGS["ws0010-8"])


@each(FAMILIES)
async def test_start_up_after_another_program_changed_the_modes(spec):
    panel = Emulator(spec)
    right = await restart(panel)
    # Shifts, no display, the extended sets, an OLED parameter awaited, graphics, CGRAM.
    for codes in (
        [0x18, 0x05, 0x08],
        [0x39],
        [0x3A, 0x79],
        [0x3A, 0x79, 0x81],
        [0x1F],
        [0x34, 0x48],
    ):
        for code in codes:
            panel._controllers[0].command(code, panel._bench.time)
        assert await restart(panel) == right, codes
    assert panel.violations == []


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        *(("pcf8574", [port & ~0x04, port]) for port in (0x0C, 0x1C, 0x4D, 0xFE, 0xFF)),
        *(("mcp23008", [0x09, port & ~0x04, port]) for port in (0x84, 0x8C, 0xA6)),
    ],
)
@pytest.mark.parametrize("held", [None, 0x00])
async def test_start_up_with_e_left_high(spec, message, held):
    panel = Emulator(spec)
    right = await restart(panel)
    panel.sleep(0.01)
    panel._buses[0]._high_nibble = held
    panel.smbus().write_i2c_block_data(panel.spec._addresses()[0], message[0], message[1:])
    assert panel._buses[0].e
    assert await restart(panel) == right
    assert panel.violations == []


@pytest.mark.parametrize("iocon", [0x20, 0x80, 0xA0])
async def test_the_plate_starts_in_any_register_mode_and_leaves_the_usual_one(iocon):
    right = await restart(Emulator("mcp23017"))
    panel = Emulator("mcp23017")
    panel.smbus().write_byte_data(0x20, 0x0A, iocon)
    assert await restart(panel) == right
    assert panel._chips[0x20].iocon == 0
    assert panel.violations == []


@each(FAMILIES)
@pytest.mark.parametrize("how", ["scope", "task"])
async def test_cancellation_never_splits_a_byte(spec, how):
    async def program(panel):
        async with open_display(panel) as lcd:
            started.set()
            for number in range(1000):
                await lcd.show(*[f"{number % 10}" * 16] * 2)

    async def in_scope(panel, scope):
        with scope:
            await program(panel)

    panel = Emulator(spec)
    with virtual_clock():
        for delay in (0.0001, 0.0013, 0.0047, 0.0111):
            started, scope = anyio.Event(), anyio.CancelScope()
            task = asyncio.create_task(in_scope(panel, scope))
            await started.wait()
            await anyio.sleep(delay)
            (scope if how == "scope" else task).cancel()
            await asyncio.wait([task])
            assert all(bus._high_nibble is None and not bus.e for bus in panel._buses)
            assert len(set("".join(text(panel).split()))) == 1, "the last frame is whole"
    assert panel.violations == []


async def test_two_displays_in_one_program():
    async def count(lcd, word):
        for number in range(20):
            await lcd.show(f"{word} {number} {FLAG}")

    async with opened("pcf8574,size=20x4") as (one, left), opened("st7032") as (two, right):
        await asyncio.gather(count(one, "left"), count(two, "right"))
        left.unplug()
        await asyncio.gather(one.show("away"), two.show("still here"))
        assert (one.connected, two.connected, text(right)) == (False, True, "still here")
        left.plug_in()
        await anyio.sleep(6)
        assert text(left) == "away"


async def test_a_wiring_that_is_not_there_is_an_error():
    panel = Emulator("rw1063")
    panel.unplug()
    with pytest.raises(HardwareError, match="no rw1063 answers"):
        async with opened(panel):
            pass

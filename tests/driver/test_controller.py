"""The instruction set below the compositor."""

import anyio
import pytest

from lcdui import HardwareError, LcduiError
from tests.wiring.rig import (
    FAMILIES,
    FLAG_DOTS,
    WIRINGS,
    each,
    opened,
    record,
    show_everything,
    spelt,
    state,
    text,
)

pytestmark = pytest.mark.asyncio

READERS = {
    name: WIRINGS[name]
    for name in ("pcf8574", "mjkdz", "lcdproc", "mcp23017", "gpio-polled", "gpio-8-polled")
} | {"400-khz": "pcf8574,clock=400000", "mcp23008-rw": "mcp23008,rw=0"}
WRITERS = {
    name: WIRINGS[name]
    for name in ("own-pins", "pcf8574-40x4", "mcp23008", "gpio", "rw1063", "rw1063-spi", "st7032")
}


@each(FAMILIES)
async def test_every_instruction_and_the_repaint_afterwards(spec):
    async with opened(f"{spec},refresh=0") as (lcd, panel):
        await show_everything(lcd)
        right, trace = state(panel), record(panel)
        async with lcd.controller() as chip:
            await chip.clear()
            await chip.write(b"Hi")
            await chip.shift_display(2)
            assert text(panel) == "  Hi"
            await chip.home()
            await chip.shift_display(-1)
            await chip.shift_cursor(1)
            await chip.shift_cursor(-1)
            await chip.set_cgram_address(0x01)
            await chip.write([0x1F])
            await chip.set_ddram_address(0x45)
            await chip.entry_mode(increment=False, shift=True)
            await chip.display_control(on=False, blink=True)
            assert spelt(trace) == "01 d:48 d:69 1C 1C 02 18 14 10 41 d:1F C5 05 09"
        await anyio.sleep(0.2)
        assert (state(panel), panel.violations) == (right, [])


@each(READERS)
async def test_reading_the_address_counter_and_both_memories(spec):
    async with opened(spec) as (lcd, panel):
        await show_everything(lcd)
        right = state(panel)
        async with lcd.controller() as chip:
            await chip.set_ddram_address(0x02)
            assert await chip.read(4) == b"61.5"
            assert await chip.status() == (False, 0x06)
            await chip.set_cgram_address(0)
            assert FLAG_DOTS in await chip.read(64)
            await chip.set_ddram_address(0x27)
            await chip.write(b"!")
            assert (await chip.status()).address == 0x40
        await lcd.flush()
        assert (state(panel), panel.violations) == (right, [])


@each(WRITERS)
async def test_a_wiring_that_cannot_read_says_so_and_sends_nothing(spec):
    async with opened(spec) as (lcd, panel), lcd.controller() as chip:
        before = panel.traffic
        for read in (chip.read, chip.status):
            with pytest.raises(HardwareError, match=r"cannot read.*(R/W|write-only)"):
                await read()
        assert panel.traffic == before


async def test_the_second_controller_of_a_40x4():
    async with opened(WIRINGS["gpio-40x4-polled"]) as (lcd, panel):
        await lcd.show("top", "", "low")
        async with lcd.controller(1) as chip:
            await chip.set_ddram_address(0)
            assert await chip.read(3) == b"low"
            await chip.write(b"er")
            assert text(panel) == "top\n\nlower"


async def test_a_long_write_still_frees_the_bus():
    async with opened("pcf8574") as (lcd, panel), lcd.controller() as chip:
        await chip.write(b"x" * 500)
    assert (panel.traffic.longest < 0.012, panel.violations) == (True, [])


async def test_frames_and_refreshes_wait_for_the_block():
    async with opened("pcf8574") as (lcd, panel), anyio.create_task_group() as tasks:
        async with lcd.controller() as chip:
            await chip.write(b"Mine")
            tasks.start_soon(lcd.show, "Queued")
            await anyio.sleep(12)
            assert text(panel) == "Mine"
        await anyio.sleep(0.1)
        assert text(panel) == "Queued"


async def test_a_failed_instruction_is_an_error_and_the_frame_comes_back():
    async with opened("pcf8574,refresh=0") as (lcd, panel):
        await lcd.show("Frame")
        panel.fail_after(4)
        with pytest.raises(HardwareError, match="did not take an instruction"):
            async with lcd.controller() as chip:
                await chip.write(b"half")
        await lcd.flush()
        assert (text(panel), panel.violations) == ("Frame", [])


async def test_misuse_is_explained():
    async with opened("pcf8574") as (lcd, _):
        with pytest.raises(ValueError, match="no controller 1"):
            async with lcd.controller(1):
                pass
        async with lcd.controller() as chip:
            with pytest.raises(LcduiError, match="leave the block first"):
                await lcd.show("Deadlock")
            with pytest.raises(ValueError, match="from 0 to 0x7f, not 128"):
                await chip.set_ddram_address(128)
            for codes in ("text", 65):
                with pytest.raises(TypeError, match="ROM codes"):
                    await chip.write(codes)
        with pytest.raises(HardwareError, match="given back"):
            await chip.clear()

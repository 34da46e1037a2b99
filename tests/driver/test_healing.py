"""Within 6 seconds of any fault a still screen is right again: text, glyphs, cursor and modes."""

import anyio
import pytest

from tests.wiring.rig import (
    FAMILIES,
    FLAG,
    PARALLEL,
    WIRINGS,
    each,
    opened,
    show_everything,
    state,
    text,
)

pytestmark = pytest.mark.asyncio

# Seconds from its start: just before it, in the resync, and in the slices.
INTO_A_REFRESH = (-0.03, -0.001, 0.001, 0.006, 0.01, 0.015, 0.03, 0.09, 0.17)


async def healed(panel, right):
    """Whether the panel is right 6 s from now. A look in mid-refresh is taken again."""
    await anyio.sleep(5.95)
    for _ in range(3):
        if state(panel) == right:
            return True
        await anyio.sleep(0.015)
    return state(panel) == right


async def until_refresh(lcd, offset):
    await anyio.sleep_until(lcd._driver.backend._refresh._next_at - 0.1)
    await anyio.sleep_until(lcd._driver.backend._refresh._next_at + offset)


async def replug(panel, seconds):
    panel.unplug()
    await anyio.sleep(seconds)
    panel.plug_in()


@each(WIRINGS)
async def test_power_cuts_noise_and_unplugging(spec):
    async with opened(spec) as (lcd, panel):
        await show_everything(lcd)
        right = state(panel)
        for fault in (panel.cut_power, panel.noise, panel.noise):
            fault()
            assert await healed(panel, right), fault
        for seconds in (0.01, 6, 20):
            await replug(panel, seconds)
            assert state(panel) != right
            assert await healed(panel, right), seconds


@each(FAMILIES | {"pcf8574-40x4": WIRINGS["pcf8574-40x4"]})
async def test_noise_in_every_cell_and_every_glyph_row(spec):
    async with opened(spec) as (lcd, panel):
        await show_everything(lcd)
        right = state(panel)
        for chip in panel._controllers:
            chip.ddram[:], chip.cgram[:] = b"#" * 128, b"\x15" * 64
        assert await healed(panel, right)


@each(FAMILIES | {"ws0010-8": WIRINGS["ws0010-8"]})
async def test_any_instruction_arriving_as_noise(spec):
    # Above 0x3F they are all addresses, so only the plainest wiring takes every one.
    codes = range(256) if spec == "pcf8574" else [*range(0x41), 0x71, 0x79, 0x80, 0xA8, 0xFF]
    async with opened(spec) as (lcd, panel):
        await show_everything(lcd)
        right = state(panel)
        await anyio.sleep(1)
        for code in codes:
            panel._controllers[0].command(code, panel._bench.time)
            await anyio.sleep(5)
            assert state(panel) == right, hex(code)


@each(PARALLEL)
async def test_stray_and_missed_pulses_in_a_frame(spec):
    async with opened(spec) as (lcd, panel):
        await show_everything(lcd)
        right = state(panel)
        for fault in (panel.stray_pulse, panel.miss_pulse) * 2:
            fault()
            await lcd.show(*["#" * lcd.columns] * lcd.rows)
            await show_everything(lcd)
            assert await healed(panel, right), fault


@each({name: spec for name, spec in FAMILIES.items() if name in PARALLEL})
async def test_a_missed_pulse_at_each_place_in_the_resync(spec):
    """The refresh that loses a pulse is the fault, and the next one mends it."""
    async with opened(spec) as (lcd, panel):
        await show_everything(lcd)
        right, bus = state(panel), panel._buses[0]
        rise = bus._rise

        def counted(*levels):
            nonlocal pulses
            bus.pulses_to_miss, pulses = int(pulses == 0), pulses - 1
            rise(*levels)

        for first in range(12):
            await until_refresh(lcd, -0.01)
            bus._rise, pulses = counted, first
            assert await healed(panel, right), first
            assert pulses < 0


@each(FAMILIES)
async def test_a_failure_at_each_byte_of_a_frame(spec):
    async def frame(word):
        # So that the frame has glyph rows, text, a cursor and the light to send.
        lcd._driver.backend.compositor.distrust([256, 257])
        lcd.backlight = 1 if word == "on" else 0.5
        await lcd.show(f"{FLAG} {word}")

    async with opened(f"{spec},refresh=0") as (lcd, panel):
        lcd.cursor = (0, 1)
        for word in ("on", "no"):
            await frame(word)
        before = panel.traffic.bytes
        await frame("on")
        right, length = state(panel), panel.traffic.bytes - before
        # Polling makes hundreds of pin writes, in a pattern that a prime step samples evenly.
        for count in range(0, length, 7 if "rw=" in spec else 1):
            await frame("no")
            panel.fail_after(count)
            await frame("on")
            assert panel._bench.bytes_until_failure is None, "the failure happened"
            assert state(panel) == right, f"show returned early after {count} bytes"


@pytest.mark.parametrize("spec", ["pcf8574", "mcp23017", "aip31068,board=grove-v5", "us2066"])
async def test_a_second_failure_at_each_byte_of_the_recovery(spec):
    async with opened(spec) as (lcd, panel):
        await lcd.show("0")
        for count in range(90):
            panel.fail_after(3)
            with anyio.move_on_after(0.03):
                await lcd.show(f"{FLAG} {count}")
            assert not lcd.connected
            panel.fail_after(count)
            await anyio.sleep(1)
            panel._bench.bytes_until_failure = None
            assert (text(panel), panel.backlight) == (f"F {count}", 1)


@each(FAMILIES)
async def test_faults_in_the_middle_of_a_refresh(spec):
    async with opened(spec) as (lcd, panel):
        await show_everything(lcd)
        right = state(panel)
        faults = [panel.cut_power, panel.noise, lambda: panel.fail_after(2)]
        for fault in faults + [panel.stray_pulse] * bool(panel._buses):
            for offset in INTO_A_REFRESH:
                await until_refresh(lcd, offset)
                fault()
                assert await healed(panel, right), (fault, offset)


@each(FAMILIES)
async def test_a_power_cut_in_the_middle_of_a_recovery(spec):
    async with opened(spec) as (lcd, panel):
        await show_everything(lcd)
        right = state(panel)
        for delay in (0.04, 0.06, 0.099, 0.105, 0.112, 0.155, 0.555):
            await until_refresh(lcd, -0.001)
            panel.fail_after(0)
            await anyio.sleep(delay)
            panel.cut_power()
            assert await healed(panel, right), delay


async def test_a_stream_of_frames_does_not_starve_the_refresh():
    async with opened("pcf8574,size=20x4") as (lcd, panel):
        await lcd.show("", f"still {FLAG}")
        panel.cut_power()
        with anyio.move_on_after(5.5):
            for number in range(100_000):
                await lcd.show(str(number), f"still {FLAG}")
        assert panel.rows[1].rstrip() == "still F"

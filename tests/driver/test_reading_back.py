"""A panel that can be read is mended within a second, and left alone while it is well."""

import anyio
import pytest

from lcdui import open_display
from lcdui.testing import Emulator, virtual_clock
from tests.driver.test_refresh import film
from tests.wiring.rig import FLAG, PINS, POLLED, WIRINGS, each, opened, show_everything, state, text

pytestmark = pytest.mark.asyncio

READABLE = {
    name: WIRINGS[name]
    for name in (
        *("pcf8574", "mjkdz", "mcp23017", "pcf8574-ws0010"),
        *("gpio-polled", "gpio-8-polled", "gpio-40x4-polled"),
    )
} | {"400-khz": "pcf8574,clock=400000", "ws0010": f"ws0010,{PINS},{POLLED}"}


async def within_a_second(is_right):
    await anyio.sleep(0.96)
    for _ in range(4):  # A look in the middle of a check is taken again.
        if is_right():
            return True
        await anyio.sleep(0.01)
    return False


@each(READABLE)
async def test_a_power_cut_or_a_stray_pulse_at_any_moment(spec):
    async with opened(spec) as (lcd, panel):
        await show_everything(lcd)
        right = state(panel)
        for fault in [panel.cut_power] + [panel.stray_pulse] * ("d0=" not in spec):
            for pause in (0.01, 0.13, 0.26, 0.39, 0.47):
                await anyio.sleep(pause)
                fault()
                assert await within_a_second(lambda: state(panel) == right), (fault, pause)


@pytest.mark.parametrize("column", range(1, 16, 7))
@pytest.mark.parametrize("name", ["pcf8574", "gpio-8-polled"])
@pytest.mark.parametrize("label", ["", f"Tank {FLAG}"])
async def test_frames_cannot_hide_a_power_cut(name, column, label):
    """An address that ends in 2 puts a freshly powered chip back in step, with its display off."""
    async with opened(READABLE[name]) as (lcd, panel):
        for number in range(30):
            if number == 20:
                panel.cut_power()
            await lcd.show(label, f"{number:{column + 1}}")
            await anyio.sleep(0.1)
        assert [row.strip() for row in panel.rows] == [label and "Tank F", "29"]


@each(READABLE)
async def test_a_healthy_panel_never_leaves_two_line_mode_nor_goes_dark(spec):
    async with opened(spec) as (lcd, panel):
        await show_everything(lcd)
        await anyio.sleep(0.9)
        frames = film(panel)
        await anyio.sleep(11)
        assert {(seen[0], two_lines) for _, seen, two_lines, _ in frames} == {(True, True)}
        assert panel.violations == []


async def test_a_board_whose_rw_is_grounded_is_found_out_and_healed_blind():
    panel = Emulator("pcf8574,rw=none")
    panel.spec = Emulator("pcf8574").spec
    async with opened(panel) as (lcd, _):
        await show_everything(lcd)
        right, frames = state(panel), film(panel)
        await anyio.sleep(4.5)
        assert frames == [], "a read would be a write"
        panel.cut_power()
        await anyio.sleep(1.5)
        assert (state(panel), panel.violations) == (right, [])


async def test_a_panel_that_stops_answering_reads_is_not_resynced_for_ever():
    async with opened("pcf8574") as (lcd, panel):
        await lcd.show("Steady")
        chip = panel._chips[0x27]
        chip.read = lambda now: 0xFF
        await anyio.sleep(5)
        before = panel.traffic.seconds
        await anyio.sleep(50)
        assert (panel.traffic.seconds - before) / 50 < 0.025
        del chip.read
        await anyio.sleep(6)
        panel.cut_power()
        assert await within_a_second(lambda: text(panel) == "Steady")


@pytest.mark.parametrize("spec", [f"ws0010,{PINS}", "us2066", "us2066,rom=us2066-b"])
async def test_an_oled_takes_its_function_and_its_rom_with_the_display_off(spec):
    async with opened(spec) as (lcd, panel):
        await lcd.show("Lit")
        chip, lit_for = panel._controllers[0], []
        write, table = chip.write, chip.font_table

        def watched(is_data, byte, now):
            is_function = "ws" in spec and not is_data and byte >> 5 == 1
            if is_function or (is_data and getattr(chip, "_awaiting", None) == 0x72):
                lit_for.append(chip.on)
            write(is_data, byte, now)

        chip.write = watched
        await anyio.sleep(11)
        assert lit_for == ([] if spec == "us2066" else [False, False])
        panel.cut_power()
        await anyio.sleep(6)
        assert (text(panel), chip.font_table) == ("Lit", table)


@each({name: WIRINGS[name] for name in ("pcf8574", "lcm1602", "mcp23017", "gpio", "grove")})
async def test_the_light_comes_with_the_first_frame(spec):
    panel, lights = Emulator(spec), set()
    with virtual_clock():
        async with open_display(panel) as lcd:
            with panel._board.listeners.add(lambda: lights.add(panel.backlight)):
                await anyio.sleep(6)
                lcd.backlight = False
                await lcd.show("Night")
            assert lights == {0}
            lcd.backlight = True
            await lcd.flush()
            assert (text(panel), panel.backlight) == ("Night", 1)

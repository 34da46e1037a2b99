"""What every serial panel must do. To add one, see kinds.py."""

import asyncio

import anyio
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lcdui import App, Glyph, HardwareError, open_display
from lcdui.hardware import parse_display
from lcdui.testing import Emulator, Pilot, virtual_clock
from lcdui.widgets import Column, Label, Menu, Spinner, Ticker, Toggle
from tests.serial.kinds import KINDS
from tests.serial.rig import terminal, until

TEXT = ["Boiler 21 degrees ok", "Pump on, valve open.", "Third row of the LCD", "0123456789" * 2]
HEART = Glyph([0, 10, 31, 31, 14, 4, 0, 0])


def those(wanted=lambda kind, can: True):
    chosen = [kind for kind in KINDS if wanted(kind, parse_display(kind.spec).abilities())]
    return pytest.mark.parametrize("kind", chosen, ids=str)


def text_for(panel):
    columns, rows = panel.spec.size
    return [row[:columns] for row in TEXT[:rows]]


@pytest.fixture
def panel(kind):
    panel = Emulator(kind.spec)
    yield panel
    assert panel._model.forbidden_commands == 0


def virtual(test):
    """Runs a test of `panel` and `display` on a virtual clock."""

    async def run(panel):
        with virtual_clock():
            async with open_display(panel) as display:
                await test(panel, display)

    def in_a_loop(panel):
        asyncio.run(run(panel))

    return in_a_loop


async def tap(panel, role):
    name = next(name for name, its in panel.spec._key_map().items() if its == role)
    for down in (True, False):
        panel._model.key(name, down)
        await anyio.sleep(0.3)


@those()
@virtual
async def test_text_fills_the_glass_and_is_not_sent_twice(panel, display):
    await display.show(*text_for(panel))
    assert panel.rows == text_for(panel)
    before = panel.traffic.bytes
    await display.show(*text_for(panel))
    assert panel.traffic.bytes == before
    assert panel.violations == []


@those(lambda kind, can: can.glyphs and not can.fixed_glyphs)
@virtual
async def test_a_glyph_is_defined_before_it_shows(panel, display):
    seen = set()
    with panel._board.listeners.add(lambda: seen.add(panel.glass.dots(1, 0))):
        await display.show(f"I{HEART}é")
    assert seen - {bytes(8)} == {HEART.bitmap}
    assert panel.rows[0][2] == "é"
    assert panel.violations == []


@those(lambda kind, can: can.cursor)
@virtual
async def test_the_cursor_stays_where_it_was_put(panel, display):
    display.cursor = (3, 1)
    for text in ("one", "é two"):
        await display.show(text)
        assert panel.glass.cursor == (display.columns + 3, True, False)
    await anyio.sleep(12.5)
    assert panel.glass.cursor == (display.columns + 3, True, False)
    display.cursor = None
    await display.flush()
    assert panel.glass.cursor is None


@those(lambda kind, can: can.light != "none")
@virtual
async def test_the_light(panel, display):
    half = 0.5 if panel.spec.abilities().light == "dimmed" else 1
    for level, seen in ((0, 0), (0.5, half), (1, 1)):
        display.backlight = level
        await display.flush()
        assert panel.backlight == pytest.approx(seen, abs=0.01)


@those(lambda kind, can: can.keys)
@pytest.mark.asyncio
async def test_its_keys_work_a_menu(panel):
    pump, fan = Toggle("Pump"), Toggle("Fan")
    async with Pilot(App(Menu(pump, fan)), panel, raise_errors=True) as pilot:
        await tap(panel, "down")
        await tap(panel, "select")
        await pilot.settle()
        assert (pump.value, fan.value) == (False, True)
        assert pilot.rows[1].split()[-1] == "on"
    assert panel.violations == []


@those()
@pytest.mark.asyncio
async def test_the_pilot_works_a_menu(panel):
    async with Pilot(App(Menu(Toggle("Pump"), Toggle("Fan"))), panel, raise_errors=True) as pilot:
        await pilot.choose("Fan")
        assert pilot.rows[1].split()[-1] == "on"


@those()
@virtual
async def test_it_is_whole_within_two_seconds_of_being_back(panel, display):
    await display.show("Café", "open")
    whole = panel.rows
    panel.unplug()
    await anyio.sleep(30)
    assert not display.connected
    panel.plug_in()
    await anyio.sleep(panel._model.boot_time + 2)
    assert (panel.rows, display.connected) == (whole, True)


@those()
@virtual
async def test_a_write_that_fails_at_any_byte_is_made_good(panel, display):
    for count in range(24):
        rows = [f"{count} {'éñ'[count % 2]}", "ab"[count % 2] * display.columns]
        await display.show(*rows)
        whole = panel.rows
        await display.show("")
        panel.fail_after(count)
        await display.show(*rows)
        await anyio.sleep(panel._model.boot_time + 3)
        await display.flush()
        assert panel.rows == whole


@those()
@virtual
async def test_refreshes_mend_noise_and_a_power_cut(panel, display):
    await display.show("Café", "open")
    whole = panel.rows
    for harm in (panel.noise, panel.cut_power):
        harm()
        await anyio.sleep(32.5)
        assert (panel.rows, panel.glass.cursor) == (whole, None)


@those()
def test_a_refresh_takes_little_of_the_wire(kind):
    @virtual
    async def check(panel, display):
        await display.show("éñüçåøàè", *text_for(panel)[1:])
        before = panel.traffic.seconds
        await anyio.sleep(100)
        assert 0 < panel.traffic.seconds - before < 5

    check(Emulator(f"{kind}{kind.keyless}"))


@those()
@settings(max_examples=10)
@given(
    texts=st.lists(st.text(st.characters(max_codepoint=0x17F), max_size=20), max_size=4),
    dots=st.lists(st.integers(0, 31), min_size=8, max_size=8),
)
def test_no_text_or_glyph_becomes_a_command(kind, texts, dots):
    glyph = Glyph(dots)

    @virtual
    async def check(panel, display):
        await display.show("")
        model, rom = panel._model, panel.glass.panel.rom
        writes = model.eeprom_writes
        everything = "".join(rom.shows.values()) if not texts else ""
        rest = [everything[at : at + 16] for at in range(0, len(everything), 16)]
        for text in (*texts, *rest, f"{glyph}|\xfe÷{glyph}"):
            await display.show(text.replace("\n", " "), "end")
            assert bytes(panel.glass.codes) == display._driver.backend.compositor.contents()[0]
        assert (panel.violations, model.eeprom_writes, panel.backlight) == ([], writes, 1)

    check(Emulator(kind.spec))


@those(lambda kind, can: not kind.saves_light)
@pytest.mark.asyncio
async def test_a_day_writes_the_eeprom_no_more_than_a_start(kind):
    """The day is compressed: each hour is a few seconds of motion, refreshes, dimming and dark."""
    panel = Emulator(f"{kind},refresh=0.5{kind.keyless}")
    screen = Column(Ticker("Crème brûlée, piña colada, smørrebrød"), Spinner())
    async with Pilot(App(screen, dim_after=1, sleep_after=2), panel, raise_errors=True) as pilot:
        writes, screens = panel._model.eeprom_writes, set()
        for hour in range(24):
            pilot.app.display.backlight = (hour + 1) / 24
            await pilot.turn(1)
            await pilot.wait(0.9)
            screens.add(pilot.text)
            await pilot.wait(1.6)
    assert len(screens) > 1
    assert panel._model.eeprom_writes == writes
    assert (panel._model.forbidden_commands, panel.violations) == (0, [])


@those(lambda kind, can: kind.answers)
@pytest.mark.asyncio
async def test_the_wrong_baud_rate_is_named(panel):
    panel._model.byte_time /= 2
    with virtual_clock(), pytest.raises(HardwareError, match=r"at \d+ baud; .*baud="):
        async with open_display(panel):
            pass


@those(lambda kind, can: kind.has_terminal)
@pytest.mark.asyncio
async def test_through_serialx_and_a_real_terminal(kind, tmp_path):
    with terminal(kind.spec, tmp_path) as far_end:
        label = Label("Pump on")
        app = App(label, display=f"{kind}{kind.at_once},port={far_end.link}")
        serving = asyncio.create_task(app.serve())
        try:
            await until(lambda: serving.done() or "Pump on" in far_end.panel.rows[0])
            label.text = "Pump off"
            await until(lambda: serving.done() or "Pump off" in far_end.panel.rows[0])
            assert not serving.done()
        finally:
            app.exit()
            await serving
        assert far_end.panel.violations == []

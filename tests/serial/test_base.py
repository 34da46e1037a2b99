"""The order and pace of writes, the key map, and what is peculiar to three families."""

from datetime import datetime

import anyio
import pytest

from lcdui import App, SpecError, open_display
from lcdui.hardware import MatrixOrbital, parse_display
from lcdui.testing import Emulator, Pilot, virtual_clock
from lcdui.toolkit import wall_time
from lcdui.widgets import Clock, Column, Label, Menu, Ticker, Toggle


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("matrix-orbital,keys=B", "as in keys=B:up:H:down"),
        ("matrix-orbital,keys=B:up:b:down", "given twice"),
        ("ezio,keys=entr:up", "did you mean 'enter'?"),
        ("matrix-orbital,adafruit,genuine", "remove one"),
        ("matrix-orbital,adafruit,keys=B:up", "has no keys"),
        ("matrix-orbital,size=254x1", "that large"),
        ("los-panel,size=40x4", "at most 80 cells"),
        ("los-panel,baud=0", "from 300"),
    ],
)
def test_mistakes(spec, words):
    with pytest.raises(SpecError) as caught:
        parse_display(spec)
    assert words in str(caught.value)


def test_a_key_map_may_be_a_dict():
    assert MatrixOrbital(keys={"A": "enter"}) == parse_display("matrix-orbital,keys=a:select")


@pytest.mark.asyncio
@pytest.mark.parametrize(("kind", "key"), [("matrix-orbital", "a"), ("ezio", "escape")])
async def test_a_key_may_have_a_name_to_bind(kind, key):
    app = App(label := Label("Off"))
    app.bind("pump", lambda event: setattr(label, "text", "Pumping"))
    async with Pilot(app, f"{kind},keys={key}:pump", raise_errors=True) as pilot:
        for down in (True, False):
            pilot.panel._model.key(key, down)
            await pilot.wait(0.2)
        assert "Pumping" in pilot.text
        pilot.panel.unplug()
        await pilot.wait(3)
        assert pilot.running


@pytest.mark.asyncio
async def test_a_write_takes_the_time_of_its_wire():
    with virtual_clock():
        async with open_display(panel := Emulator("los-panel,baud=1200")) as display:
            await display.show("")
            began = anyio.current_time()
            await display.show("x" * 20)
            assert anyio.current_time() - began == pytest.approx(22 * 10 / 1200, abs=0.002)
            assert panel.traffic.longest == pytest.approx(22 * 10 / 1200)


@pytest.mark.asyncio
@pytest.mark.parametrize(("changed", "writes"), [("1", 1), ("12345678", 2), ("x" * 20, 4)])
async def test_short_changes_share_a_write_that_is_no_longer_than_a_row(changed, writes):
    with virtual_clock():
        async with open_display(panel := Emulator("matrix-orbital")) as display:
            await display.show("")
            before = panel.traffic.transfers
            await display.show(*[changed] * 4)
            assert panel.rows == [changed.ljust(20)] * 4
            assert panel.traffic.transfers - before == writes
            assert panel.traffic.longest <= 24 * 10 / 19200 + 1e-9


@pytest.mark.asyncio
async def test_refreshes_go_with_a_clocks_frames_and_keep_their_rate():
    panel, mended = Emulator("matrix-orbital"), []
    with virtual_clock(now=datetime(2030, 1, 1, microsecond=400_000)):
        async with Pilot(App(Column(Clock("%S", height=1), Label("Whole"))), panel):
            while len(mended) < 4:
                panel._model.cells[20] = ord("#")
                while panel.rows[1].startswith("#"):
                    await anyio.sleep(0.05)
                mended.append(round(wall_time() % 60, 1))
    assert mended == pytest.approx([5, 10, 15, 20], abs=0.11)


@pytest.mark.asyncio
async def test_a_key_waits_for_one_row_of_two_tickers_at_most():
    words = "abcdefghijklmnopqrstuvwxyz" * 2
    app = App(Column(Ticker(words), Ticker(words), Menu(Toggle("Pump"), Toggle("Fan"))))
    async with Pilot(app, "los-panel,baud=1200,refresh=0") as pilot:
        slowest = 0
        for press in range(30):
            await anyio.sleep(0.37)
            began, row = anyio.current_time(), 3 - press % 2
            pilot.panel._model.key(("4_3", "4_2")[press % 2], True)
            while pilot.rows[row][0] == " ":
                await anyio.sleep(0.005)
            slowest = max(slowest, anyio.current_time() - began)
    assert 0.15 < slowest < 0.3  # A row takes 183 ms, and the key and the cursor 67 more.


@pytest.mark.asyncio
async def test_a_backpack_that_was_not_declared_is_not_worn():
    panel = Emulator("matrix-orbital")
    panel._model.is_adafruit = True
    async with Pilot(App(Label("Hi"), dim_after=5, sleep_after=9), panel) as pilot:
        for _ in range(5):
            await pilot.wait(10)
            await pilot.turn(1)
    assert (panel._model.eeprom_writes, panel.violations) == (1, [])


@pytest.mark.asyncio
async def test_a_genuine_panel_that_remembers_is_told_not_to():
    panel = Emulator("matrix-orbital,genuine")
    panel._model.remembers = True
    async with Pilot(App(Label("Hi"), dim_after=5), panel) as pilot:
        await pilot.wait(6)
        assert (panel.backlight, panel._model.eeprom_writes) == (0.2, 0)


@pytest.mark.asyncio
async def test_an_ezio_100_has_other_codes():
    pump, fan = Toggle("Pump"), Toggle("Fan")
    async with Pilot(App(Menu(pump, fan)), "ezio") as pilot:
        for state in (0x47, 0x4F, 0x4B, 0x4F):
            pilot.panel._model._state = state
            await pilot.wait(0.25)
    assert (pump.value, fan.value) == (False, True)


@pytest.mark.asyncio
async def test_a_16x1_has_a_break_in_its_row():
    with virtual_clock():
        async with open_display(panel := Emulator("los-panel,size=16x1")) as display:
            await display.show("0123456789abcdef")
    assert panel.rows == ["0123456789abcdef"]

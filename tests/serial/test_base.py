"""The order and pace of writes, the key map, and what is peculiar to three families."""

import anyio
import pytest

from lcdui import App, SpecError, open_display
from lcdui.hardware import MatrixOrbital, parse_display
from lcdui.testing import Emulator, Pilot, virtual_clock
from lcdui.widgets import Column, Label, Menu, Ticker, Toggle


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

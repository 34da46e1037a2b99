"""A panel that saves nearly everything in EEPROM."""

import pytest

from lcdui import App, SpecError
from lcdui import widgets as w
from lcdui.hardware import parse_display
from lcdui.testing import Pilot


@pytest.mark.asyncio
async def test_a_menu_and_bars_have_their_glyphs():
    menu = w.Menu(*(w.Toggle(name) for name in ("a|b", "é", "c")))
    screen = w.Column(w.ProgressBar(0.13), w.Sparkline(range(8), height=1), menu)
    async with Pilot(App(screen), "serlcd,size=20x4") as pilot:
        pilot.expect("██▋", "__▄▄████".rjust(20), "▶a|b           off", " e             off ▼")


@pytest.mark.asyncio
@pytest.mark.parametrize(
    ("options", "light"), [("", (1, 1, 1)), (",color=ff007c,contrast=9", (1, 0, 0x7C / 255))]
)
async def test_dimming_sleep_alarms_and_replugging_write_nothing(options, light):
    app = App(w.Spinner("Tea"), dim_after=5, sleep_after=10)
    async with Pilot(app, "serlcd" + options) as pilot:
        panel = pilot.panel
        at_start = panel._model.eeprom_writes
        await pilot.wait(12)
        assert app.asleep
        app.alert("Dry", alarm=True)
        await pilot.wait(6)
        panel.unplug()
        await pilot.wait(1)
        panel.plug_in()
        await pilot.wait(4)
        pilot.expect_text("Dry")
        assert (panel._model.eeprom_writes, panel.glass.light) == (at_start, light)
        assert panel.violations == []


@pytest.mark.asyncio
async def test_nothing_is_sent_while_it_is_still_deaf():
    async with Pilot(App(w.Label("▶▲▼↕")), "serlcd,color=ff0000") as pilot:
        panel = pilot.panel
        panel._model._eeprom[:] = [0xFF] * len(panel._model._eeprom)  # A new one takes its place.
        panel.unplug()
        panel.plug_in()
        await pilot.wait(4)
        pilot.expect("▶▲▼↕")
        assert panel.glass.light == (1, 0, 0)


@pytest.mark.asyncio
@pytest.mark.parametrize(("given", "kept"), [(0, 0), (254, 254), (255, 254)])
async def test_a_contrast_outlasts_the_next_boot(given, kept):
    async with Pilot(App(w.Label("Tea")), f"serlcd,contrast={given}") as pilot:
        pilot.panel.cut_power()
        assert pilot.panel._model.contrast == kept


@pytest.mark.parametrize(
    ("spec", "words"), [("serlcd,color=red", "color=ff8000"), ("serlcd,size=40x2", "at most 20x4")]
)
def test_bad_options_are_explained(spec, words):
    with pytest.raises(SpecError, match=words):
        parse_display(spec)

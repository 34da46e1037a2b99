"""Matrix Orbital's panels and Adafruit's backpack, and a spec that does not say which it is."""

import itertools

import anyio
import pytest

from lcdui import App, SpecError, open_display
from lcdui._compositor.frame import Cursor
from lcdui.hardware import parse_display
from lcdui.testing import Emulator, Pilot, virtual_clock
from lcdui.widgets import Label
from tests.serial.rig import lcdd, terminal, until

pytestmark = pytest.mark.asyncio

FULL = [letter * 20 for letter in "abcd"]
BACKPACKS = ["matrix-orbital,adafruit", "matrix-orbital"]


def emulated(spec, *, after=b"", **traits):
    """`after` is what another program has sent it, before its power was cut."""
    panel = Emulator(spec)
    vars(panel._model).update(traits, ready_at=0)
    for byte in after:
        panel._model.receive(byte)
    panel.cut_power()
    panel._model.eeprom_writes = 0
    return panel


def noting_keys():
    app, keys = App(Label("Tea")), []
    app.bind("*", lambda event: keys.append(event.panel_key))
    return app, keys


async def levels(panel, *wanted):
    """What the panel's light does as the program asks for each."""
    seen = []
    with virtual_clock():
        async with open_display(panel) as display:
            for display.backlight in wanted:
                await display.flush()
                await anyio.sleep(6)
                seen.append(panel.backlight)
    assert panel.violations == []
    return seen


@pytest.mark.parametrize("spec", BACKPACKS)
async def test_a_backpack_shows_each_cursor_after_any_other(spec):
    class Marked(Label):
        def render(self, canvas):
            canvas.cursor(2, 0, underline=self.text == "line", blink=self.text == "block")

    async with Pilot(App(mark := Marked()), emulated(spec, is_adafruit=True)) as pilot:
        for mark.text in ("line", "block", "line"):
            for seconds in (0.1, 6):
                await pilot.wait(seconds)
                is_block = mark.text == "block"
                assert pilot.panel.glass.cursor == Cursor(2, not is_block, is_block)


@pytest.mark.parametrize("spec", BACKPACKS)
async def test_a_backpack_lights_after_a_brightness_of_0_was_saved(spec):
    panel = emulated(spec, is_adafruit=True, after=b"\xfe\x99\x00")
    assert panel.backlight == 0
    assert await levels(panel, 1, 0, 0.5, 0, 1) == [1, 0, 1, 0, 1]
    assert panel._model.eeprom_writes == 2  # The brightness, and autoscroll.


async def test_a_panel_that_answers_keeps_its_own_brightness_and_contrast():
    panel = Emulator("matrix-orbital")
    for byte in b"\xfe\x99\x33\xfe\x50\x80":
        panel._model.receive(byte)
    assert (await levels(panel, 1, 0, 1), panel._model.contrast) == ([0.2, 0, 0.2], 0x80)


@pytest.mark.parametrize("is_late", [False, True])
async def test_the_last_cell_is_healed_after_a_power_cut(is_late):
    panel = emulated("matrix-orbital", is_mute=is_late)  # As if it had no power at the start.
    with virtual_clock():
        async with open_display(panel) as display:
            await display.show(*FULL)
            panel._model.is_mute = False
            panel.cut_power()
            await anyio.sleep(11 if is_late else 6)
            assert (panel.rows, panel.violations) == (FULL, [])


async def test_a_mute_panel_is_not_scrolled_by_a_refresh():
    panel = emulated("matrix-orbital", is_mute=True)
    with virtual_clock():
        async with open_display(panel) as display:
            await display.show(*FULL)
            assert panel.rows == FULL
            panel.cut_power()
            await anyio.sleep(11)
            assert panel.rows == [*FULL[:3], "d" * 19 + " "]


@pytest.mark.parametrize("baud", [1200, 19200])
@pytest.mark.parametrize("place", [None, 0, 1, 2, 3])
@pytest.mark.parametrize("key", ["b", "h"])
async def test_an_answer_that_is_a_keys_letter_is_told_from_a_key(baud, place, key):
    """An LK082-12 answers with H. `place` is how many of its answers come before the key."""
    app, keys = noting_keys()
    panel = emulated(f"matrix-orbital,baud={baud}", module_type=ord("H"))
    async with Pilot(app, panel) as pilot:
        model, obey, asked = panel._model, panel._model._obey, []

        def press_meanwhile(command, arguments):
            asked.extend([command] * (command == 0x37))
            if command == 0x37 and (len(asked), place) == (1, 0):
                model.key(key, True)
            obey(command, arguments)
            if command == 0x37 and len(asked) == place:
                model.key(key, True)

        model._obey = press_meanwhile
        panel.unplug()
        panel.plug_in()
        await pilot.wait(12)
    assert keys == [key] * (place is not None)


async def test_a_slow_answer_is_no_key():
    app, keys = noting_keys()
    async with Pilot(app, emulated("matrix-orbital", is_mute=True)) as pilot:
        await pilot.wait(6)
        for _ in range(2):  # It has been asked twice.
            pilot.panel._model.answer(b"HHH")
            await pilot.wait(0.5)
    assert keys == []


async def test_an_answer_that_is_cut_short_is_no_key():
    app, keys = noting_keys()
    panel, count = emulated("matrix-orbital", is_mute=True), itertools.count(1)
    model, obey = panel._model, panel._model._obey

    def answer_one_in_three(command, arguments):
        obey(command, arguments)
        if command == 0x37 and next(count) % 3 == 0:
            model.answer(b"H")

    model._obey = answer_one_in_three
    async with Pilot(app, panel) as pilot:
        await pilot.wait(30)
    assert keys == []


async def test_a_held_key_of_a_mute_panel_is_no_answer():
    app, keys = noting_keys()
    async with Pilot(app, emulated("matrix-orbital", is_mute=True)) as pilot:
        for _ in range(60):
            pilot.panel._model.key("h", True)
            await pilot.wait(0.2)
    assert keys == ["h"] * 60


@pytest.mark.parametrize("noise", [b"\0\0\0", b"\xff\xff\xff", b"\xfe\x37" * 3])
async def test_noise_or_an_echo_on_a_backpacks_line_is_no_answer(noise):
    panel = emulated("matrix-orbital", is_adafruit=True)
    async with Pilot(App(Label("Tea")), panel) as pilot:
        panel._model.answer(noise)
        await pilot.wait(30)
    assert panel._model.eeprom_writes == 1


@pytest.mark.parametrize(
    ("options", "seen"),
    [
        ("brightness=0.6", [0.6, 0, 0.6]),
        ("off_brightness=0.2", [1, 0.2, 1]),
        ("brightness=0.6,off_brightness=0.2,genuine", [0.6, 0.2, 0.4]),
        ("brightness=0.6,off_brightness=0.2,adafruit", [0.6, 0.2, 0.6]),
        ("vfd", [1, 0, 1]),
        ("vfd,brightness=0.9,off_brightness=0.4", [2 / 3, 1 / 3, 2 / 3]),
    ],
)
async def test_levels(options, seen):
    assert await levels(Emulator(f"matrix-orbital,{options}"), 1, 0, 0.5) == seen


@pytest.mark.parametrize("make", ["", ",genuine", ",adafruit"])
async def test_a_level_and_a_contrast_outlast_a_power_cut(make):
    spec = f"matrix-orbital{make},brightness=0.6,contrast=254"
    async with Pilot(App(Label("Tea")), spec) as pilot:
        for _ in range(2):
            assert (pilot.panel.backlight, pilot.panel._model.contrast) == (0.6, 254)
            pilot.panel.cut_power()
            await pilot.wait(6)


@pytest.mark.parametrize(
    ("is_adafruit", "off", "writes", "last"),
    [(True, 0.2, 50, 0.6), (True, 0, 3, 0), (False, 0.2, 0, 0.2)],
)
async def test_a_blinking_light_is_rationed_only_where_it_would_wear(
    is_adafruit, off, writes, last
):
    spec = f"matrix-orbital,brightness=0.6,off_brightness={off},contrast=200"
    panel = emulated(spec, is_adafruit=is_adafruit)
    seen = await levels(panel, *[1, 0] * 100)
    assert (seen[:2], seen[-1]) == ([0.6, off], last)
    assert panel._model.eeprom_writes <= writes


@pytest.mark.parametrize(
    ("series", "options", "contrast"),
    [("lkd", "contrast=122", 122), ("lcd", "contrast=122", 122), ("vkd", "vfd", None)],
)
async def test_lcdd_agrees_about_levels(series, options, contrast, require_tool, tmp_path):
    ours = Emulator(f"matrix-orbital,brightness=0.999,off_brightness=0.555,{options}")
    on, off = await levels(ours, 1, 0)
    section = f"[MtxOrb]\nType={series}\nBrightness=999\nOffBrightness=555\nContrast=480"
    with terminal("matrix-orbital", tmp_path) as far_end:
        async with lcdd(require_tool("LCDd"), section, far_end) as client:
            await client.show(["Tea"])
            assert far_end.panel.backlight == on
            client.say("backlight off")
            await until(lambda: far_end.panel.backlight == off, lambda: far_end.panel.backlight)
    assert (far_end.model.contrast, ours._model.contrast) == (contrast, contrast)
    assert far_end.panel.violations == []


async def test_a_backpack_that_lcdd_left_dark_is_lit(require_tool, tmp_path):
    with terminal("matrix-orbital,adafruit", tmp_path) as far_end:
        async with lcdd(require_tool("LCDd"), "[MtxOrb]\nType=lkd\nSize=16x2", far_end) as client:
            client.say("backlight off")
            await until(lambda: far_end.panel.backlight == 0)
        far_end.unplug()
        far_end.plug_in()
        assert far_end.panel.backlight == 0
        async with open_display(f"matrix-orbital,size=16x2,port={far_end.link}") as display:
            await display.show("Tea")
            await far_end.shows(["Tea"])
            assert far_end.panel.backlight == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("vfd,contrast=9", "remove contrast="),
        ("vfd,adafruit", "remove one"),
        ("contrast=480", "from 0 to 255"),
    ],
)
async def test_mistakes(options, words):
    with pytest.raises(SpecError, match=words):
        parse_display(f"matrix-orbital,{options}")

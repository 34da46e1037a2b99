"""What is peculiar to the panels that are an HD44780 behind a prefix byte."""

import asyncio
from contextlib import asynccontextmanager

import anyio
import pytest

from lcdui import App, Glyph, HardwareError, SpecError, open_display
from lcdui.hardware import parse_display
from lcdui.testing import Emulator, Pilot, virtual_clock
from lcdui.widgets import Label
from tests.serial import rig

pytestmark = pytest.mark.asyncio

LIT = ["los-panel", "pertelian", "vdr-wakeup"]
FAMILY = [*LIT, "lcdserializer", "picanlcd", "vdr-lcd"]
MATRIX = [f"{column}_{row}" for column in "12345" for row in "1234"]
ODD_REPORTS = {0x06: "1_2", 0x1F: "2_1", 0x4C: "5_3", 0x20: "3_4"}  # Several rows at once, or none.


@asynccontextmanager
async def opened(panel):
    with virtual_clock():
        async with open_display(panel) as display:
            yield display


def section(kind, *lines):
    return "\n".join([f"[hd44780]\nConnectionType={kind}\nSize=20x4\nCharMap=none", *lines])


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("vdr-wakeup,size=40x4", "one controller"),
        ("pertelian,keys=1_1:up", "remove keys="),
        ("picanlcd,backlight=off", "backlight"),
        ("los-panel,keys=6_1:up", "no key '6_1'"),
        ("los-panel,keys=1_5:up", "no key '1_5'"),
    ],
)
async def test_mistakes(spec, words):
    with pytest.raises(SpecError, match=words):
        parse_display(spec)


@pytest.mark.parametrize("kind", FAMILY)
@pytest.mark.parametrize("size", ["20x4", "40x2", "16x1", "20x1"])
async def test_no_address_becomes_another_command(kind, size):
    async with opened(panel := Emulator(f"{kind},size={size}")) as display:
        cells = display.columns * display.rows
        for cell in range(cells):
            row, column = divmod(cell, display.columns)
            display.cursor = (column, row)
            await display.show(*[""] * row, " " * column + "x")
            assert "".join(panel.rows) == (" " * cell + "x").ljust(cells)
            assert (panel.glass.cursor.cell, panel.backlight) == (cell, 1)
    assert panel.violations == []


@pytest.mark.parametrize("kind", FAMILY)
async def test_no_glyph_row_or_character_becomes_a_command(kind):
    glyphs = [Glyph(range(first, first + 8)) for first in range(0, 32, 8)]
    rows = ["ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏ", "ýþÿ", "“”«»"]  # C0 to CF, FD to FF, and 12 and 13.
    async with opened(panel := Emulator(f"{kind},rom=a02")) as display:
        await display.show("".join(map(str, glyphs)), *rows)
        assert [panel.glass.dots(at, 0) for at in range(4)] == [each.bitmap for each in glyphs]
        assert [row.strip() for row in panel.rows[1:]] == rows
        assert (panel.backlight, panel.violations) == (1, [])


@pytest.mark.parametrize(
    ("kind", "sent", "words"),
    [
        ("lcdserializer", "fe 28", "wrong for 8 data lines"),
        ("pertelian", "fe 28", "wrong for 8 data lines"),
        ("picanlcd", "11 28", "wrong for 8 data lines"),
        ("vdr-lcd", "fe 38", "wrong for 4 data lines"),
        ("vdr-wakeup", "c0 38", "wrong for 4 data lines"),
        ("los-panel,boot=0", "fe 38", "wrong for 4 data lines"),
        ("picanlcd", "11 40 1f", "no data prefix"),
        ("vdr-wakeup", "c1", "no data prefix"),
    ],
)
async def test_a_model_notices_what_its_panel_would_not_take(kind, sent, words):
    panel = Emulator(kind)
    for byte in bytes.fromhex(sent):
        panel._model.receive(byte)
    (violation,) = panel.violations
    assert words in violation


@pytest.mark.parametrize("kind", LIT)
@pytest.mark.parametrize("is_lit", [False, True])
async def test_with_backlight_off_the_light_is_left_as_it_was(kind, is_lit):
    panel, seen = Emulator(f"{kind},backlight=off"), set()
    panel._model.opened = lambda: panel._model.set_light(float(is_lit))
    async with opened(panel) as display:
        for level in (1, 0, 1):
            display.backlight = level
            await display.show(f"Level {level}")
            await anyio.sleep(11)
            seen.add(panel.backlight)
        assert "".join(panel.rows).strip() == "Level 1"
    assert seen | {panel.backlight} == {is_lit}


@pytest.mark.parametrize("kind", LIT)
async def test_the_light_moves_neither_the_text_nor_the_cursor(kind):
    async with opened(panel := Emulator(kind)) as display:
        display.cursor = (8, 1)
        for level in (1, 0, 1, 0):
            display.backlight = level
            await display.show("Same")
            assert (panel.backlight, panel.glass.cursor.cell) == (level, 28)
        panel.cut_power()
        await anyio.sleep(16)
        assert (panel.backlight, "".join(panel.rows).strip()) == (0, "Same")


async def test_a_vdr_wakeup_is_told_that_the_run_has_ended():
    async with opened(panel := Emulator("vdr-wakeup,rom=a02")) as display:
        await display.show("Ï")  # CF, which without its prefix is that message.
        assert not panel._model.host_has_finished
    assert (panel._model.host_has_finished, panel.rows[0].strip()) == (True, "Ï")


async def test_a_vdr_wakeup_that_is_absent_says_so(tmp_path):
    with pytest.raises(HardwareError, match="there is no"):
        async with open_display(f"vdr-wakeup,port={tmp_path}/absent"):
            pass


async def test_every_key_of_a_los_panel_may_have_any_word_as_its_role():
    roles, heard = dict(zip(MATRIX, "123a456b789cx0ydefgh", strict=True)), []
    app = App(Label("Keys"))
    for role in roles.values():
        app.bind(role, lambda event: heard.append(event.name))
    keys = ":".join(f"{key}:{role}" for key, role in roles.items())
    async with Pilot(app, f"los-panel,keys={keys}", raise_errors=True) as pilot:
        for key in MATRIX:
            pilot.panel._model.key(key, True)
            await pilot.wait(0.1)
        for report in [0x51, *ODD_REPORTS]:  # There is no sixth column.
            pilot.panel._model.answer(bytes([0xFE, report]))
            await pilot.wait(0.1)
    assert heard == [roles[key] for key in [*MATRIX, *ODD_REPORTS.values()]]


async def reads_odd_reports_as_we_do(far_end, client):
    client.say(f"client_add_key {' '.join(MATRIX)}")
    await client.show(["Keys"])
    for report in [0x51, *ODD_REPORTS]:
        far_end.model.answer(bytes([0xFE, report]))
    await rig.until(lambda: len(client.reported()) >= len(ODD_REPORTS), client.reported)
    assert client.reported() == list(ODD_REPORTS.values())


async def switches_the_light(far_end, client):
    for word, level in (("off", 0), ("on", 1)):
        client.say(f"screen_set s -backlight {word}")
        await rig.until(lambda wanted=level: far_end.panel.backlight == wanted)
    assert (far_end.panel.rows[0].strip(), far_end.panel.violations) == ("Hi", [])


async def omits_the_data_prefix(far_end, client):
    client.say("widget_add s bar hbar", "widget_set s bar 1 2 4")
    await rig.until(lambda: any("no data prefix" in each for each in far_end.panel.violations))


async def test_what_lcdd_does(require_tool, tmp_path, monkeypatch):
    """They run together, since each waits two seconds for LCDd."""
    monkeypatch.setattr(rig, "mend_data_prefixes", lambda model: None)
    program = require_tool("LCDd")

    async def run(check, kind, *lines):
        (folder := tmp_path / f"{check.__name__}-{kind}").mkdir()
        with rig.terminal(kind, folder) as far_end:
            async with rig.lcdd(program, section(kind, *lines), far_end) as client:
                await client.show(["Hi"])
                await check(far_end, client)

    keypad = ["Keypad=yes", *(f"KeyMatrix_{key}={key}" for key in MATRIX)]
    await asyncio.gather(
        run(reads_odd_reports_as_we_do, "los-panel", *keypad),
        run(omits_the_data_prefix, "picanlcd"),
        *(run(switches_the_light, kind, "Backlight=yes") for kind in LIT),
    )

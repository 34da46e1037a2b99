"""What a charlcd shows, and how it heals. tests/vm holds the same model against the kernel."""

import asyncio
from random import Random

import anyio
import pytest

from lcdui import Glyph, SpecError, open_display
from lcdui.hardware import CharLCD, parse_display
from lcdui.testing import Emulator, virtual_clock

ROWS = ["Café ñ 21", "Pump on", "Third", "Fourth"]
SIZES = ["16x1", "8x2", "16x2", "40x2", "16x4", "20x4"]
LONGEST_HEALING = 20  # Seconds, as the manual says.


def on(spec, test, **options):
    async def run(panel):
        with virtual_clock():
            async with open_display(panel) as display:
                await test(panel, display)

    asyncio.run(run(Emulator(spec, **options)))


def fitted(rows, display):
    return [row[: display.columns].ljust(display.columns) for row in rows[: display.rows]]


@pytest.mark.parametrize("size", SIZES)
def test_a_power_cut_is_mended_with_glyphs_cursor_and_light(size):
    async def test(panel, display):
        rows = fitted(["éñüçåøàè", *ROWS[1:]], display)
        display.cursor = (1, 0)
        await display.show(*rows)
        for seconds in range(0, 20, 4):  # At each stage of a round of refreshes.
            await anyio.sleep(seconds)
            panel.cut_power()
            assert not "".join(panel.rows).strip()
            await anyio.sleep(LONGEST_HEALING)
            await display.flush()  # The cursor is elsewhere while a row is rewritten.
            assert (panel.rows, panel.glass.cursor, panel.backlight) == (rows, (1, True, False), 1)

    on(f"charlcd,size={size}", test)


@pytest.mark.parametrize("size", ["16x4", "20x4"])
def test_no_frame_after_a_power_cut_can_shift_the_display(size):
    async def test(panel, display):
        for cell in range(display.columns * 4):
            row, column = divmod(cell, display.columns)
            rows = [""] * row + [" " * column + "a"]
            await display.show("")
            panel.cut_power()
            await display.show(*rows)
            panel.cut_power()
            await display.show(*rows[:-1], f"{rows[-1][:-1]}{Glyph([cell % 32, 1] * 4)}")
            await display.show(*rows)
            await anyio.sleep(0.8)
            assert panel.rows[row].rstrip() == rows[row]

    on(f"charlcd,size={size},refresh=0.1", test)


def test_a_controller_that_is_a_nibble_out_of_step_is_brought_back():
    async def test(panel, display):
        await display.show(*(rows := fitted(ROWS, display)))
        panel._model._bus.stray_pulse(0xFF, 0.0)
        await anyio.sleep(LONGEST_HEALING)
        assert panel.rows == rows

    on("charlcd", test)


@pytest.mark.parametrize("seed", range(8))
def test_noise_in_a_mode_is_mended(seed):
    async def test(panel, display):
        await display.show(*(rows := fitted(ROWS, display)))
        panel.noise()
        await anyio.sleep(LONGEST_HEALING)
        assert (panel.rows, panel.glass.cursor) == (rows, None)

    on("charlcd,size=20x4", test, seed=seed)


def test_a_refresh_never_takes_the_text_or_the_light_away():
    async def test(panel, display):
        await display.show(*(rows := fitted(ROWS, display)))
        seen, receive = set(), panel._model.receive

        def receive_and_look(byte):
            receive(byte)
            seen.add((*panel.rows, panel.backlight))

        panel._model.receive = receive_and_look
        await anyio.sleep(11)
        assert seen == {(*rows, 1)}

    on("charlcd,size=20x4", test)


def test_a_rom_character_at_a_control_code_is_drawn_instead(tmp_path):
    controls = {0x1B: "←"}
    table = {code: chr(code) for code in range(0x20, 0x7E)} | controls
    lines = (f"0x{code:02X} U+{ord(char):04X}\n" for code, char in table.items())
    (rom := tmp_path / "rom.txt").write_text("".join(lines))

    async def test(panel, display):
        await display.show("←[L- \b\t\x1b[Ld", "end")
        assert panel.rows[0].startswith("←[L- ")
        assert (panel.rows[1].strip(), panel.backlight, panel.violations) == ("end", 1, [])

    for name in "a02", rom:
        on(f"charlcd,rom={name}", test)


def test_it_starts_whatever_an_earlier_program_left():
    async def run(panel, left):
        for byte in left:
            panel._model.receive(byte)
        with virtual_clock():
            async with open_display(panel) as display:
                await display.show("Hello")
                return panel.rows, panel.glass.cursor

    for left in b"old\x1b[LG3", b"\x1b[Ld\x1b[LB\x1b", Random(1).randbytes(200):
        assert asyncio.run(run(Emulator("charlcd"), left)) == (["Hello".ljust(16), " " * 16], None)


def test_its_defaults():
    assert parse_display("charlcd") == CharLCD(port="/dev/lcd", size=(16, 2))
    assert str(CharLCD(size=(20, 4))) == "charlcd,size=20x4"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("keys=off", "no option 'keys'"),
        ("baud=9600", "no option 'baud'"),
        ("port=", "port= is empty"),
        ("size=40x4", "at most 80 cells; correct size="),
        ("size=20x3", "1, 2 or 4 rows"),
    ],
)
def test_what_it_cannot_be(options, words):
    with pytest.raises(SpecError, match=words):
        parse_display(f"charlcd,{options}")

"""The page, drawn on an emulated terminal and read back."""

import os
from dataclasses import replace

import pyte
import pytest
from hypothesis import given
from hypothesis import strategies as st
from wcwidth import wcwidth

from lcdui import Back, Glyph, Hold, Key, Press, Turn, open_display
from lcdui._compositor.frame import Cursor
from lcdui._views.looks import look_of
from lcdui._views.terminal.keys import Command, KeyParser
from lcdui._views.terminal.page import Shown, page_lines
from lcdui._views.terminal.style import Style
from lcdui.testing import Emulator, virtual_clock

ART = ["#....", "##...", "#.#..", "#..#.", "#...#", "#####", ".....", "#.#.#"]
FLAG = Glyph("\n".join(ART), fallback="F")


async def glass_of(*rows, size="20x4"):
    panel = Emulator(f"pcf8574,size={size}")
    with virtual_clock():
        async with open_display(panel) as lcd:
            await lcd.show(*rows)
    return panel.glass


def draw(glass, columns, lines, style=Style("true"), *, blink_on=False, log=("",), url=None):  # noqa: B008
    size = os.terminal_size((columns, lines))
    page = page_lines([Shown(glass, url, has_keys=True)], log, style, size, blink_on)
    screen = pyte.Screen(columns + 50, lines + 50)
    pyte.Stream(screen).feed("\r\n".join(page))
    return screen


def half_block_cell(screen, glass):
    driven = bytes(look_of(glass).driven_dot).hex()

    def color(x, y):
        cell = screen.buffer[y // 2][x]
        return cell.fg if cell.data == "▄" and y % 2 else cell.bg

    return ["".join(".#"[color(2 + x, 3 + y) == driven] for x in range(5)) for y in range(8)]


@pytest.mark.asyncio
async def test_a_large_terminal_shows_every_dot_in_the_modules_colours():
    glass = await glass_of(f"{FLAG} hello")
    screen = draw(glass, 124, 30)
    assert half_block_cell(screen, glass) == ART
    assert screen.buffer[1][1].bg == bytes(look_of(glass).background).hex()
    assert "F hello" in "\n".join(screen.display)


@pytest.mark.asyncio
async def test_80_by_24_shows_every_dot_in_braille_with_text_keys_url_and_log():
    glass = await glass_of(f"{FLAG} hello")
    screen = draw(glass, 80, 24, log=["old"] * 9 + ["newest", ""], url="http://127.0.0.1:1/")
    numbers = [(1, 4), (2, 5), (3, 6), (7, 8)]  # As braille numbers its dots.

    def dot(x, y):
        pattern = max(0, ord(screen.display[1 + y // 4][2 + x // 2]) - 0x2800)
        return ".#"[pattern >> (numbers[y % 4][x % 2] - 1) & 1]

    assert ["".join(dot(x, y) for x in range(5)) for y in range(8)] == ART
    for text in ("F hello", "q quit", "http://127.0.0.1:1/", "newest"):
        assert text in "\n".join(screen.display[:24])


@pytest.mark.asyncio
async def test_the_cursor_underlines_and_blinks():
    glass = replace(await glass_of(" "), cursor=Cursor(0, underline=True, blink=True))
    assert half_block_cell(draw(glass, 124, 30), glass) == ["....."] * 7 + ["#####"]
    assert half_block_cell(draw(glass, 124, 30, blink_on=True), glass) == ["#####"] * 8
    assert draw(glass, 30, 10).buffer[1][2].underscore
    assert draw(glass, 30, 10, blink_on=True).buffer[1][2].reverse


@pytest.mark.asyncio
async def test_a_dark_backlight_is_seen_with_and_without_colour():
    lit = await glass_of("hello")
    dark = replace(lit, light=(0.0, 0.0, 0.0))
    lit_color, dark_color = (bytes.fromhex(draw(g, 80, 24).buffer[1][1].bg) for g in (lit, dark))
    assert sum(dark_color) < sum(lit_color) / 2
    assert "Backlight off" in "".join(draw(dark, 80, 24, Style()).display)


@pytest.mark.asyncio
@pytest.mark.parametrize("size", ["8x2", "16x2", "20x4", "40x2"])
@pytest.mark.parametrize("style", [Style("256"), Style(), Style("256", unicode=False)])
async def test_the_page_fits_any_terminal_and_the_text_can_be_read(size, style):
    glass = await glass_of("hello", size=size)
    for columns, lines in [(1, 1), (10, 5), (24, 9), (80, 12), (80, 24), (123, 27), (250, 60)]:
        screen = draw(glass, columns, lines, style, log=["x" * 300] * 40, url="http://a/" * 9)
        shown = [line.rstrip() for line in screen.display]
        assert max(map(len, shown)) <= columns
        assert not any(shown[lines:])
        assert "hello"[:columns] in "\n".join(shown)
        assert style.unicode or "".join(shown).isascii()


@given(st.text() | st.text("\x1b\x9b\x07\n‮́☕🔔ア万[31m"))
def test_each_character_takes_one_column_and_none_is_a_control(text):
    safe = Style().cells(text)
    assert [wcwidth(char) for char in safe] == [1] * len(text)
    assert all(" " <= char <= "~" for char in Style(unicode=False).cells(text))


def test_a_log_line_loses_its_escapes_and_what_it_overwrote():
    line = "10%\r\x1b[31mred\x1b[0m \x1b]0;title\x07\x1bc"
    assert Style().log_line(line, 80) == "red ▒c"


TYPED = (
    b"\x1b[A\x1bOB\x1b[1;5C\x1b[D\r\n h\x7f7#\x1b[15~\x1b[[A\x1b[200~5\x1b[201~\xc3\xa9x\x1b\x1b[Cq"
)
MEANT = [
    *[Turn(-1, vertical=True), Turn(1, vertical=True), Turn(1), Turn(-1), Press(), Press(), Hold()],
    *[Key("backspace"), Key("7"), Key("#"), Key("5"), Back(), Turn(1), Command.QUIT],
]


@given(st.lists(st.integers(0, len(TYPED))))
def test_keys_mean_the_same_however_they_are_split(cuts):
    parser, cuts = KeyParser(), sorted(cuts)
    pieces = [TYPED[start:stop] for start, stop in zip([0, *cuts], [*cuts, None], strict=True)]
    assert [action for piece in pieces for action in parser.feed(piece)] == MEANT


@pytest.mark.parametrize(("typed", "meant"), [(b"\x1b", [Back()]), (b"\x1b[1;", [])])
def test_a_sequence_that_never_ends_is_esc_or_nothing(typed, meant):
    parser = KeyParser()
    assert parser.feed(typed) == []
    assert parser.give_up() == meant
    assert parser.feed(b"1") == [Key("1")]

import asyncio

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcdui import Glyph, open_display
from lcdui._compositor.compositor import Compositor
from lcdui._compositor.frame import Frame
from lcdui._compositor.shadow import CGRAM
from lcdui._text.charset import charset_for
from lcdui.hardware import PCF8574
from lcdui.testing import Emulator, virtual_clock
from tests.benchmark.frames import FLOORS, FRAMES

GLYPHS = [
    Glyph([number + 1, 0, 31, 0, 21, 0, 0, 10], fallback=chr(65 + number)) for number in range(12)
]


async def watched(spec, *screens):
    """The panel after the screens, and the bytes and instructions that the last one took."""
    panel = Emulator(spec)
    with virtual_clock():
        async with open_display(panel) as lcd:
            for screen in screens:
                before, panel._controllers[0].trace = panel.traffic.bytes, []
                await lcd.show(screen)
    return panel, panel.traffic.bytes - before, panel._controllers[0].trace


@pytest.mark.asyncio
@pytest.mark.parametrize("name", FRAMES)
async def test_bytes_are_within_five_percent_of_the_floor(name):
    screens = ["\n".join(FRAMES[name](number)) for number in range(3)]
    panel, cost, _ = await watched("pcf8574,size=20x4", *screens)
    assert panel.rows == FRAMES[name](2)
    assert cost <= FLOORS[name] * 1.05


@pytest.mark.asyncio
async def test_an_unchanged_frame_costs_nothing():
    screen = f"Caf{GLYPHS[0]} é"
    assert (await watched("pcf8574", screen, screen))[1] == 0


@pytest.mark.asyncio
async def test_a_shorter_screen_wipes_the_old_one_without_clear():
    panel, _, trace = await watched("pcf8574", "A long first row\nand a second", "Hi")
    assert panel.rows == ["Hi".ljust(16), " " * 16]
    assert all(each.is_data or each.byte & 0x80 for each in trace)


@pytest.mark.asyncio
async def test_a_glyph_that_comes_back_is_still_loaded():
    _, cost, _ = await watched("pcf8574", str(GLYPHS[0]), str(GLYPHS[1]), str(GLYPHS[0]))
    assert cost == 11


@pytest.mark.asyncio
async def test_equal_bitmaps_share_a_slot_and_the_ninth_glyph_falls_back():
    twin = Glyph(GLYPHS[0].bitmap, fallback="?")
    panel, _, _ = await watched("pcf8574", "".join(map(str, [twin, *GLYPHS[:9]])))
    assert [panel.glass.dots(col, 0) for col in range(9)] == [g.bitmap for g in [twin, *GLYPHS[:8]]]
    assert panel.glass.codes[9] == ord("I")


cells = st.sampled_from([*GLYPHS, *"ab  "])


@given(
    size=st.sampled_from(["8x2", "16x1", "16x4", "20x4", "40x4"]),
    screens=st.lists(st.lists(st.lists(cells, max_size=8), max_size=4), min_size=1, max_size=6),
)
def test_any_sequence_of_screens_ends_with_the_last(size, screens):
    texts = ["\n".join("".join(map(str, row)) for row in screen) for screen in screens]
    panel, _, _ = asyncio.run(watched(f"pcf8574,size={size}", *texts))
    glass, last = panel.glass, screens[-1][: len(panel.rows)]
    drawn = set()
    for row, line in enumerate(last):
        for col, cell in enumerate(line):
            if glass.codes[row * glass.columns + col] < 8:
                assert glass.dots(col, row) == cell.bitmap
                drawn.add(cell)
            else:
                assert glass.rows[row][col] == getattr(cell, "fallback", cell)
    assert len(drawn) == min(8, len({cell for line in last for cell in line} & set(GLYPHS)))
    assert sum(len(row.rstrip()) for row in glass.rows) <= sum(map(len, last))
    assert panel.violations == []


def test_a_slot_is_not_redefined_under_a_cell_that_still_shows_it():
    panel = PCF8574(size=(16, 2))._panel()
    compositor = Compositor(panel.geometry, charset_for(panel.rom))
    shadow = compositor.shadow
    shadow.started()
    shadow.apply(compositor.plan(Frame(16, [*GLYPHS[:8], *" " * 24]), bridge=1))
    for step in compositor.plan(Frame(16, [*" " * 16, *GLYPHS[4:], *" " * 8]), bridge=1):
        if step.is_data and shadow.counters[0] >= CGRAM:
            first = (shadow.counters[0] - CGRAM) // 8
            last = (shadow.counters[0] - CGRAM + len(step.payload) - 1) // 8
            assert not set(range(first, last + 1)) & set(shadow.memory[:CGRAM])
        shadow.apply([step])
    assert len(set(shadow.memory[0x40:0x48])) == 8

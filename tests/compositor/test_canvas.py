import pytest

from lcdui._compositor.canvas import Canvas, Sheet
from lcdui._compositor.frame import Cursor, Frame
from lcdui._text.charset import charset_for
from lcdui._text.rom import load_rom


@pytest.fixture
def frame():
    return Frame(8, ["."] * 16)


@pytest.fixture
def canvas(frame):
    return Canvas(Sheet(frame, charset_for(load_rom("a00")), now=10.25, pace=0.5))


def rows(frame):
    text = "".join(cell if isinstance(cell, str) else "@" for cell in frame.cells)
    return [text[:8], text[8:]]


def test_text_is_clipped_on_every_side(canvas, frame):
    area = canvas.area(2, 1, 4, 1)
    area.text("abcdefgh", col=-1)
    area.text("above", row=-1)
    area.text("below", row=1)
    area.area(3, width=50).text("XYZ")
    canvas.area(8).text("beyond")
    assert rows(frame) == ["........", "..bcdX.."]


def test_alignment_and_ellipsis_count_cells_after_conversion(canvas, frame):
    canvas.text("ガ℃", align="right")
    canvas.text("a long line", row=1, ellipsis=True)
    assert rows(frame) == ["....カﾞ°C", "a long @"]


def test_wrapping_keeps_newlines_and_chops_long_words(canvas):
    lines = canvas.wrap("to be or not\n\nunquestionably")
    assert ["".join(line) for line in lines] == ["to be or", "not", "", "unquesti", "onably"]


def test_an_overlay_hides_the_cursor_beneath_it(canvas, frame):
    canvas.cursor(1, 1)
    canvas.area(height=1).clear()
    assert frame.cursor == Cursor(9, underline=True, blink=False)
    canvas.area(row=1).clear()
    assert frame.cursor is None


def test_the_frame_expires_at_the_earliest_tick(canvas, frame):
    assert (canvas.tick(), canvas.tick(2, since=5)) == (20, 2)
    assert frame.expires == 10.5

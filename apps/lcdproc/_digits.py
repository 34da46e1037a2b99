"""Big digits in seven segments. Clients set them side by side, so each brings its own margins."""

from lcdui import Canvas, Glyph

_COLON = 10
# Segments are lettered as usual: a on top, then clockwise, and g in the middle.
_LIT = ("abcdef", "bc", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc", "abcdefg", "abcdfg")
_LEFT, _RIGHT = Glyph("..### " * 8, fallback="|"), "▋"
_ACROSS = {(False, False): " ", (True, False): "▔", (False, True): "▂", (True, True): "〓"}
# For each row: the segments at its left, top, bottom and right.
_ROWS = {2: ("fagb", "e-dc"), 4: ("fa-b", "f-gb", "e--c", "e-dc")}


def paint_digit(canvas: Canvas, digit: int) -> None:
    if digit > _COLON:
        return
    if canvas.height < 2:
        canvas.text(":" if digit == _COLON else f" {digit}")
        return
    height = 4 if canvas.height >= 4 else 2
    canvas = canvas.area(row=(canvas.height - height) // 2)
    if digit == _COLON:
        canvas.text("•", row=height // 2 - 1)
        canvas.text("•", row=height // 2)
        return
    for row, segments in enumerate(_ROWS[height]):
        left, top, bottom, right = (segment in _LIT[digit] for segment in segments)
        line = f"{_LEFT if left else ' '}{_ACROSS[top, bottom]}{_RIGHT if right else ' '}"
        canvas.text(line, row=row)

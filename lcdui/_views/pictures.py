"""Save the glass as a picture. The same glass always gives the same bytes."""

import re
from xml.sax.saxutils import escape

from lcdui._compositor.glass import Glass
from lcdui._views.dots import CELL_WIDTH, DRIVEN, GAP, dot_grid
from lcdui._views.looks import Color, look_of

# In pixels.
PITCH, DOT = 5, 4
BEZEL, MARGIN = 14, 14
BEZEL_RADIUS, GLASS_RADIUS = 10, 5
BEZEL_COLOR, RIM_COLOR = (30, 32, 36), (74, 78, 86)

_DRIVEN_RUN = re.compile(bytes([DRIVEN]) + b"+")


def picture_size(grid: list[bytes]) -> tuple[int, int]:
    around = 2 * (BEZEL + MARGIN) - (PITCH - DOT)
    return len(grid[0]) * PITCH + around, len(grid) * PITCH + around


def shadow_of(color: Color) -> Color:
    """The glass where the bezel shades it."""
    red, green, blue = (part * 3 // 4 for part in color)
    return red, green, blue


def svg(glass: Glass) -> str:
    """A line of dots is one dashed stroke, which keeps the file to a few kilobytes."""
    grid, look = dot_grid(glass, blink_on=True), look_of(glass)
    width, height = picture_size(grid)
    lines = [(number * PITCH, line) for number, line in enumerate(grid) if line[0] != GAP]
    clear = "".join(f"M0 {top}h{len(line) * PITCH}" for top, line in lines)
    driven = "".join(
        f"M{run.start() * PITCH} {top}h{len(run[0]) * PITCH - (PITCH - DOT)}"
        for top, line in lines
        for run in _DRIVEN_RUN.finditer(line)
    )
    dashes = f"{DOT} {PITCH - DOT}"
    cell_dashes = f"{dashes} " * (CELL_WIDTH - 1) + f"{DOT} {2 * PITCH - DOT}"
    title = escape("\n".join(row.rstrip() for row in glass.rows).strip("\n") or "A blank panel")

    def box(inset: int, radius: int, fill: Color, edge: Color) -> str:
        return (
            f'<rect x="{inset + 1}" y="{inset + 1}" width="{width - 2 * inset - 2}" '
            f'height="{height - 2 * inset - 2}" rx="{radius}" fill="{_hex(fill)}" '
            f'stroke="{_hex(edge)}" stroke-width="2"/>'
        )

    return f"""\
<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" \
viewBox="0 0 {width} {height}">
<title>{title}</title>
{box(0, BEZEL_RADIUS, BEZEL_COLOR, RIM_COLOR)}
{box(BEZEL, GLASS_RADIUS, look.background, shadow_of(look.background))}
<g transform="translate({BEZEL + MARGIN} {BEZEL + MARGIN + DOT // 2})" stroke-width="{DOT}">
<path stroke="{_hex(look.clear_dot)}" stroke-dasharray="{cell_dashes}" d="{clear}"/>
<path stroke="{_hex(look.driven_dot)}" stroke-dasharray="{dashes}" d="{driven}"/>
</g>
</svg>
"""


def _hex(color: Color) -> str:
    return "#" + bytes(color).hex()

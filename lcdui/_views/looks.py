"""The colours of each kind of module, which every view shares."""

from typing import NamedTuple

from lcdui._compositor.glass import Glass

Color = tuple[int, int, int]
_DAYLIGHT = 0.3  # How much of the glass is seen with its light off.


class Look(NamedTuple):
    background: Color
    clear_dot: Color  # A dot that is not driven is still faintly there.
    driven_dot: Color


_LOOKS = {
    "green": Look((150, 196, 46), (139, 184, 42), (20, 40, 22)),
    "white": Look((214, 226, 232), (200, 213, 221), (22, 28, 44)),
    "amber": Look((250, 170, 40), (237, 158, 34), (48, 22, 6)),
    "grey": Look((172, 182, 164), (161, 171, 154), (30, 36, 40)),
    "blue": Look((30, 70, 224), (24, 60, 204), (228, 240, 255)),
    "red-on-black": Look((12, 6, 8), (30, 10, 12), (255, 56, 40)),
    "oled": Look((4, 4, 6), (16, 16, 14), (255, 226, 70)),
}


def look_of(glass: Glass) -> Look:
    """The module's colours under its backlight as that is now."""
    is_tinted = len(set(glass.light)) > 1
    look = _LOOKS["white" if is_tinted else glass.panel.look]
    gains = [_DAYLIGHT + (1 - _DAYLIGHT) * part for part in glass.light]

    def lit(color: Color) -> Color:
        red, green, blue = (round(part * gain) for part, gain in zip(color, gains, strict=True))
        return red, green, blue

    return Look(*map(lit, look))

"""The glass as a PNG, and a run as a GIF. Only this module imports pillow."""

import io
from collections.abc import Iterator, Sequence
from itertools import chain, groupby, pairwise

from PIL import Image, ImageDraw

from lcdui._compositor.glass import Glass
from lcdui._views import pictures
from lcdui._views.dots import BLINK_TIME, GAP, dot_grid
from lcdui._views.looks import look_of
from lcdui._views.pictures import BEZEL, DOT, MARGIN, PITCH

_SHADOW, _BEZEL, _RIM, _OUTSIDE = range(3, 7)  # In the palette, after a look's own colours.
_TICK_MS = 20  # Browsers slow down a frame that is any shorter.
_LONGEST_TICKS = 30_000  # A frame's delay has 16 bits.
_PIXELS = [bytes([dot] * DOT + [GAP] * (PITCH - DOT)) for dot in range(3)]

Pose = tuple[Glass, bool]  # With whether the cursor's blink is on.


def png(glass: Glass) -> bytes:
    file = io.BytesIO()
    _draw(glass, True).save(file, "PNG", optimize=True, transparency=_OUTSIDE)
    return file.getvalue()


def gif(frames: Sequence[tuple[float, Glass]], end: float) -> bytes:
    """Each frame comes with the time at which it appeared. The first is at zero."""
    poses, durations = [], []
    for pose, spans in groupby(_spans(frames, end), key=lambda span: span[0]):
        ticks = sum(length for _, length in spans)
        poses.append(pose)
        durations.append(min(ticks, _LONGEST_TICKS) * _TICK_MS)
    # Square corners: transparency is how a GIF says that a pixel has not changed.
    first, *rest = (_draw(glass, blink_on, radius=0) for glass, blink_on in poses)
    file = io.BytesIO()
    timing = durations if rest else durations[0]
    first.save(file, "GIF", save_all=True, append_images=rest, duration=timing, loop=0)
    return file.getvalue()


def _spans(frames: Sequence[tuple[float, Glass]], end: float) -> Iterator[tuple[Pose, int]]:
    """What is seen, and for how many ticks. Rounding the times, not the spans, avoids drift."""
    ticks = [round(time * 1000 / _TICK_MS) for time in (*(time for time, _ in frames), end)]
    for (_, glass), (start, stop) in zip(frames, pairwise(ticks), strict=True):
        if glass.cursor and glass.cursor.blink:
            for tick in range(start, stop):
                yield (glass, tick * _TICK_MS / 1000 // BLINK_TIME % 2 == 0), 1
        elif stop > start:
            yield (glass, False), stop - start


def _draw(glass: Glass, blink_on: bool, radius: int = pictures.BEZEL_RADIUS) -> Image.Image:
    grid, look = dot_grid(glass, blink_on), look_of(glass)
    width, height = pictures.picture_size(grid)
    image = Image.new("P", (width, height), _OUTSIDE)
    colors = [*look, pictures.shadow_of(look.background), pictures.BEZEL_COLOR, pictures.RIM_COLOR]
    image.putpalette(bytes(chain(*colors, (0, 0, 0))))
    pen = ImageDraw.Draw(image)
    pen.rounded_rectangle((0, 0, width - 1, height - 1), radius, _BEZEL, _RIM, 2)
    window = (BEZEL, BEZEL, width - 1 - BEZEL, height - 1 - BEZEL)
    pen.rounded_rectangle(window, pictures.GLASS_RADIUS, GAP, _SHADOW, 2)
    across = len(grid[0]) * PITCH
    between = bytes([GAP]) * across * (PITCH - DOT)
    pixels = b"".join(b"".join(_PIXELS[dot] for dot in line) * DOT + between for line in grid)
    dots = Image.frombytes("P", (across, len(grid) * PITCH), pixels)
    image.paste(dots, (BEZEL + MARGIN, BEZEL + MARGIN))
    return image

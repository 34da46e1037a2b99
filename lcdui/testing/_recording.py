"""Keep every frame of a run, with its time, and save them as a GIF."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from lcdui._views.frames import whole_frames
from lcdui._views.monitor import Monitor
from lcdui._views.saving import load_raster, write_picture

_SHORTEST_ENDING = 1.0  # Or the answer to the last action would never be seen.


@contextmanager
def recording(
    monitor: Monitor, path: str | os.PathLike[str], now: Callable[[], float]
) -> Iterator[None]:
    path = Path(path)
    if path.suffix.lower() != ".gif":
        raise ValueError(f"cannot record to {path.name!r}; end the name in .gif")
    raster = load_raster()
    started = now()
    frames = [(0.0, monitor.glass())]
    try:
        with whole_frames(monitor, lambda glass: frames.append((now() - started, glass))):
            yield
    finally:  # A run that failed is the one most worth watching.
        end = max(now() - started, frames[-1][0] + _SHORTEST_ENDING)
        write_picture(path, raster.gif(frames, end))

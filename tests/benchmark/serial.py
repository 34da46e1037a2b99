"""Bytes for the four frames, beside LCDd's to the same model: `python -m tests.benchmark.serial`.

Keys are off on both sides, so no polls are counted.
"""

import asyncio
import shutil
import sys
from tempfile import TemporaryDirectory

from lcdui import open_display
from lcdui.testing import Emulator, virtual_clock
from tests.benchmark.frames import FRAMES
from tests.serial.kinds import KINDS
from tests.serial.rig import lcdd, terminal

_QUIET = 0.06  # Half of the time between LCDd's frames.


def _fitted(frame, number, model):
    return [row[: model.columns] for row in frame(number)[: model.rows]]


async def our_bytes(kind):
    panel, costs = Emulator(f"{kind.spec},refresh=0{kind.keyless}"), {}
    with virtual_clock():
        async with open_display(panel) as display:
            for name, frame in FRAMES.items():
                await display.show(*_fitted(frame, 0, panel._model))
                before = panel.traffic.bytes
                await display.show(*(rows := _fitted(frame, 1, panel._model)))
                assert panel.rows == rows
                costs[name] = panel.traffic.bytes - before
    return costs


async def lcdd_bytes(kind, program, folder):
    """It includes whatever LCDd repeats in each of its eight frames a second meanwhile."""
    costs = {}
    with terminal(kind.spec, folder) as far_end:
        async with lcdd(program, kind.lcdd, far_end) as client:
            for name, frame in FRAMES.items():
                for number in (0, 1):
                    before = far_end.count
                    await client.show(_fitted(frame, number, far_end.model))
                    await asyncio.sleep(_QUIET)
                    costs[name] = far_end.count - before
        assert far_end.panel.violations == []
    return costs


async def main():
    program = shutil.which("LCDd") or sys.exit("LCDd is not on PATH; see .ci/unpack-lcdproc")
    print("| Bytes: lcdui (LCDd) |", " | ".join(FRAMES), "|\n" + "|---" * (len(FRAMES) + 1) + "|")
    for kind in KINDS:
        ours = await our_bytes(kind)
        with TemporaryDirectory() as folder:
            theirs = await lcdd_bytes(kind, program, folder) if kind.lcdd else {}
        cells = (f"{ours[name]} ({theirs.get(name, 'not driven')})" for name in FRAMES)
        print(f"| `{kind}` |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    asyncio.run(main())

"""What a status page costs, beside Debian's lcd4linux: `python -m tests.benchmark.status`.

Each is a real process with a Matrix Orbital panel on a pseudo-terminal.
"""

import argparse
import os
import re
import shutil
import signal
import subprocess
import time
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import anyio

from tests.benchmark import feeds
from tests.benchmark.status_page import PAGES, lcd4linux, lcdui, shows_the_page
from tests.benchmark.tables import ms, spread, table
from tests.serial.rig import terminal, until

_ROOT = Path(__file__).parents[2]
_START_UP = 12  # Seconds. Polls take up to ten to fall in with the clock.
_TURN = 5  # Seconds, which hold one refresh of the panel.


def cpu_time(process):
    """Seconds used by its threads and its descendants, whether or not they have ended."""
    own = time.clock_gettime(~process << 3 | 2)  # The id that clock_getcpuclockid(3) gives.
    after_name = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
    reaped = sum(map(int, after_name[13:15])) / os.sysconf("SC_CLK_TCK")
    return own + reaped + sum(map(cpu_time, _children(process)))


def _children(process):
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            parent = stat.read_text().rpartition(")")[2].split()[1]
        except OSError:  # It has just ended.
            continue
        if int(parent) == process:
            yield int(stat.parent.name)


def wakeups(process):
    """Those of its main thread."""
    status = Path(f"/proc/{process}/status").read_text()
    return int(re.search(r"^voluntary_ctxt_switches:\s*(\d+)", status, re.M)[1])


@contextmanager
def driving(command_for):
    """Gives the process, and the far end of its port."""
    with TemporaryDirectory() as folder, terminal("matrix-orbital", folder) as far_end:
        quiet = dict.fromkeys(("stdin", "stdout"), subprocess.DEVNULL)
        with subprocess.Popen(command_for(far_end.link), cwd=_ROOT, **quiet) as process:
            try:
                yield process, far_end
            finally:
                process.send_signal(signal.SIGCONT)
                process.terminate()


async def page_on(panel, seconds):
    await until(lambda: shows_the_page(panel.rows), lambda: panel.rows, seconds)


async def one_turn(process, panel):
    """Its CPU time and wake-ups in a second. It must draw every second of the clock."""
    process.send_signal(signal.SIGCONT)
    await anyio.sleep(1 + (0.5 - time.time()) % 1)  # It catches up, and is between two ticks.
    before, times = (cpu_time(process.pid), wakeups(process.pid)), set()
    for _ in range(_TURN):
        await anyio.sleep(1.5 - time.time() % 1)
        await page_on(panel, 0.2)
        times.add(panel.rows[0])
    after = cpu_time(process.pid), wakeups(process.pid)
    process.send_signal(signal.SIGSTOP)
    assert len(times) >= _TURN - 1, times  # One that ticks on the half second may be seen twice.
    return [(end - start) / _TURN for start, end in zip(before, after, strict=True)]


async def costs(commands, turns):
    """For each program, the medians of its turns.

    The others are stopped meanwhile, as two Pythons would keep each other's code in the cache.
    """
    with ExitStack() as stack:
        running = {name: stack.enter_context(driving(each)) for name, each in commands.items()}
        for _, far_end in running.values():
            await page_on(far_end.panel, 20)
        await anyio.sleep(_START_UP)
        for process, _ in running.values():
            process.send_signal(signal.SIGSTOP)
        taken = {name: [] for name in running}
        for _ in range(turns):
            for name, (process, far_end) in running.items():
                taken[name].append(await one_turn(process, far_end.panel))
    return {name: list(map(median, zip(*each, strict=True))) for name, each in taken.items()}


def installed(program):
    if not (path := shutil.which(program) or shutil.which(program, path="/usr/sbin")):
        print(f"{program} is not installed, so what needs it is left out.\n")
    return path


async def cpu_rows(scale):
    commands = {name: partial(lcdui, page) for name, page in PAGES.items()}
    if program := installed("lcd4linux"):
        commands = {"lcd4linux": partial(lcd4linux, program), **commands}
    found = await costs(commands, turns=1 + scale // 5 * 3)
    return [
        (name, ms(cpu), f"{cpu / found['lcd4linux'][0]:.1f}x" if program else "", f"{woken:.1f}")
        for name, (cpu, woken) in found.items()
    ]


async def feed_rows(scale):
    rows = []
    for count in (1, 4, 40):
        lit, dark = await feeds.requests_an_interval(count, 2 + scale)
        measure = f"Requests an interval for {count} row{'s' * (count > 1)} on one `url`"
        rows.append((measure, f"{lit:.2f}, and {dark:.2f} in the dark"))
    if program := installed("mosquitto"):
        samples = await feeds.message_to_glass(program, 10 * scale)
        rows.append(("A message on a `topic`, to the glass", spread(samples)))
    return rows


async def report(scale):
    heading = "A status page", "CPU a second", "Against lcd4linux", "Wake-ups a second"
    table(heading, *await cpu_rows(scale))
    table(("Feeds", "Figure"), *await feed_rows(scale))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="take fewer samples")
    anyio.run(report, 1 if parser.parse_args().quick else 10)

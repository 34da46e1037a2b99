"""Print the figures of docs/performance.md: `python -m tests.benchmark`."""

import argparse
import platform
from importlib.metadata import version
from statistics import median

import anyio

from tests.benchmark import appliance, gpio, healing, launch, remote, status
from tests.benchmark.contenders import CONTENDERS, frame_costs
from tests.benchmark.frames import FLOORS, FRAMES
from tests.benchmark.tables import ms, spread, table


async def frames(repeats):
    for clock in (100_000, 400_000):
        costs = {
            name: await frame_costs(contender, clock, FRAMES, repeats)
            for name, contender in CONTENDERS.items()
        }
        rows = []
        for frame in FRAMES:
            for name in CONTENDERS:
                cost = costs[name][frame]
                is_ours = name == "lcdui"
                floor = f" (floor {FLOORS[frame]})" if is_ours and clock == 100_000 else ""
                sent = f"{cost.bytes:.0f}{floor}", f"{cost.transfers:.0f}"
                library = name if cost.right else f"{name} (wrong text)"
                rows.append((frame * is_ours, library, *sent, ms(cost.seconds), ms(cost.stall)))
        heading = f"Frame at {clock // 1000} kHz", "Library", "Bytes", "Transfers", "Time"
        table((*heading, "Longest loop stall"), *rows)


async def whole_app(scale):
    composing, sending = await appliance.cpu_per_frame(200 * scale)
    updates, painted = await appliance.frames_in_a_flood(scale / 4)
    seconds = scale + 0.2
    starts, memories = zip(*launch.launches(scale), strict=True)
    menu, floor, modules = launch.menu_against_floor(6 * scale)
    table(
        ("Measure", "Figure"),
        (
            "Detent to glass, beside a ticker",
            spread(await appliance.detent_to_glass(20 * scale, ",refresh=0")),
        ),
        (
            "The same, refreshing twice a second",
            spread(await appliance.detent_to_glass(20 * scale, ",refresh=0.5")),
        ),
        ("LCDproc `widget_set` to glass", spread(await appliance.widget_set_to_glass(10 * scale))),
        ("A `put` in another thread, to the bus", spread(await appliance.put_to_bus(20 * scale))),
        ("CPU to compose a frame", ms(composing)),
        ("CPU to compose, encode and hand over a frame", ms(sending)),
        (
            f"Wake-ups of a still screen in {seconds:.0f} s",
            await appliance.idle_wakeups(seconds, ""),
        ),
        ("The same with `refresh=off`", await appliance.idle_wakeups(seconds, ",refresh=0")),
        (f"Frames a second for {updates:,.0f} updates a second", f"{painted:.0f}"),
        (
            "CPU to a menu's first frame, against anyio and smbus2 alone",
            f"{menu / floor:.2f}x ({ms(menu)} against {ms(floor)}), {modules} more modules",
        ),
        ("Demo: launch to first frame", f"{median(starts):.2f} s"),
        ("Demo: peak memory", f"{max(memories) / 1e6:.1f} MB"),
    )


async def remotes(scale):
    listed, got = await remote.listing(3 * scale)
    samples, commands, writes = await remote.flood(50 + 15 * scale)
    table(
        ("Remotes", "Figure"),
        ("A `set` on the socket, to glass", spread(await remote.set_to_glass(10 * scale))),
        ("Listing 1,000 settings", ms(listed)),
        ("A whole `lcdui ctl get`", ms(got)),
        (f"Detent to glass, beside {commands:,.0f} commands a second", spread(samples)),
        ("Writes of the settings file a second, meanwhile", f"{writes:.2f}"),
    )


async def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="take a tenth of the samples")
    scale = 1 if parser.parse_args().quick else 10
    libraries = ", ".join(f"{name} {version(name)}" for name in CONTENDERS)
    print(f"Emulated bus; {platform.machine()}, Python {platform.python_version()}; {libraries}\n")
    await frames(scale)
    await whole_app(scale)
    await remotes(scale)
    await status.report(scale)
    table(*await healing.figures(scale))
    table(*gpio.figures(scale))


anyio.run(main)

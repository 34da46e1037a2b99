"""How long a readable panel stays wrong, in virtual time: `python -m tests.benchmark.healing`."""

import random

import anyio

from tests.wiring.rig import opened, state

_PANEL = "pcf8574,size=20x4"
_LOOK_TIME = 0.01
_REFRESH_TIME = 5.0
_GIVE_UP_TIME = 30.0


async def _fill(lcd):
    """Every cell, eight glyphs and a cursor."""
    lcd.cursor = (0, 0)
    await lcd.show(*["ÀÁÂÃÈÉÊË 61.5 degree"] * 4)
    await anyio.sleep(1)


async def times_to_heal(fault, count):
    """From each fault, at a random moment, to the first look at which all is as it was."""
    chance, samples = random.Random(1), []
    async with opened(_PANEL) as (lcd, panel):
        await _fill(lcd)
        right = state(panel)
        for _ in range(count):
            await anyio.sleep(chance.uniform(0, _REFRESH_TIME))
            getattr(panel, fault)()
            started = anyio.current_time()
            with anyio.fail_after(_GIVE_UP_TIME):
                while panel.rows != right[0] or state(panel) != right:
                    await anyio.sleep(_LOOK_TIME)
            samples.append(anyio.current_time() - started)
    return sorted(samples)


async def share_of_the_bus(seconds=50):
    async with opened(_PANEL) as (lcd, panel):
        await _fill(lcd)
        before = panel.traffic.seconds
        await anyio.sleep(seconds)
        return (panel.traffic.seconds - before) / seconds


async def figures(scale):
    """A table's heading and rows."""
    rows = [("Healing a panel that can be read", "Figure")]
    for name, fault in (("After a power cut", "cut_power"), ("After a stray pulse", "stray_pulse")):
        times = await times_to_heal(fault, 20 * scale)
        rows.append((name, f"median {times[len(times) // 2]:.2f} s, worst {times[-1]:.2f} s"))
    return [*rows, ("Share of the bus at rest", f"{await share_of_the_bus():.1%}")]


if __name__ == "__main__":
    for row in anyio.run(figures, 10):
        print(*row, sep=": ")

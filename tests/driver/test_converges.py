"""Whatever happens on the way, the glass ends as if only the last frame had been shown."""

import asyncio
from contextlib import suppress

import anyio
from hypothesis import given, settings
from hypothesis import strategies as st

from lcdui import Glyph, HardwareError
from lcdui.testing import Emulator
from tests.wiring.rig import WIRINGS, opened, state

GLYPHS = {
    str(Glyph([number + 1] * 8, fallback=name)): (name, bytes([number + 1] * 8))
    for number, name in enumerate("ABCDEFGHIJKL")
}
rows = st.lists(st.text([*"xyz ", *GLYPHS], max_size=16), min_size=2, max_size=2)
frames = st.tuples(st.just("show"), rows)
cancelled = st.tuples(st.just("cancel"), rows, st.floats(0, 0.02))
calm = st.one_of(
    frames,
    cancelled,
    st.tuples(st.just("sleep"), st.sampled_from([0.001, 0.02, 0.3, 4.95, 5.0])),
    st.tuples(st.just("cursor"), st.none() | st.tuples(st.integers(0, 15), st.integers(0, 1))),
    st.tuples(st.just("backlight"), st.booleans()),
    st.tuples(st.just("raw"), st.integers(0x01, 0x1F).filter(lambda code: code != 3)),
)
faults = st.one_of(
    st.tuples(st.sampled_from(["cut_power", "noise", "stray_pulse", "unplug", "plug_in"])),
    st.tuples(st.just("fail_after"), st.integers(0, 200)),
    st.tuples(st.just("miss_pulse")),
)
wirings = st.sampled_from([spec for name, spec in WIRINGS.items() if "polled" not in name])


async def play(lcd, panel, script):
    last = []
    for action, *arguments in script:
        if action in ("show", "cancel"):
            last = arguments[0]
            with anyio.move_on_after(arguments[1] if action == "cancel" else None):
                await lcd.show(*last)
        elif action == "sleep":
            await anyio.sleep(*arguments)
        elif action in ("cursor", "backlight"):
            setattr(lcd, action, *arguments)
        elif action == "raw":
            await raw(lcd, *arguments)
        elif panel._buses or "pulse" not in action:
            getattr(panel, action)(*arguments)
    lcd.backlight = True
    return last


async def raw(lcd, code):
    async with lcd.controller() as chip:
        with suppress(HardwareError):
            await chip.command(code)


def check(lcd, panel, last):
    """Each cell has its own dots or, only when all 8 slots are taken, its fallback."""
    glass, drawn = panel.glass, set()
    wanted = {char for row in last for char in row if char in GLYPHS}
    for row, line in enumerate([*last, "", "", "", ""][: lcd.rows]):
        for col, char in enumerate(line.ljust(lcd.columns)):
            name, dots = GLYPHS.get(char, (char, None))
            assert glass.rows[row][col] == name
            if glass.dots(col, row) == dots:
                drawn.add(char)
    assert len(drawn) == min(len(wanted), 8)
    cursor = glass.cursor and divmod(glass.cursor.cell, lcd.columns)[::-1]
    assert (cursor, panel.backlight) == (lcd.cursor, 1)


@settings(max_examples=80)
@given(wirings, st.lists(calm, max_size=12))
def test_without_faults_a_flush_is_enough(spec, script):
    async def main():
        async with opened(spec) as (lcd, panel):
            last = await play(lcd, panel, script)
            await lcd.flush()
            check(lcd, panel, last)
            assert panel.violations == []

    asyncio.run(main())


@settings(max_examples=120)
@given(wirings, st.lists(calm | faults | frames, max_size=16), st.integers(0, 99))
def test_with_faults_six_seconds_are_enough(spec, script, seed):
    async def main():
        async with opened(Emulator(spec, seed=seed)) as (lcd, panel):
            modes = state(panel)[4]
            last = await play(lcd, panel, script)
            panel.plug_in()
            panel._bench.bytes_until_failure = None
            for bus in panel._buses:
                bus.pulses_to_miss = 0
            await anyio.sleep(5.95)
            await lcd.flush()  # Which sends nothing new, but ends a slice that is under way.
            check(lcd, panel, last)
            assert [each | {"underline": False} for each in state(panel)[4]] == modes

    asyncio.run(main())

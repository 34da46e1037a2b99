"""On a healthy panel the refresh is invisible, and cheap."""

from itertools import pairwise

import anyio
import pytest

from tests.wiring.rig import FAMILIES, ON_I2C, WIRINGS, each, opened, show_everything, state, text

pytestmark = pytest.mark.asyncio


def film(panel):
    """A list that gathers (time, state of the chip) after each instruction of the last one."""
    chip, frames = panel._controllers[-1], []
    write = chip.write

    def filmed(is_data, byte, now):
        write(is_data, byte, now)
        seen = chip.shows_text, chip.shift, chip.underline, chip.blink, bytes(chip.ddram)
        frames.append((now, seen, chip.two_lines, None if chip.in_cgram else chip.address))

    chip.write = filmed
    return frames


def spans(frames, is_wrong):
    """How long each run of wrong frames lasted. Less than 20 ms of right does not end a run."""
    lengths = [0.0]
    for frame, following in pairwise(frames):
        if is_wrong(frame):
            lengths[-1] += following[0] - frame[0]
        elif following[0] - frame[0] > 0.02:
            lengths.append(0.0)
    return lengths


@each(WIRINGS)
async def test_a_refresh_changes_nothing_that_can_be_seen(spec):
    async with opened(spec) as (lcd, panel):
        await show_everything(lcd)
        await anyio.sleep(0.9)
        right, home = state(panel), panel._controllers[-1].address
        frames, lights = film(panel), set()
        with panel._board.listeners.add(lambda: lights.add(panel.glass.light)):
            await anyio.sleep(11)
        assert len(frames) > 64
        lit = {seen for _, seen, _, _ in frames if seen[0]}
        assert len(lit) == 1, "no Clear or shift"
        # A WS0010 may take Function Set only with its display off.
        assert max(spans(frames, lambda frame: not frame[1][0])) <= 0.006 * ("ws0010" in spec)
        assert max(spans(frames, lambda frame: not frame[2])) < 0.001, "one-line mode"
        # The crystal takes over 100 ms to turn.
        assert max(spans(frames, lambda frame: frame[3] != home)) < 0.03, "the cursor is away"
        rests = [b[0] - a[0] for a, b in pairwise(frames) if a[3] not in (home, None)]
        assert max(rests) < 0.008, "the cursor rests elsewhere"
        assert (state(panel), lights, panel.violations) == (right, {(1, 1, 1)}, [])


@each({name: spec for name, spec in ON_I2C.items() if name in FAMILIES or "40x4" in name})
async def test_it_takes_under_2_percent_of_a_100_khz_bus(spec):
    async with opened(spec if "size" in spec else f"{spec},size=20x4") as (lcd, panel):
        lcd.cursor = (0, 0)
        await lcd.show(*["ÀÁÂÃÈÉÊË"] * 4)
        await anyio.sleep(1)
        before = panel.traffic.seconds
        await anyio.sleep(50)
        assert 0 < (panel.traffic.seconds - before) / 50 < 0.02


async def test_a_resync_straight_after_a_polled_write_waits_for_the_chip():
    async with opened(f"{WIRINGS['gpio-polled']},refresh=0.1") as (lcd, panel):
        with anyio.move_on_after(0.5):
            for number in range(100_000):
                await lcd.show(str(number))
        assert panel.violations == []


async def test_an_answer_to_input_cuts_into_a_long_frame():
    async with opened("pcf8574,size=40x4") as (lcd, panel):
        lcd._lines = ["x" * 40] * 4
        lcd._driver.request()
        await anyio.sleep(0.002)
        lcd._lines[3] = "x" * 39 + "!"
        lcd._driver.request(urgent=True)
        await anyio.sleep(0.01)
        assert panel.rows[3].endswith("!")
        await anyio.sleep(0.1)
        assert panel.rows == lcd._lines


async def test_refresh_0_leaves_the_bus_alone():
    async with opened("pcf8574,refresh=0") as (lcd, panel):
        await lcd.show("Still")
        before = panel.traffic
        panel.cut_power()
        await anyio.sleep(3600)
        assert (panel.traffic, text(panel)) == (before, "")


async def test_the_interval_is_an_option():
    async with opened("pcf8574,refresh=0.5") as (lcd, panel):
        await lcd.show("Soon")
        panel.cut_power()
        await anyio.sleep(0.6)
        assert text(panel) == "Soon"


@pytest.mark.parametrize("milliseconds", range(0, 70, 3))
async def test_an_answer_to_input_waits_for_it_less_than_25_ms(milliseconds):
    async with opened("pcf8574,size=20x4") as (lcd, panel):
        await lcd.show("ÀÁÂÃÈÉÊË", "", "", "0")
        await anyio.sleep_until(lcd._driver.backend._refresh.due + milliseconds / 1000)
        lcd._lines[3] = "1"
        lcd._driver.request(urgent=True)
        await anyio.sleep(0.025)
        assert panel.rows[3].rstrip() == "1"

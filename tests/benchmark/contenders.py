"""The same frames through lcdui, RPLCD and luma.lcd, each as its own documentation uses it."""

import time
from contextlib import asynccontextmanager
from statistics import mean, median
from typing import NamedTuple
from unittest.mock import patch

import anyio

import lcdui
from tests.benchmark.stalls import watching_loop
from tests.benchmark.wire import Wire


@asynccontextmanager
async def with_lcdui(wire):
    with patch("smbus2.SMBus", wire):
        async with lcdui.open_display(f"{wire.spec},refresh=0") as lcd:
            yield lambda rows: lcd.show(*rows)


@asynccontextmanager
async def with_rplcd(wire):
    from RPLCD.i2c import CharLCD

    with patch("RPLCD.i2c.SMBus", wire):
        lcd = CharLCD("PCF8574", 0x27, cols=20, rows=4, charmap="A00", auto_linebreaks=False)
    shown = [None] * 4

    async def show(rows):
        for number, row in enumerate(rows):
            if row != shown[number]:
                lcd.cursor_pos = (number, 0)
                lcd.write_string(row)
        shown[:] = rows

    yield show


@asynccontextmanager
async def with_luma(wire):
    from luma.core.interface.serial import pcf8574
    from luma.lcd.device import hd44780

    # Its wait after Clear suits only a chip at its usual speed, and the emulator is the slowest.
    with patch("luma.core.device.sleep", lambda seconds: time.sleep(seconds + 0.002)):
        lcd = hd44780(pcf8574(bus=wire, address=0x27), width=20, height=4)
    lcd.persist = True  # Or it clears the panel when Python exits.

    async def show(rows):
        lcd.text = "\n".join(rows)

    yield show


CONTENDERS = {"lcdui": with_lcdui, "luma.lcd": with_luma, "RPLCD": with_rplcd}


class FrameCost(NamedTuple):
    bytes: float
    transfers: float
    seconds: float
    stall: float
    right: bool  # Whether the glass showed every frame.


async def frame_costs(contender, clock, frames, repeats):
    wire, costs = Wire(clock), {}
    async with contender(wire) as show:
        for name, frame in frames.items():
            await show(frame(0))
            await show(frame(1))
            samples = []
            for number in range(2, 2 + repeats):
                rows, before = frame(number), wire.panel.traffic
                with watching_loop() as watch:
                    await anyio.sleep(0.002)
                    started = time.perf_counter()
                    await show(rows)
                    seconds = time.perf_counter() - started
                    await anyio.sleep(0)
                after = wire.panel.traffic
                sent = after.bytes - before.bytes, after.transfers - before.transfers
                samples.append((*sent, seconds, watch.longest, wire.panel.rows == rows))
            sizes, transfers, times, stalls, right = zip(*samples, strict=True)
            costs[name] = FrameCost(
                mean(sizes), mean(transfers), median(times), max(stalls), all(right)
            )
    return costs

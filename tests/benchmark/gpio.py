"""GPIO on a modelled Pi 5, beside luma.lcd on lgpio: `python -m tests.benchmark.gpio`."""

import tempfile
import time
from statistics import median

from tests.benchmark.frames import FRAMES
from tests.kernel.model import Computer, build_shim, wakeups

_PANEL = "gpio,size=20x4,rs=25,e=24,d4=23,d5=17,d6=18,d7=22"
_BACKPACK = "pcf8574,size=20x4"
_KNOB = "encoder,a=5,b=6,button=13"
_FULL = FRAMES["all 80 cells"]
# Each draws the frame whose number it reads, and prints how long that took.
_LCDUI = """
import anyio, sys, time, lcdui
from tests.benchmark.frames import FRAMES
async def main():
    async with lcdui.open_display(sys.argv[1]) as lcd:
        for line in sys.stdin:
            rows, started = FRAMES["all 80 cells"](int(line)), time.perf_counter()
            await lcd.show(*rows)
            print(time.perf_counter() - started)
anyio.run(main)
"""
_LUMA = """
import lgpio, sys, time
from functools import partial
from types import SimpleNamespace
from unittest.mock import patch
from luma.core.interface.parallel import bitbang_6800
from luma.lcd.device import hd44780
from tests.benchmark.frames import FRAMES
chip = lgpio.gpiochip_open(15)
gpio = SimpleNamespace(  # The thinnest RPi.GPIO that works on a Pi 5.
    LOW=0, HIGH=1, OUT=0, setwarnings=bool, output=partial(lgpio.gpio_write, chip),
    setup=lambda pin, _: lgpio.gpio_claim_output(chip, pin),
)
with patch("luma.core.device.sleep", lambda seconds: time.sleep(seconds + 0.002)):
    bus = bitbang_6800(gpio, RS=25, E=24, PINS=[23, 17, 18, 22])
    lcd = hd44780(bus, width=20, height=4, gpio=gpio, gpio_LIGHT=19)
for line in sys.stdin:
    rows, started = FRAMES["all 80 cells"](int(line)), time.perf_counter()
    lcd.text = "\\n".join(rows)
    print(time.perf_counter() - started)
"""
_STILL = "import lcdui, lcdui.widgets as w; lcdui.App(w.Menu(w.Toggle('Fan'))).run()"


def full_frame(shim, code, spec, repeats):
    """Its calls to the GPIO device, its seconds, and whether the glass showed every frame."""
    samples = []
    with Computer(shim, "pi5", spec) as board, board.running("-c", code, spec) as program:
        for number in range(2 + repeats):
            before = board.calls
            print(number, file=program.stdin, flush=True)
            seconds = float(program.stdout.readline() or program.stderr.read())
            samples.append((board.calls - before, seconds, board.rows == _FULL(number)))
    calls, seconds, right = zip(*samples[2:], strict=True)
    return median(calls), median(seconds), all(right)


def still_screen(shim, display, seconds):
    """Wake-ups a second, and how many of them may only be the end of an I2C transfer."""
    hardware = {"LCDUI_DISPLAY": display, "LCDUI_INPUT": _KNOB}
    with (
        Computer(shim, "pi5", display) as board,
        board.running("-c", _STILL, **hardware) as program,
    ):
        board.wait_for("Fan", program)
        time.sleep(1)
        before, transfers = wakeups(program), board.panel.traffic.transfers
        time.sleep(seconds)
        transfers = board.panel.traffic.transfers - transfers
        return (wakeups(program) - before) / seconds, transfers / seconds


def figures(scale):
    """A table's heading and rows."""
    rows = [("On a modelled Pi 5", "Figure")]
    contenders = {
        "lcdui": (_LCDUI, f"{_PANEL},refresh=off"),
        "lcdui with `rw=`": (_LCDUI, f"{_PANEL},refresh=off,rw=4,levels_safe"),
        "luma.lcd": (_LUMA, _PANEL),
    }
    with tempfile.TemporaryDirectory() as folder:
        shim = build_shim(folder)
        # They take turns, so that the machine's moods fall on all alike.
        rounds = [
            [full_frame(shim, *contender, repeats=10) for contender in contenders.values()]
            for _ in range(scale)
        ]
        for name, samples in zip(contenders, zip(*rounds, strict=True), strict=True):
            calls, seconds, right = zip(*samples, strict=True)
            figure = f"{median(calls):.0f} calls, {median(seconds) * 1000:.1f} ms"
            remark = "" if all(right) else " (wrong text on the slowest chip)"
            rows.append((f"All 80 cells on 4-bit GPIO: {name}", figure + remark))
        for name, display in (
            ("Wake-ups a second, in all threads, of a still screen with a knob", _BACKPACK),
            ("The same with `refresh=off`", f"{_BACKPACK},refresh=off"),
            ("The same with the panel on GPIO", _PANEL),
        ):
            total, transfers = still_screen(shim, display, scale)
            remark = f", with {transfers:.1f} waits for I2C" if transfers else ""
            rows.append((name, f"{total:.1f}{remark}"))
    return rows


if __name__ == "__main__":
    for row in figures(10):
        print(*row, sep=": ")

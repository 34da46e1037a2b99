"""What a new process takes to reach its first frame: `lcdui demo`, and a plain menu."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path
from select import select
from statistics import median_low

_DEMO = ["demo", "--display", "pcf8574,size=20x4", "--input", "encoder,a=17,b=27,button=22"]


def launches(count):
    """Seconds and bytes for each. Both include the emulator and gpiozero's mock pins."""
    environment = os.environ | {"GPIOZERO_PIN_FACTORY": "mock", "LCDUI_STATE": os.devnull}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    _launch(environment)  # This compiles the bytecode, as installing does.
    return [_launch(environment) for _ in range(count)]


def menu_against_floor(count):
    """The median CPU seconds of a menu and of bare anyio, and how many modules the menu adds."""
    runs = [(to_first_frame(), to_first_frame("--floor")) for _ in range(1 + count)]
    menus, floors = zip(*runs[1:], strict=True)  # The first pair compiles the bytecode.
    (menu, loaded), (floor, anyway) = median_low(menus), median_low(floors)
    return menu, floor, len(loaded - anyway)


def to_first_frame(*arguments):
    """The CPU seconds and the modules of first_frame.py."""
    script = Path(__file__).with_name("first_frame.py")
    unset = ("LCDUI_", "PYTHONDONTWRITEBYTECODE")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(unset)}
    seconds, *modules = subprocess.check_output(
        [sys.executable, "-P", script, *arguments], env=environment, text=True, timeout=30
    ).split()
    return float(seconds), set(modules)


def _launch(environment):
    started = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", __name__], stdout=subprocess.PIPE, env=environment
    ) as process:
        try:
            if not select([process.stdout], [], [], 30)[0] or not process.stdout.readline():
                raise RuntimeError("the demo did not fill its screen")
            seconds = time.perf_counter() - started
            time.sleep(1)
            status = Path(f"/proc/{process.pid}/status").read_text()
        finally:
            process.terminate()
    return seconds, int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024


def _run_demo():
    import smbus2

    from lcdui.apps.cli import main
    from tests.benchmark.wire import Wire

    wire = smbus2.SMBus = Wire()

    def announce():
        if all(row.strip() for row in wire.panel.rows):
            wire.after_transfer = lambda: None
            print(flush=True)

    wire.after_transfer = announce
    main(_DEMO)


if __name__ == "__main__":
    _run_demo()

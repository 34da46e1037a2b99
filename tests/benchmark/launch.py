"""`lcdui demo` in a new process, on the emulated wire: time to its first frame, and its memory."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path
from select import select

_DEMO = ["demo", "--display", "pcf8574,size=20x4", "--input", "encoder,a=17,b=27,button=22"]


def launches(count):
    """Seconds and bytes for each. Both include the emulator and gpiozero's mock pins."""
    environment = os.environ | {"GPIOZERO_PIN_FACTORY": "mock", "LCDUI_STATE": os.devnull}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    _launch(environment)  # This compiles the bytecode, as installing does.
    return [_launch(environment) for _ in range(count)]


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

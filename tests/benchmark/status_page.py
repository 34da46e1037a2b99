"""One page of a clock and three values from /proc, and the commands that draw it on a port."""

import os
import re
import sys
import time
from pathlib import Path

_PAGE = re.compile(r" *(\d\d):(\d\d):(\d\d) *\nLoad +(\d+\.\d\d)\nFree +(\d+)\nUp +(\d+)")

LCD4LINUX = """
Display Panel {{
    Driver 'MatrixOrbital'
    Model 'LK204-25'
    Port '{port}'
    Speed 19200
}}
Widget Time {{
    class 'Text'
    expression strftime('%H:%M:%S', time())
    width 20
    align 'C'
    update 1000
}}
{readings}
Layout Page {{
    Row1.Col1 'Time'
    Row2.Col1 'Load'
    Row3.Col1 'Free'
    Row4.Col1 'Up'
}}
Display 'Panel'
Layout 'Page'
"""
_LCD4LINUX_READING = """Widget {0} {{
    class 'Text'
    prefix '{0}'
    expression {1}
    precision {2}
    width 20
    align 'R'
    update 1000
}}
"""
_LCD4LINUX_READINGS = (
    ("Load", "loadavg(1)", 2),
    ("Free", "meminfo('MemAvailable')", 0),
    ("Up", "uptime()", 0),
)

_CLOCK = """
home.time = { type = "clock", format = "%H:%M:%S" }
"""
MATCHES = (
    _CLOCK
    + r"""
home.load = { type = "reading", file = "/proc/loadavg", match = '^\S+', every = 1 }
home.free = { type = "reading", file = "/proc/meminfo", match = 'Available: +(\d+)', every = 1 }
home.up = { type = "reading", file = "/proc/uptime", match = '^\d+', every = 1 }
"""
)
FEEDS = (
    _CLOCK
    + """
feed.memory = { file = "/proc/meminfo", parse = "pairs", every = 1 }
feed.uptime = { file = "/proc/uptime", every = 1 }
home.load = { type = "reading", show = "{system.load:.2f}" }
home.free = { type = "reading", show = "{memory.MemAvailable:.0f}" }
home.up = { type = "reading", show = "{uptime:.0f}" }
"""
)
PAGES = {"lcdui, with feeds": FEEDS, "lcdui, with a `file` and a `match` on each row": MATCHES}


def lcd4linux(program, port):
    readings = "".join(_LCD4LINUX_READING.format(*each) for each in _LCD4LINUX_READINGS)
    config = port.with_name("lcd4linux.conf")
    config.touch(0o600)  # It refuses a file that others can read.
    config.write_text(LCD4LINUX.format(port=os.readlink(port), readings=readings))
    # Its D-Bus plug-in would join the machine's own buses.
    no_bus = [f"DBUS_{bus}_BUS_ADDRESS=unix:path={port}.none" for bus in ("SESSION", "SYSTEM")]
    return ["env", *no_bus, program, "-F", "-q", "-f", config]


def lcdui(page, port):
    (menu := port.with_name("menu.toml")).write_text(page)
    display = f"matrix-orbital,size=20x4,port={port}"
    state = port.with_name("settings.json")
    return [sys.executable, "-m", "lcdui", "run", menu, "--display", display, "--state", state]


def shows_the_page(rows):
    """Whether the clock and the values are those of the last few seconds."""
    if not (shown := _PAGE.fullmatch("\n".join(rows))):
        return False
    hour, minute, second, load, free, up = map(float, shown.groups())
    now = time.localtime()
    lag = ((now.tm_hour - hour) * 60 + now.tm_min - minute) * 60 + now.tm_sec - second
    available = int(re.search(r"MemAvailable: *(\d+)", Path("/proc/meminfo").read_text())[1])
    return (
        lag % 86_400 <= 2
        and abs(time.clock_gettime(time.CLOCK_BOOTTIME) - up) <= 4
        and abs(os.getloadavg()[0] - load) <= 2
        and 0.5 < free / available < 2
    )

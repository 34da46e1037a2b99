"""An emulated panel at the far end of a pseudo-terminal, and LCDd to drive it."""

import asyncio
import getpass
import os
import re
import socket
import subprocess
import time
import tty
from contextlib import asynccontextmanager, contextmanager, suppress
from pathlib import Path

from lcdui import open_display
from lcdui.testing import Emulator, virtual_clock
from tests.serial.slip import mend_data_prefixes


class Terminal:
    """`link` leads to the terminal, as one in /dev/serial/by-id would."""

    def __init__(self, spec, link):
        self.panel, self.link = Emulator(spec), link
        self.model = self.panel._model
        self.count, self.last_byte = 0, None
        self._ends = ()

    def plug_in(self):
        self._ends = far, near = os.openpty()
        tty.setraw(near)
        os.set_blocking(far, False)
        self.link.symlink_to(os.ttyname(near))
        self.model.power_on()
        self.model.ready_at = 0.0
        self.model.answer = lambda data: os.write(far, data)
        asyncio.get_running_loop().add_reader(far, self._read)

    def unplug(self):
        if self._ends:
            asyncio.get_running_loop().remove_reader(self._ends[0])
            self.link.unlink()
        for end in self._ends:
            os.close(end)
        self._ends = ()

    def _read(self):
        for byte in os.read(self._ends[0], 4096):
            self.model.bench.time += 1  # A terminal has no timing, so the panel is never rushed.
            self.model.receive(byte)
            self.count, self.last_byte = self.count + 1, byte

    async def shows(self, rows):
        rows = [row.ljust(self.model.columns) for row in rows]
        await until(lambda: self.panel.rows[: len(rows)] == rows, lambda: self.panel.rows)


@contextmanager
def terminal(spec, folder):
    made = Terminal(spec, Path(folder) / "panel")
    made.plug_in()
    try:
        yield made
    finally:
        made.unplug()


@asynccontextmanager
async def opened(panel):
    with virtual_clock():
        async with open_display(panel) as display:
            yield display
    assert panel.violations == []


async def until(condition, instead=str, seconds=20):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, instead()
        await asyncio.sleep(0.005)


class LCDdClient:
    def __init__(self, connection, far_end):
        self._connection, self._far_end = connection, far_end
        self._heard = b""

    def say(self, *lines):
        self._connection.sendall("".join(f"{line}\n" for line in lines).encode())

    async def show(self, rows):
        """Returns once they are on the glass."""
        self.say(*(f'widget_set s {n} 1 {n + 1} "{row}"' for n, row in enumerate(rows)))
        await self._far_end.shows(rows)

    def reported(self):
        """The keys that LCDd has reported so far."""
        with suppress(BlockingIOError):
            self._heard += self._connection.recv(65536, socket.MSG_DONTWAIT)
        return re.findall(r"^key (\w+)\n", self._heard.decode(), re.M)


@asynccontextmanager
async def lcdd(program, section, far_end):
    """Gives a client whose screen, `s`, has a string widget for each row."""
    if far_end.panel.spec.kind == "picanlcd":
        mend_data_prefixes(far_end.model)
    drivers = next(Path(program).parent.parent.glob("lib/*/lcdproc"))
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    config = far_end.link.with_name("LCDd.conf")
    heading, _, options = section.partition("\n")
    config.write_text(
        f"[server]\nDriverPath={drivers}/\nDriver={heading.strip('[]')}\nBind=127.0.0.1\n"
        f"Port={port}\nUser={getpass.getuser()}\nForeground=yes\nReportToSyslog=no\n"
        f'ServerScreen=blank\nHeartbeat=off\nHello=" "\n'
        f"{heading}\nDevice={far_end.link}\n{options}\n"
    )
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with subprocess.Popen([program, "-c", config], **quiet) as process, socket.socket() as client:
        try:
            await until(lambda: process.poll() or not client.connect_ex(("127.0.0.1", port)))
            assert process.poll() is None, "LCDd did not start"
            made = LCDdClient(client, far_end)
            made.say("hello", "screen_add s", "screen_set s -priority foreground")
            made.say(*(f"widget_add s {row} string" for row in range(far_end.model.rows)))
            yield made
        finally:
            process.kill()

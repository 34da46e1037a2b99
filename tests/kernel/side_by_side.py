"""Take a server through one story, from its greeting to its farewell, and note what is seen."""

import asyncio
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from itertools import groupby
from typing import NamedTuple

from tests.kernel.model import ROOT, Computer
from tests.serial.rig import terminal, until
from tests.serial.slip import mend_data_prefixes

GREETING, FAREWELL = ["  Welcome to", " the shed"], ["", "   Off now"]
SERVER = """Bind=127.0.0.1
Foreground=yes
ReportToSyslog=no
Heartbeat=off
ServerScreen=blank
WaitTime=600
Hello="  Welcome to"
Hello=" the shed"
GoodBye=""
GoodBye="   Off now"
"""
_POLLED = ("ezio", "mcp23017")  # A key of these must be held until it is seen.
_FRAME = 0.15
_LONG = 0.8  # Longer than any poll, and than a long press.


class Case(NamedTuple):
    section: str  # The driver, and then its lines, with spaces between.
    model: str  # The spec of the panel that is there.
    keys: str = ""  # Each of the panel's keys, as KEY:NAME. With no name, it must do nothing.
    light: tuple = (1, 1)  # How bright it is, and when a client has asked for darkness.
    next_key: str = ""  # The key that leads to the next screen.
    server: str = ""  # Further lines for [server].


class Sight(NamedTuple):
    rows: list
    light: float
    leds: int | None
    cursor: object


class Story(ExitStack):
    def __init__(self, case, shim, folder):
        super().__init__()
        self.case, self.folder, self.seen = case, folder, {}
        self._heard, self._environment, self._far_end = "", {}, None
        folder.mkdir(parents=True)
        if case.model.startswith(("pcf8574", "mcp23017")):
            computer = self.enter_context(Computer(shim, "pi4", case.model))
            (computer.root / "dev/i2c-1").rename(
                computer.root / f"dev/i2c-{computer.panel.spec.bus}"
            )
            self.panel, self._environment = computer.panel, computer.environment
        else:
            self._far_end = self.enter_context(terminal(case.model, folder))
            self.panel = self._far_end.panel

    async def with_lcdd(self, program, file):
        if self.panel.spec.kind == "picanlcd":
            mend_data_prefixes(self.panel._model)
        for chip in self.panel._chips.values():
            _forgive_haste(chip.port, self.panel._bench)
        return await self._tell(program, "-c", file, "-p")

    async def with_lcdui(self, file):
        return await self._tell(sys.executable, "-m", "lcdui", "serve", file, "--port")

    async def _tell(self, *command):
        with socket.create_server(("127.0.0.1", 0)) as spare:
            port = spare.getsockname()[1]
        self.log, (lit, dark) = self.folder / "log", self.case.light
        with self, self.log.open("w") as log, socket.socket() as self._client:
            server = self.enter_context(
                subprocess.Popen(
                    [*command, str(port)],
                    cwd=self.folder,
                    env={**os.environ, **self._environment, "PYTHONPATH": str(ROOT)},
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                )
            )
            self.callback(server.kill)
            await self._look("greeting", GREETING, lit)
            await until(lambda: not self._client.connect_ex(("127.0.0.1", port)))
            await self._look("a client has come", [], lit)
            await self._show_screens()
            await self._press_keys()
            self._say("backlight off", "output 0x21", "widget_set a top 1 1 Dark")
            await self._look("darkness", ["Dark", *self._filling], dark)
            await self._go_to_next_screen()
            await self._stop(server)
            await asyncio.sleep(_FRAME)  # For its last bytes.
            self._note("farewell")
        return self.seen

    async def _stop(self, server):
        """LCDd says goodbye from its signal handler, even halfway through polling an EZIO."""
        while True:
            server.send_signal(signal.SIGSTOP)
            await asyncio.sleep(0.05)
            if not self._far_end or self._far_end.last_byte != 0xFE:
                break
            server.send_signal(signal.SIGCONT)
            await asyncio.sleep(0.02)
        server.terminate()
        server.send_signal(signal.SIGCONT)
        await until(lambda: server.poll() is not None)

    async def _show_screens(self):
        self._say("hello")
        await until(lambda: "cellhgt" in self._listen())
        self.seen["size"] = columns, rows = [
            *map(int, re.findall(r" (?:wid|hgt) (\d+)", self._heard))
        ]
        self._filling = [f"{row}".ljust(columns - 1, ".") + "!" for row in range(2, rows + 1)]
        self._say("screen_add a", "widget_add a top string", "widget_set a top 1 1 Lit")
        for row, text in enumerate(self._filling, 2):
            self._say(f"widget_add a {row} string", f"widget_set a {row} 1 {row} {text}")
        await self._look("a screen", ["Lit", *self._filling], self.case.light[0])

    async def _press_keys(self):
        keys = dict(pair.split(":") for pair in self.case.keys.split())
        names = " ".join({"Up", "Down", "Left", "Right", "Enter", "Escape", "A", *keys.values()})
        await self._ask(f"client_add_key {names}")
        for key, name in keys.items():
            await self._press(key, f"key {name}\n" if name else None)
        await self._ask(f"client_del_key {names}")
        self.seen["refusals"] = re.findall(r"huh.*", self._heard)
        # A key that a busy computer held for too long has repeated.
        self.seen["keys"] = [key for key, _ in groupby(re.findall(r"(?m)^key (\S+)$", self._heard))]

    async def _go_to_next_screen(self):
        if self.case.next_key:
            self._say("screen_add b", "widget_set a top 1 1 Next")
            await self._look("two screens", ["Next", *self._filling], self.case.light[1])
            assert "listen b" not in self._heard
            await self._press(self.case.next_key, "listen b\n")
            await self._look("the next screen", [], self.case.light[1])

    async def _press(self, key, awaited):
        key, is_held = key.removesuffix("-held"), key.endswith("-held")
        self._finger(key, True)
        if is_held or not awaited:
            await asyncio.sleep(_LONG)
        if self.panel.spec.kind not in _POLLED:
            self._finger(key, False)
        await until(lambda: (awaited or "") in self._listen(), lambda: (self.folder, self._heard))
        if self.panel.spec.kind in _POLLED:
            self._finger(key, False)

    def _finger(self, key, down):
        if self.panel._model:
            self.panel._model.key(key, down)
        else:
            self.panel._chips[0x20].held = {key} if down else set()

    def _say(self, *lines):
        self._client.sendall("".join(f"{line}\n" for line in lines).encode())

    async def _ask(self, line):
        count = self._listen().count("noop complete")
        self._say(line, "noop")
        await until(lambda: self._listen().count("noop complete") > count)

    def _listen(self):
        with suppress(BlockingIOError):
            self._heard += self._client.recv(65536, socket.MSG_DONTWAIT).decode()
        return self._heard

    async def _look(self, moment, rows, light):
        def is_so():
            return ("\n".join(self._rows).rstrip(), self._light) == ("\n".join(rows), light)

        await until(is_so, lambda: (self.log, moment, self.panel.rows, self._light))
        await asyncio.sleep(_FRAME)  # In case it changes again.
        self._note(moment)

    @property
    def _rows(self):
        return [row.rstrip() for row in self.panel.rows]

    @property
    def _light(self):
        return round(self.panel.backlight, 3)

    def _note(self, moment):
        glass = self.panel.glass
        self.seen[moment] = Sight(self._rows, self._light, glass.leds, glass.cursor)


def _forgive_haste(port, bench):
    """LCDd waits less than the slowest chip needs, and moves a plate's RS as it raises E."""
    drive, e = port.drive, 1 << port._layout.e

    def at_leisure(levels, now):
        for step in levels & ~e | port.levels & e, levels:
            bench.time += 0.005
            drive(step, bench.time)

    port.drive = at_leisure

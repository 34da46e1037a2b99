"""A server on an emulated panel, and clients that reach it over loopback."""

import asyncio
import time
from contextlib import AsyncExitStack, asynccontextmanager

from lcdui.apps.lcdproc import make_app
from lcdui.testing import Pilot

END = "test_func_func:  1 -> END"


class Peer:
    def __init__(self, pilot, reader, writer):
        self.pilot, self.reader, self.writer = pilot, reader, writer
        self._events = []

    async def line(self):
        """The next line, or "" once the server has hung up."""
        reading = asyncio.ensure_future(self.reader.readline())
        await until(self.pilot, reading.done)
        return reading.result().decode("latin-1").removesuffix("\n")

    async def ask(self, *lines):
        """Send commands, and return their replies once the glass has caught up."""
        for line in [*lines, "test_func END"]:
            self.writer.write((line if isinstance(line, bytes) else line.encode()) + b"\n")
        replies = []
        while (reply := await self.line()) != END:
            assert reply, f"the server hung up after {replies}"
            is_event = reply.startswith(("listen ", "ignore ", "key ", "menuevent "))
            (self._events if is_event else replies).append(reply)
        await self.pilot.settle()
        return replies[:-1]

    async def do(self, *lines):
        assert set(await self.ask(*lines)) == {"success"}

    async def events(self):
        """Those since the last call."""
        await self.ask()
        events, self._events = self._events, []
        return events

    async def screen(self, id, options="", text=None):
        await self.do(
            f"screen_add {id}",
            f"screen_set {id} -name {id} {options}",
            *widget("string", f"1 1 {{{text or id}}}", screen=id, id="w"),
        )

    async def hang_up(self):
        self.writer.transport.abort()
        await asyncio.sleep(0)


def widget(kind, values, *, screen="s", id=None, frame=None):
    id = id or f"{kind}{values.encode().hex()}"
    inside = f" -in {frame}" if frame else ""
    return f"widget_add {screen} {id} {kind}{inside}", f"widget_set {screen} {id} {values}"


async def until(pilot, condition, *, step=0.0):
    """Wait in real time, which sockets and programs need. Each look passes `step` virtual s."""
    deadline = time.monotonic() + 20
    for _ in range(5):
        await asyncio.sleep(0)
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting; the glass shows\n{pilot.text}"
        time.sleep(0.001)
        await pilot.wait(step or 0.0005)


@asynccontextmanager
async def serving(size="20x4", *, app=None, server=None, display=None):
    """Gives a pilot that can also `connect`."""
    app = app or make_app(port=0)
    server = server or app.root
    async with Pilot(app, display or f"pcf8574,size={size}") as pilot, AsyncExitStack() as stack:
        await until(pilot, lambda: server.port)

        async def connect(name="test", *, hello=True):
            peer = Peer(pilot, *await asyncio.open_connection("127.0.0.1", server.port))
            stack.push_async_callback(peer.hang_up)
            if hello:
                peer.greeting, _ = await peer.ask("hello", f"client_set -name {name}")
            return peer

        pilot.connect, pilot.port = connect, server.port
        yield pilot

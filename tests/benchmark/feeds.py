"""A menu file's feeds, against a real HTTP server and the real Mosquitto on loopback."""

import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from tempfile import TemporaryDirectory

import anyio
import anyio.to_thread

from lcdui.apps.kiosk import load_menu
from tests.benchmark.appliance import latencies, running
from tests.benchmark.wire import Wire
from tests.remote.mqtt.rig import Mosquitto, until

EVERY = 0.5


class _Counting(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(time.monotonic())
        self.send_response(200)
        self.end_headers()
        self.wfile.write(b'{"count": %d}' % len(self.server.requests))

    def log_message(self, *details):
        pass


@contextmanager
def counting_server():
    with HTTPServer(("127.0.0.1", 0), _Counting) as server:
        server.requests = []
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def app_of(text, folder):
    (path := Path(folder) / "menu.toml").write_text(f'state = "settings.json"\n{text}')
    return load_menu(path)


async def requests_an_interval(rows, intervals):
    """While rows that share a feed are shown, on as many pages as they need; and in the dark."""
    wire, seconds = Wire(), intervals * EVERY

    async def counted():
        await anyio.sleep((server.requests[-1] + EVERY / 2 - time.monotonic()) % EVERY)
        before = len(server.requests)
        await anyio.sleep(seconds)
        return (len(server.requests) - before) / intervals

    with counting_server() as server, TemporaryDirectory() as folder:
        lines = [
            f"sleep_after = {seconds + 2}",
            f'feed.x = {{ url = "http://127.0.0.1:{server.server_port}/", every = {EVERY} }}',
            *(f'home.row{n} = {{ type = "reading", show = "{{x.count}}" }}' for n in range(rows)),
        ]
        async with running(app_of("\n".join(lines), folder), wire, ",refresh=0"):
            await until(lambda: server.requests)
            lit = await counted()
            count = f" {len(server.requests)}"
            assert all(row.endswith(count) for row in wire.panel.rows[:rows]), wire.panel.rows
            await until(lambda: not wire.panel.backlight)
            return lit, await counted()


async def message_to_glass(mosquitto, count):
    """From a client's publishing, through the broker, to the chip's latching the new digit."""
    wire = Wire()
    with TemporaryDirectory() as folder:
        broker = Mosquitto(mosquitto, Path(folder))
        page = f"""
            feed.x = {{ topic = "garden/sensor", broker = "mqtt://127.0.0.1:{broker.port}" }}
            home.garden = {{ type = "reading", show = "{{x.celsius}}" }}
        """
        try:
            house = await broker.start().house()
            house.send("garden/sensor", '{"celsius": 9}', retain=True)
            async with running(app_of(page, folder), wire, ",refresh=0"):
                await until(lambda: wire.panel.rows[0].endswith("9"))
                return await anyio.to_thread.run_sync(
                    latencies,
                    wire,
                    lambda number: house.send("garden/sensor", f'{{"celsius": {number % 10}}}'),
                    lambda ddram, number: ddram[19] == ord(str(number % 10)),
                    count,
                )
        finally:
            broker.stop()

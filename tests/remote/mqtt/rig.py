"""A real Mosquitto on loopback, a client that watches it, and an app on the real clock."""

import getpass
import json
import socket
import subprocess
import time
from contextlib import asynccontextmanager

import anyio
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from lcdui import App, launch_options
from lcdui._concurrency import background_tasks
from lcdui.testing import Emulator


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


class Mosquitto:
    """It has an open port, and may be given a `guarded` one with other terms."""

    def __init__(self, program, folder):
        self.port, self.guarded_port = free_port(), free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}?id=shed"
        self.log = folder / "mosquitto.log"
        self._program, self._config = program, folder / "mosquitto.conf"
        self.process, self._houses = None, []

    def start(self, guarded=None):
        lines = [f"user {getpass.getuser()}", "per_listener_settings true", "set_tcp_nodelay true"]
        if guarded:
            lines += [f"listener {self.guarded_port} 127.0.0.1", *guarded]
        lines += [f"listener {self.port} 127.0.0.1", "allow_anonymous true", ""]
        self._config.write_text("\n".join(lines))
        with self.log.open("a") as log:
            self.process = subprocess.Popen([self._program, "-c", self._config], stderr=log)
        while True:
            assert self.process.poll() is None, self.log.read_text()
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return self
            time.sleep(0.005)

    def stop(self):
        """It keeps nothing."""
        if self.process:
            self.process.kill()
            self.process.wait()
        while self._houses:
            self._houses.pop().leave()

    async def house(self):
        """A new client, once it has all that is retained."""
        self._houses.append(house := House(self.port))
        await house.catch_up()
        return house


class House:
    """It hears everything. `held` has each topic's last payload, unless that was empty."""

    def __init__(self, port):
        self.heard, self.held = [], {}
        self._client = Client(CallbackAPIVersion.VERSION2)
        self._client.on_message = self._hear
        self._client.connect("127.0.0.1", port)
        self._client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._client.subscribe("#")
        self._client.loop_start()

    def _hear(self, client, _, message):
        topic, text = message.topic, message.payload[:100_000].decode(errors="replace")
        self.held = {each: held for each, held in (self.held | {topic: text}).items() if held}
        self.heard.append((topic, text))

    def leave(self):
        self._client.disconnect()

    def send(self, topic, payload, retain=False):
        self._client.publish(topic, payload, retain=retain)

    def set(self, key, payload, retain=False):
        self.send(f"lcdui/shed/{key}/set", payload, retain)

    def state(self, key):
        return self.held.get(f"lcdui/shed/{key}/state")

    def said(self, leaf):
        return [text for topic, text in self.heard if topic == f"lcdui/shed/{leaf}"]

    @property
    def configs(self):
        """By platform and object id."""
        found = {topic: text for topic, text in self.held.items() if topic.endswith("/config")}
        return {"/".join(topic.split("/")[-4::2]): json.loads(found[topic]) for topic in found}

    async def sees(self, availability):
        await until(lambda: self.held.get("lcdui/shed/availability") == availability)

    async def catch_up(self):
        self.send("mark", mark := str(time.monotonic()))
        await until(lambda: ("mark", mark) in self.heard)

    async def is_answered(self):
        """Wait until the app has dealt with all that was sent before."""
        self.set(mark := f"mark{time.monotonic_ns()}", "1")
        await until(lambda: any(mark in text for text in self.said("error")))


async def until(condition):
    with anyio.fail_after(15):
        while not condition():
            await anyio.sleep(0.005)


@asynccontextmanager
async def running(menu, url, **options):
    """An app and its panel."""
    app, panel = App(menu, name="test", **options), Emulator("pcf8574,size=16x2")
    with launch_options(display=panel, inputs=[], mqtt=url):
        async with background_tasks() as tasks:
            tasks.start_soon(app.serve)
            await until(lambda: "".join(panel.rows).strip())
            yield app, panel
            app.exit()
            await until(lambda: app._runtime is None)

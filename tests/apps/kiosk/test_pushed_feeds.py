"""Streams, and topics on the real Mosquitto. These run on the real clock."""

import json
import os
from contextlib import asynccontextmanager
from pathlib import Path

import anyio
import pytest

from lcdui import Press, Turn, launch_options
from lcdui._concurrency import background_tasks
from lcdui.apps.kiosk import load_menu
from lcdui.testing import Emulator
from tests.remote.mqtt.rig import until

pytestmark = pytest.mark.asyncio

ROW = '\n[home.a]\ntype = "reading"\nshow = "{f.t}"\nunknown = "gone"\n'


class Panel:
    def __init__(self, app):
        self.app, self.glass = app, Emulator("pcf8574,size=20x4")

    async def shows(self, *words):
        """All of them, whatever the spaces between."""

        def has_all():
            text = " ".join(" ".join(self.glass.rows).split())
            return all(each in text for each in words)

        try:
            await until(has_all)
        except TimeoutError:
            pytest.fail("\n".join(self.glass.rows))


@asynccontextmanager
async def running(path):
    panel = Panel(load_menu(path))
    with launch_options(display=panel.glass, inputs=[]):
        async with background_tasks() as tasks:
            tasks.start_soon(panel.app.serve)
            yield panel
            panel.app.exit()
            await until(lambda: panel.app._runtime is None)


@pytest.fixture(autouse=True)
def short_pauses(monkeypatch):
    monkeypatch.setattr("lcdui._values.fetcher._FIRST_PAUSE", 0.02)


async def test_a_stream_gives_each_line_and_is_started_again(write, tmp_path, caplog):
    os.mkfifo(pipe := tmp_path / "pipe")
    script = "echo $$ > pid; cat pipe; echo unplugged >&2; exit 3"
    async with running(write(f'[feed.f]\nstream = ["sh", "-c", "{script}"]{ROW}')) as panel:
        await panel.shows("A gone")
        for first in (1, 3):
            with await anyio.to_thread.run_sync(pipe.open, "wb", 0) as lines:
                lines.write(b'{"t": 0}\n\n{"t": %d}\n{"t":' % first)
                await panel.shows(f"A {first}")
                lines.write(b" oops\n")
                await panel.shows("A gone")
                lines.write(b'{"t": 2}\r\n')
                await panel.shows("A 2")
            await panel.shows("A gone")
        assert sum("unplugged" in each for each in caplog.messages) == 1
        await anyio.sleep(0.2)
    assert not Path(f"/proc/{(tmp_path / 'pid').read_text().strip()}").exists()


@pytest.mark.parametrize(
    ("how", "lines"),
    [('parse = "pairs"', r"t: 1\nt: 7\nu: 2\n"), (r"match = 'at (?P<t>\d)'", r"at 7\nother\n")],
)
async def test_a_streams_other_lines_leave_a_field_alone(write, how, lines):
    stream = f"""stream = ["sh", "-c", 'printf "{lines}"; exec sleep 60']"""
    async with running(write(f"[feed.f]\n{stream}\n{how}{ROW}")) as panel:
        await panel.shows("A 7")
        await anyio.sleep(0.1)
        await panel.shows("A 7")


async def test_a_key_that_is_no_longer_printed_goes_stale(write):
    stream = 'stream = ["sh", "-c", "echo t=1; while sleep 0.05; do echo u=2; done"]'
    feed = f'[feed.f]\n{stream}\nparse = "pairs"\nstale_after = 0.4'
    async with running(write(feed + ROW)) as panel:
        await panel.shows("A 1")
        await panel.shows("A gone")


async def test_the_knob_works_under_a_flood(write):
    menu = f"""[feed.f]\nstream = ["yes", '{{"t": 1}}']{ROW}[menu.fan]\ntype = "toggle" """
    async with running(write(menu)) as panel:
        await panel.shows("A 1")
        panel.app.post(Press())
        await panel.shows("Fan off")


async def test_a_topic_is_heard_in_the_dark_and_goes_stale(write, broker):
    house = await broker.house()
    house.send("t", '{"t": 1}', retain=True)
    feed = f'[feed.f]\ntopic = "t"\nbroker = "{broker.url}"\nstale_after = 1'
    async with running(write(feed + ROW)) as panel:
        await panel.shows("A 1")
        house.send("t", "x" * (2**20 + 1))
        await panel.shows("A gone")
        panel.app.sleep()
        await until(lambda: not any(panel.glass.glass.light))
        house.send("t", '{"t": 2}')
        await house.catch_up()
        panel.app.wake()
        await panel.shows("A 2")
        await panel.shows("A gone")
    assert not [topic for topic, _ in house.heard if topic.startswith(("lcdui", "homeassistant"))]


@pytest.mark.parametrize(
    ("room", "topic"), [("hall", "lamp/hall/set"), ("a/b", None), ("#", None), ("", None)]
)
async def test_a_value_cannot_add_a_level(write, broker, room, topic):
    house = await broker.house()
    menu = f"""
        mqtt = "{broker.url}"
        [menu.go]
        run = {{ publish = "lamp/{{room}}/set", payload = "{{room}}" }}
        [menu.room]
        type = "text"
        default = "{room}"
    """
    async with running(write(menu)) as panel:
        await panel.shows("Go")
        panel.app.post(Press())
        await panel.shows("Done" if topic else "Go: a value in a topic")
    await house.catch_up()
    assert [each for each in house.heard if "lamp" in each[0]] == [(topic, room)] * bool(topic)


async def test_what_the_broker_refuses_is_not_done(write, broker):
    broker.stop()
    broker.start(["allow_anonymous true", f"acl_file {write('topic read #', 'acl')}"])
    url = f"mqtt://127.0.0.1:{broker.guarded_port}"
    async with running(write(f'broker = "{url}"\n[menu.go]\nrun = {{ publish = "a" }}')) as panel:
        await panel.shows("Go")
        panel.app.post(Press())
        await panel.shows("the broker refused: Not authorized")


async def test_the_status_example_outlives_its_server_and_its_broker(
    broker, machine, tmp_path, pytestconfig
):
    text = (pytestconfig.rootpath / "examples/status/menu.toml").read_text("utf-8")
    for old, new in {"7125": machine.port, "1883": broker.port, "every = 2": "every = 0.1"}.items():
        assert old in text
        text = text.replace(old, str(new))
    (path := tmp_path / "menu.toml").write_text(text, "utf-8")
    tool = {"actual": 214.6, "target": 215, "most": 260}
    machine.state = {"state": "printing", "progress": 50, "seconds_left": 754, "tool": tool}
    house = await broker.house()
    house.send("garden/sensor", '{"celsius": 7.25}', retain=True)
    async with running(path) as panel:
        await panel.shows("Nozzle 215/215°C", "Job [███████", "Left 12:34", "Garden 7.2°C")
        machine.stop()
        await panel.shows("Nozzle off Garden 7.2°C")
        broker.stop()
        await panel.shows("Nozzle off Garden --")
        machine.start()
        await panel.shows("Nozzle 215/215°C", "Garden --")
        house = await broker.start().house()
        house.send("workshop/lamp", '{"on": false}', retain=True)
        house.send("garden/sensor", '{"celsius": -1}', retain=True)
        await panel.shows("Frost: -1°C")
        panel.app.post(Press())
        await panel.shows("Garden -1.0°C")

        panel.app.post(Press())
        await panel.shows("(Nozzle) 215°C", "Pause", "Lamp off")
        for event in (Turn(1), Press(), Turn(1)):
            panel.app.post(event)
        await until(lambda: machine.posted == [("/job", b'{"command": "pause"}')])
        panel.app.post(Press())
        await until(lambda: "workshop/lamp/set" in house.held)
        assert json.loads(house.held["workshop/lamp/set"]) == {"on": True}

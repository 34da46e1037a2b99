from textwrap import dedent

import pytest

from lcdui.apps.kiosk import check_menu, load_menu
from lcdui.testing import Pilot
from tests.apps.kiosk.machine import Machine
from tests.remote.mqtt.rig import Mosquitto


@pytest.fixture
def write(tmp_path):
    def write(content, name="menu.toml"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else dedent(content).encode())
        return path

    return write


@pytest.fixture
def check(write):
    """A file's mistakes and warnings, without its name."""

    def check(content):
        path = write(content)
        return [[line.removeprefix(f"{path}: ") for line in lines] for lines in check_menu(path)]

    return check


@pytest.fixture
def kiosk(write):
    def kiosk(content, display="pcf8574,size=20x4", **options):
        return Pilot(load_menu(write(content)), display, **options)

    return kiosk


@pytest.fixture
def machines():
    started = []

    def start(state=None, tls=None):
        started.append(Machine(state, tls).start())
        return started[-1]

    yield start
    for each in started:
        each.stop()


@pytest.fixture
def machine(machines):
    return machines({})


@pytest.fixture
def served(kiosk, machine):
    """A kiosk whose feed `m` is the machine's state. URL in the text stands for its address."""

    def served(content, state, *args, feed="", **options):
        machine.state = state
        table = f'\n[feed.m]\nurl = "URL/"\nevery = 1\n{feed}'
        return kiosk((dedent(content) + table).replace("URL", machine.url), *args, **options)

    return served


@pytest.fixture
def broker(require_tool, tmp_path, monkeypatch):
    monkeypatch.setattr("lcdui._values.fetcher._FIRST_PAUSE", 0.02)
    monkeypatch.setattr("lcdui._values.fetcher._LONGEST_PAUSE", 0.1)
    broker = Mosquitto(require_tool("mosquitto", "/usr/sbin/mosquitto"), tmp_path)
    yield broker.start()
    broker.stop()

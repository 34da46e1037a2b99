"""Brokers that are absent, stalled, old or guarded, and units that die or have twins."""

import asyncio
import gc
import signal
import socket
import subprocess
import sys
import threading
from contextlib import suppress

import anyio
import pytest

from lcdui import App, LcduiError, Press
from lcdui.testing import Pilot
from lcdui.widgets import Action, Menu, Reading, Toggle
from tests.remote.mqtt.rig import running, until

pytestmark = pytest.mark.asyncio

PROGRAM = """
import sys
from lcdui import App, launch_options
from lcdui.testing import Emulator
from lcdui.widgets import Menu, Toggle
with launch_options(display=Emulator(), inputs=[], mqtt=sys.argv[1]):
    App(Menu(Toggle("Fan", key="fan"))).run()
"""


def menu(*more):
    return Menu(Toggle("Fan", key="fan"), *more)


async def the_knob_works(app, panel):
    app.post(Press())
    await until(lambda: " on" in panel.rows[0])


async def test_it_works_without_a_broker_and_sends_all_to_each_that_starts(idle_broker, caplog):
    async with running(menu(), idle_broker.url) as (app, panel):
        await the_knob_works(app, panel)
        for outage in (1, 2):
            await anyio.sleep(0.2)  # Several tries.
            house = await idle_broker.start().house()
            await house.sees("online")
            assert (house.state("fan"), len(house.configs)) == ("ON", 3)
            await house.is_answered()
            await until(lambda outage=outage: caplog.text.count("connected to the MQTT") == outage)
            assert caplog.text.count("cannot use the MQTT broker") == outage
            idle_broker.stop()


async def test_a_pilot_can_serve_it(broker):
    house = await broker.house()
    async with Pilot(App(menu(), mqtt=broker.url), remotes=True) as pilot:
        while not house.said("availability"):
            await pilot.wait(0.1)
        house.set("fan", "ON")
        await pilot.wait_for(" on", real_time=True)


async def test_a_killed_unit_goes_offline(broker):
    house = await broker.house()
    with subprocess.Popen([sys.executable, "-c", PROGRAM, broker.url]) as unit:
        try:
            await house.sees("online")
        finally:
            unit.kill()
    await house.sees("offline")
    assert (await broker.house()).held["lcdui/shed/availability"] == "offline"


async def test_a_twin_neither_knocks_it_off_nor_takes_it_offline(broker):
    """To the broker, a twin's death is just like the late end of a link from before a power cut."""
    house = await broker.house()
    async with running(menu(), broker.url):
        with subprocess.Popen([sys.executable, "-c", PROGRAM, broker.url]) as twin:
            try:
                await until(lambda: house.said("availability") == ["online"] * 2)
            finally:
                twin.kill()
        await until(lambda: house.said("availability")[2:] == ["offline", "online"])
        assert broker.log.read_text().count(" as lcdui") == 2


def stall(broker, house):
    """Stop the broker, and give the app's socket a small buffer, which soon fills."""
    (ours,) = (each for each in sockets_to(broker.port) if each != house._client.socket())
    ours.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1024)
    broker.process.send_signal(signal.SIGSTOP)


async def test_a_stalled_broker_holds_up_nothing_and_gets_only_the_latest(broker, monkeypatch):
    monkeypatch.setattr("lcdui._remote.mqtt.session._BREATH", 0)  # It would merge them too.
    house, readings = await broker.house(), [Reading("R", "", key=f"r{n}") for n in range(20)]
    async with running(menu(*readings), broker.url) as (app, panel):
        await house.sees("online")
        stall(broker, house)
        for count in range(150):
            for reading in readings:
                reading.text = f"{count:>250}"
            for _ in range(50):
                await anyio.lowlevel.checkpoint()
        await the_knob_works(app, panel)
        broker.process.send_signal(signal.SIGCONT)
        await until(lambda: house.state("r19") == readings[19].text)
        assert len(house.said("r19/state")) < 50
        broker.process.send_signal(signal.SIGSTOP)
    broker.process.send_signal(signal.SIGCONT)
    await house.sees("offline")


async def test_a_failure_during_a_stall_does_not_end_the_states(broker):
    async def fill():
        await is_stalled.wait()
        raise OSError("No water")

    is_stalled, house = anyio.Event(), await broker.house()
    action = Action("Fill", fill, key="fill")
    readings = [Reading("R", "", key=f"r{n}") for n in range(100)]
    async with running(menu(action, *readings), broker.url):
        await house.sees("online")
        house.set("fill", "PRESS")
        await until(lambda: action.running)
        stall(broker, house)
        for count in range(15):
            for reading in readings:
                reading.text = f"{count:>250}"
            await anyio.sleep(0.03)
        is_stalled.set()
        await anyio.sleep(0.05)
        broker.process.send_signal(signal.SIGCONT)
        await until(lambda: house.said("error") and house.state("r99") == readings[99].text)


def sockets_to(port):
    for each in gc.get_objects():
        with suppress(OSError):
            if type(each) is socket.socket and each.getpeername() == ("127.0.0.1", port):
                yield each


async def test_a_silent_broker_is_given_up_and_tried_again(broker, monkeypatch, caplog):
    monkeypatch.setattr("lcdui._remote.mqtt.connection.KEEPALIVE", 1)
    house = await broker.house()
    async with running(menu(), broker.url):
        await house.sees("online")
        broker.process.send_signal(signal.SIGSTOP)
        await until(lambda: "connection was lost" in caplog.text)
        broker.process.send_signal(signal.SIGCONT)
        await until(lambda: house.said("availability").count("online") > 1)


async def test_a_hung_lookup_holds_up_neither_the_panel_nor_the_exit(monkeypatch):
    asked, answer = [], threading.Event()

    def look_up(*_):
        asked.append(threading.current_thread())
        answer.wait()
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    try:
        async with running(menu(), "mqtt://localhost?id=shed") as (app, panel):
            await until(lambda: asked)
            await the_knob_works(app, panel)
        assert asked[0].daemon
    finally:
        answer.set()


async def test_a_broker_that_lacks_mqtt_5_is_spoken_to_in_3(broker, caplog):
    async def pass_on(reader, writer):
        with suppress(OSError):
            while data := await reader.read(4096):
                writer.write(data)
        writer.close()

    async def old_broker(reader, writer):
        if b"MQTT\5" in (hello := await reader.read(4096)):
            writer.write(b"\x20\2\0\1")
            writer.close()
            return
        answers, real = await asyncio.open_connection("127.0.0.1", broker.port)
        real.write(hello)
        await asyncio.gather(pass_on(reader, real), pass_on(answers, writer))

    house = await broker.house()
    async with await asyncio.start_server(old_broker, "127.0.0.1", 0) as server:
        async with running(
            menu(), f"mqtt://127.0.0.1:{server.sockets[0].getsockname()[1]}?id=shed"
        ):
            await house.sees("online")
            house.set("fan", "ON")
            await until(lambda: house.state("fan") == "ON")
        await house.sees("offline")
    assert not caplog.text


@pytest.fixture(scope="module")
def secrets(require_tool, tmp_path_factory):
    """A private CA, its certificates for this host and another, and the password of `panel`."""
    folder, openssl = tmp_path_factory.mktemp("secrets"), require_tool("openssl")

    def certify(name, *more):
        command = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
        command += f" -subj /CN={name} -keyout {name}.key -out {name}.pem"
        subprocess.run([openssl, *command.split(), *more], cwd=folder, check=True)

    certify("ca")
    for name, host in {"here": "IP:127.0.0.1", "elsewhere": "DNS:hub.invalid"}.items():
        certify(name, "-CA", "ca.pem", "-CAkey", "ca.key", "-addext", f"subjectAltName={host}")
    (folder / "right").write_text("sésame 1\n", "utf-8")
    (folder / "users").write_text("panel:sésame 1\n", "utf-8")
    subprocess.run([require_tool("mosquitto_passwd"), "-U", folder / "users"], check=True)
    return folder


def guard(broker, secrets, certificate="here"):
    files = {"password_file": "users", "certfile": f"{certificate}.pem"}
    files["keyfile"] = f"{certificate}.key"
    broker.start([f"{name} {secrets / file}" for name, file in files.items()])
    return f"mqtts://panel@127.0.0.1:{broker.guarded_port}?id=shed&ca={secrets}/ca.pem"


@pytest.mark.parametrize("way", ["URL", "LCDUI_MQTT_PASSWORD", "LCDUI_MQTT_PASSWORD_FILE"])
async def test_tls_with_a_private_ca_and_a_password(idle_broker, secrets, way, monkeypatch, caplog):
    caplog.set_level("DEBUG")
    url, house = guard(idle_broker, secrets), await idle_broker.house()
    if way == "URL":
        url += f"&password_file={secrets}/right"
    else:
        monkeypatch.setenv(way, f"{secrets}/right" if "FILE" in way else "sésame 1")
    async with running(menu(), url):
        await house.sees("online")
        house.set("fan", "ON")
        await until(lambda: house.state("fan") == "ON")
    await house.sees("offline")
    assert "same 1" not in caplog.text + str(house.heard)


async def test_a_wrong_password_is_told_once_and_can_be_put_right(
    idle_broker, secrets, tmp_path, caplog
):
    (file := tmp_path / "password").write_text("hunter22")
    url, house = guard(idle_broker, secrets), await idle_broker.house()
    async with running(menu(), f"{url}&password_file={file}"):
        await until(lambda: idle_broker.log.read_text().count("not authorised") > 2)
        assert len(caplog.records) == 1
        assert "refused the login" in caplog.text and "hunter22" not in caplog.text
        file.write_bytes((secrets / "right").read_bytes())
        await house.sees("online")


@pytest.mark.parametrize(
    ("certificate", "mistake", "advice"),
    [
        ("elsewhere", lambda url: url, "not trusted (IP address mismatch"),
        ("here", lambda url: url.partition("&ca=")[0], "?ca=FILE"),
        ("here", lambda url: url.partition("&ca=")[0].replace("mqtts", "mqtt"), "needs mqtts://"),
    ],
)
async def test_a_broker_that_cannot_be_trusted_is_not_used(
    idle_broker, secrets, certificate, mistake, advice, caplog
):
    url = mistake(guard(idle_broker, secrets, certificate))
    async with running(menu(), f"{url}&password_file={secrets}/right"):
        await until(lambda: advice in caplog.text)
    assert " as lcdui" not in idle_broker.log.read_text()


@pytest.mark.parametrize(
    ("url", "advice"),
    [
        ("mqtt://me@127.0.0.1:1?password_file=hunter22", "check the path in password_file="),
        ("mqtt://me@127.0.0.1:1?password_file=/dev/null", "first line"),
        ("mqtt://127.0.0.1:1", "needs a user"),
        ("mqtts://me@127.0.0.1:1?ca=/missing.pem", "No such file"),
        (f"mqtts://me@127.0.0.1:1?ca={__file__}", "holds no certificate"),
    ],
)
async def test_a_mistake_in_the_login_stops_the_start(url, advice, monkeypatch):
    monkeypatch.setenv("LCDUI_MQTT_PASSWORD", "hunter22")
    with pytest.raises(LcduiError, match=advice) as caught:
        async with Pilot(App(menu(), mqtt=url), remotes=True):
            pass
    assert "hunter22" not in str(caught.value)


async def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "paho.mqtt", None)
    with pytest.raises(LcduiError, match=r"pip install 'lcdui\[mqtt\]'"):
        async with Pilot(App(menu(), mqtt="mqtt://127.0.0.1:1"), remotes=True):
            pass


async def test_checking_a_url_loads_no_client():
    code = "import sys; from lcdui.toolkit import check_broker; print('paho' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"

"""What a running service tells systemd, for which a socket stands in."""

import signal
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

WATCHED = """
from lcdui import App
from lcdui.testing import Emulator
from lcdui.widgets import Label
import atexit, pathlib, signal, time

panel = Emulator("pcf8574,size=16x2")
atexit.register(lambda: pathlib.Path("glass").write_text("".join(panel.rows)))
signal.signal(signal.SIGUSR1, lambda *_: time.sleep(600))
app = App(Label("Running"), display=panel, farewell="Back soon")
app.settings["cups"] = 3

def regulate():
    while pathlib.Path("hang").exists():
        time.sleep(0.01)

app.every(0.02, regulate, critical=True)
app.every(0.02, time.sleep, 600)
app.run()
"""


@pytest.fixture
def started(service, monkeypatch, tmp_path):
    """The unit's own command, run as systemd would, and what it reports."""
    for name in ("SUDO_USER", "PYTHONPATH", "GPIOZERO_PIN_FACTORY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.chdir(tmp_path)
    Path("watched.py").write_text(WATCHED)
    unit = service("watched.py")
    # A socket's path must be short.
    with (
        tempfile.TemporaryDirectory() as folder,
        socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager,
    ):
        manager.bind(address := f"{folder}/notify")
        manager.settimeout(60)
        process = subprocess.Popen(
            unit.command,
            cwd=unit.get("WorkingDirectory"),
            env={**unit.environment, "NOTIFY_SOCKET": address, "WATCHDOG_USEC": "150000"},
            stdin=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
        )
        with process:
            try:
                yield process, manager
            finally:
                process.kill()


def test_it_reports_ready_then_alive_and_says_farewell_on_sigterm(started, tmp_path):
    process, manager = started
    assert [manager.recv(64) for _ in range(4)] == [b"READY=1", *[b"WATCHDOG=1"] * 3]
    process.terminate()
    while (report := manager.recv(64)) == b"WATCHDOG=1":
        pass
    assert (report, process.wait(60), process.stderr.read()) == (b"STOPPING=1", 0, b"")
    assert Path("glass").read_text().strip() == "Back soon"
    assert '"cups": 3' in (tmp_path / "state/lcdui/watched.json").read_text()


def test_a_blocked_loop_starves_the_watchdog_and_leaves_a_traceback(started):
    process, manager = started
    assert manager.recv(64) == b"READY=1"
    process.send_signal(signal.SIGUSR1)
    manager.settimeout(1)
    with pytest.raises(TimeoutError):
        for _ in range(100):
            manager.recv(64)
    process.send_signal(signal.SIGABRT)  # As systemd then does.
    assert b"watched.py" in process.communicate(timeout=60)[1]


def test_a_critical_call_that_hangs_starves_the_watchdog_until_it_returns(started):
    process, manager = started
    assert [manager.recv(64) for _ in range(3)] == [b"READY=1", *[b"WATCHDOG=1"] * 2]
    Path("hang").touch()
    assert b"regulate hangs" in process.stderr.readline()
    manager.settimeout(0.5)
    with pytest.raises(TimeoutError):
        for _ in range(100):
            manager.recv(64)
    Path("hang").unlink()
    manager.settimeout(60)
    assert manager.recv(64) == b"WATCHDOG=1"

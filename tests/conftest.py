import os
import shutil
import subprocess
import sys

import pytest
from hypothesis import settings

collect_ignore = ["vm"]  # They need root, and run when they are named.

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def isolated_environment(monkeypatch, tmp_path):
    """No test meets the developer's own panel or settings."""
    for name in ("LCDUI_DISPLAY", "LCDUI_INPUT", "LCDUI_STATE", "LCDUI_BUZZER", "NOTIFY_SOCKET"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setenv("LCDUI_SOCKETS", str(tmp_path / "sockets"))


@pytest.fixture(scope="session")
def require_tool():
    """The path of a program that a test needs. Without it the test skips, or under CI fails."""

    def find(*names):
        path = next(filter(None, map(shutil.which, names)), None)
        if path is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
        return path

    return find


@pytest.fixture
def type_errors(tmp_path, pytestconfig):
    """What `mypy --strict` says of some programs, or "" if it accepts them."""

    def check(*programs):
        flags = ["--strict", "--follow-imports=silent", f"--cache-dir={tmp_path}"]
        command = [sys.executable, "-m", "mypy", *flags, *programs]
        result = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, text=True)
        return f"{result.stdout}{result.stderr}status {result.returncode}" * bool(result.returncode)

    return check

"""A library that is too old is named, with the cure. pip does not see a system's own copy."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from lcdui._libraries import LIBRARIES

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


@pytest.mark.parametrize("name", LIBRARIES)
def test_the_lowest_version_that_runs_is_the_lowest_that_pip_allows(name):
    _, lowest, extra = LIBRARIES[name]
    needs = PROJECT["optional-dependencies"][extra] if extra else PROJECT["dependencies"]
    assert [name, lowest] in [re.split(">=|,", need)[:2] for need in needs]


PICTURE = """
import anyio, lcdui, lcdui.testing
async def main():
    async with lcdui.testing.Pilot(lcdui.App(lcdui.Widget())) as pilot:
        pilot.save("glass.png")
anyio.run(main)
"""


@pytest.mark.parametrize(
    ("name", "metadata", "command"),
    [
        ("aiohttp", "aiohttp-3.8.4.egg-info", "-m lcdui demo --simulate --web"),
        ("evdev", "evdev-1.4.0-py3.11.egg-info", "-m lcdui demo --input evdev,device=remote"),
        ("paho-mqtt", "paho_mqtt-1.6.1.dist-info", "-m lcdui demo --mqtt mqtt://127.0.0.1:1"),
        ("pillow", "Pillow-8.1.2.egg-info", "picture.py"),
        ("pyusb", "pyusb-1.0.2.dist-info", "-m lcdui show --display lcd2usb Hello"),
        ("serialx", "serialx-1.9.dist-info", "-m lcdui show --display ezio,port=absent Hello"),
    ],
)
def test_an_older_one_is_named(tmp_path, name, metadata, command):
    module, lowest, _ = LIBRARIES[name]
    (package := tmp_path / module.replace(".", "/")).mkdir(parents=True)
    for folder in tmp_path / module.split(".")[0], package:
        (folder / "__init__.py").touch()
    (tmp_path / metadata).mkdir()
    (tmp_path / "picture.py").write_text(PICTURE)
    done = subprocess.run(
        [sys.executable, *command.split()],
        env={**os.environ, "PYTHONPATH": str(tmp_path)},
        cwd=tmp_path,
        input="",
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.returncode == 1
    assert f"needs {name} {lowest} or later, and {tmp_path} has " in done.stderr
    assert f"-m pip install '{name}>={lowest}'" in done.stderr

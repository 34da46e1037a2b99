"""What users install: built from a copy of the tree, and run far from it."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = {"lcdui": "lcdui", "widgets": "lcdui/widgets", "apps": "lcdui/apps"}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built by way of the sdist, so that both are checked."""
    tree = tmp_path_factory.mktemp("tree")
    for folder in FOLDERS:
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / folder, tree / folder, symlinks=True, ignore=ignore)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tree)
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", tree], check=True)
    return next(tree.glob("dist/*.whl"))


def test_the_wheel_holds_every_file_and_nothing_beside_lcdui(wheel):
    expected = {
        f"{installed}/{Path(parent, name).relative_to(ROOT / folder)}"
        for folder, installed in FOLDERS.items()
        for parent, _, names in os.walk(ROOT / folder)
        for name in names
        if "__pycache__" not in parent and not name.startswith(".")
    }
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected


def test_the_demo_runs_from_the_wheel(wheel, tmp_path):
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path)
    code = "import lcdui.apps.cli as cli; print(cli.__file__); cli.main(['demo'])"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, **pipes) as process:
        try:
            assert Path(process.stdout.readline().decode().strip()).is_relative_to(tmp_path)
            assert any(b"Espresso" in line for line in process.stdout)
            process.communicate(b"q", timeout=30)
        finally:
            process.kill()
    assert process.returncode == 0

from textwrap import dedent

import pytest

from lcdui.apps.kiosk import check_menu, load_menu
from lcdui.testing import Pilot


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

"""A kind from another package works wherever ours do, and its faults are told in one line."""

import grp
import importlib.metadata
import json
import os
import sys
import textwrap
from types import SimpleNamespace

import aiohttp
import anyio
import pytest
from PIL import Image

from lcdui import App, SpecError, Turn, Widget, launch_options, open_display
from lcdui.apps.cli import main
from lcdui.apps.kiosk import load_menu
from lcdui.hardware import parse_display, parse_input
from lcdui.testing import Emulator, Pilot, virtual_clock
from lcdui.widgets import Action, Menu
from tests.apps.kiosk.processes import lcdui
from tests.views.test_terminal_drawing import draw

HEAD = """\
import queue
from dataclasses import dataclass
from typing import Literal, Optional
import anyio
from lcdui import Press, Turn
from lcdui.plugins import *
"""
GOOD = """
shown, faults, events = [], [], []

class Device(DisplayDevice):
    async def show(self, glass):
        if faults:
            raise faults.pop()
        shown.append(glass)

@dataclass(frozen=True)
class Sign(DisplayKind):
    kind = "sign"
    tilt: int = 0
    gain: float | None = None
    order: Optional[Literal["RGB", "BGR"]] = None
    host: str = ""
    upright: bool = True

    def abilities(self):
        return Abilities((21, 8), glyphs=0)

    def device(self):
        return Device()

@dataclass(frozen=True)
class Dial(InputKind):
    kind = "dial"

    async def listen(self, post):
        while True:
            await anyio.sleep(0.1)
            if faults:
                raise faults.pop()
            while events:
                post(events.pop())
"""
MENU = 'display = "sign,tilt=-3"\ninputs = ["dial"]\n' + "".join(
    f"[menu.row{number}]\nrun = ['true']\n" for number in range(8)
)


@pytest.fixture
def install(tmp_path, monkeypatch):
    def write(code=GOOD, package="acme-signs", head=HEAD):
        info = tmp_path / f"site/{package.replace('-', '_')}-1.dist-info"
        info.mkdir(parents=True)
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1\n")
        points = "[lcdui.displays]\nsign = acme:Sign\n[lcdui.inputs]\ndial = acme:Dial\n"
        (info / "entry_points.txt").write_text(points)
        (info.parent / "acme.py").write_text(head + textwrap.dedent(code))
        monkeypatch.syspath_prepend(info.parent)
        monkeypatch.setenv("PYTHONPATH", str(info.parent), prepend=os.pathsep)
        (tmp_path / "menu.toml").write_text(MENU)

    monkeypatch.chdir(tmp_path)
    yield write
    sys.modules.pop("acme", None)


@pytest.fixture
def acme(install):
    install()
    return importlib.import_module("acme")


def menu_app(**hardware):
    return App(Menu(*(Action(f"Row {n}", print) for n in range(8))), **hardware)


def running(app, script):
    async def both():
        with virtual_clock():
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(app.serve)
                await anyio.sleep(0.5)
                await script()
                app.exit()

    anyio.run(both)


@pytest.mark.parametrize("future", ["", "from __future__ import annotations\n"])
def test_options_of_ordinary_types_go_both_ways(install, future):
    install(head=future + HEAD)
    spec = parse_display("Sign,tilt=-0x10,gain=1.5,order=bgr,host=Hall,upright=off,size=8x2")
    assert (spec.tilt, spec.gain, spec.order, spec.host) == (-16, 1.5, "BGR", "Hall")
    assert parse_display(str(spec)) == spec and spec.upright is False
    for text, advice in [
        ("tilt=up", "whole number"),
        ("tlit=1", "tilt"),
        ("host=a;b", "semicolon"),
    ]:
        with pytest.raises(SpecError, match=advice):
            parse_display(f"sign,{text}")
    with pytest.raises(SpecError, match=r"did you mean .?sign"):
        parse_display("sing")


def test_entry_points_are_not_read_for_a_kind_that_is_built_in(install, monkeypatch):
    install()
    asked, real = [], importlib.metadata.entry_points
    monkeypatch.setattr(
        importlib.metadata, "entry_points", lambda **k: asked.append(k) or real(**k)
    )
    parse_display("pcf8574"), parse_display("MC21605C6W-SPTLYI-V2"), parse_input("button,pin=4")
    assert asked == []
    parse_input("dial")
    assert asked == [{"group": "lcdui.inputs"}]


def test_open_display_and_the_flags_reach_the_device(acme):
    async def show():
        async with open_display("sign,size=4x1") as lcd:
            await lcd.show("Hi")

    anyio.run(show)
    assert acme.shown[-1].rows == ["Hi  "]
    assert main(["show", "--display", "sign,size=5x1", "There"]) == 0
    assert acme.shown[-1].rows == ["There"]


def test_an_input_navigates_and_a_device_that_raises_comes_back(acme, caplog):
    async def script():
        acme.events.append(Turn(7))
        await anyio.sleep(0.5)
        assert acme.shown[-1].rows[7].startswith(">Row 7")
        acme.faults.extend([KeyError("odd")] * 3)
        app.post(Turn(-1))
        await anyio.sleep(4)
        assert acme.shown[-1].rows[6].startswith(">Row 6") and not acme.faults

    running(app := menu_app(display="sign", inputs="dial"), script)
    assert "lost the panel" in caplog.text and "is connected" in caplog.text


def test_a_named_input_is_bound_and_is_tried_again_with_one_warning(acme, caplog):
    app, turns = menu_app(display="sign,refresh=0", inputs="dial,name=volume"), []
    app.bind("volume", turns.append)

    async def script():
        acme.faults.extend([ValueError("no\nsignal")] * 3)
        acme.events.append(Turn(2))
        await anyio.sleep(5)
        assert [turn.steps for turn in turns] == [2] and acme.shown[-1].rows[0].startswith(">Row 0")

    running(app, script)
    assert caplog.messages == [
        "dial of the package acme-signs: no signal; trying again until it is back"
    ]


def test_an_input_that_blocks_gets_a_thread(install):
    blocking = """
@dataclass(frozen=True)
class Dial(InputKind):
    kind = "dial"

    def listen(self, post):
        while event := pipe.get(timeout=10):
            post(event)

pipe = queue.Queue()
"""
    install(GOOD + blocking)
    acme, app = importlib.import_module("acme"), menu_app(display="sign", inputs="dial")

    async def use():
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(app.serve)
            acme.pipe.put(Turn(1))
            with anyio.fail_after(5):
                while not (acme.shown and acme.shown[-1].rows[1].startswith(">")):
                    await anyio.sleep(0.01)
            app.exit()

    anyio.run(use)
    acme.pipe.put(None)


@pytest.mark.asyncio
async def test_a_menu_file_is_checked_piloted_and_pictured_with_no_device(acme):
    assert main(["check", "menu.toml"]) == 0
    async with Pilot(load_menu("menu.toml"), raise_errors=True) as pilot:
        await pilot.turn(7)
        assert pilot.rows[7] == ">Row7".ljust(21)
        pilot.save("tall.png")
        pilot.save("tall.svg")
        pilot.panel.unplug()
        await pilot.wait(6)
        pilot.panel.plug_in()
        await pilot.wait_for("Row7", within=2)
    with Image.open("tall.png") as picture:
        assert 1.4 < picture.width / picture.height < 1.9
    assert acme.shown == []


@pytest.mark.asyncio
async def test_the_pilot_works_a_named_input(acme):
    app, turns = menu_app(display="sign", inputs="dial,name=volume"), []
    app.bind("volume", turns.append)
    async with Pilot(app, raise_errors=True) as pilot:
        await pilot.turn(1, input="volume")
    assert [turn.steps for turn in turns] == [1]


@pytest.mark.asyncio
@pytest.mark.parametrize("simulate", [False, True])
async def test_the_browser_mirrors_all_eight_rows(acme, capsys, simulate):
    app, started = menu_app(display="sign"), anyio.Event()
    display = Emulator("sign") if simulate else None
    with launch_options(display=display, web="0", on_start=lambda _: started.set()):
        async with anyio.create_task_group() as tasks, aiohttp.ClientSession() as client:
            tasks.start_soon(app.serve)
            await started.wait()
            url = capsys.readouterr().out.split()[-1]
            async with client.ws_connect(f"{url}socket", origin=url.rstrip("/")) as socket:
                await socket.send_json({"turn": 7, "vertical": False})
                with anyio.fail_after(10):
                    async for message in socket:
                        if (glass := json.loads(message.data)["glass"])["text"][7][0] == ">":
                            break
                        await socket.send_json("next")
            app.exit()
    assert [row[1:6] for row in glass["text"]] == [f"Row {number}" for number in range(8)]
    assert glass["slots"] == []


@pytest.mark.parametrize(("rom", "mark"), [("a02", "_"), ("basic", ".")])
def test_a_mirror_shows_no_cursor_where_the_panel_has_none(acme, rom, mark):
    class Prompt(Widget):
        def render(self, canvas):
            canvas.cursor(0)

    async def script():
        mirrored = app._runtime.driver.glass()
        assert mirrored == acme.shown[-1] and (mirrored.rows[0][0], mirrored.cursor) == (mark, None)

    running(app := App(Prompt(), display=f"sign,rom={rom}"), script)


@pytest.mark.asyncio
@pytest.mark.parametrize(("columns", "lines"), [(40, 12), (80, 24), (160, 60)])
async def test_a_terminal_of_any_size_shows_all_eight_rows(acme, columns, lines):
    async with Pilot(menu_app(display="sign")) as pilot:
        text = "\n".join(draw(pilot.panel.glass, columns, lines).display[:lines])
    assert all(f"Row {number}" in text for number in range(8))


def test_the_terminal_simulates_it_through_a_reload(acme, tmp_path):
    with lcdui("run", "menu.toml", "--simulate", "--reload", cwd=tmp_path) as app:
        app.expect(f"│{' Row7':21}│")
        (tmp_path / "menu.toml").write_text(MENU.replace("row7", "last"))
        app.expect(f"│{' Last':21}│")
        app.type("q")
        assert app.finish() == 0


def test_a_unit_names_it_and_has_the_groups_that_it_may_need(acme, capsys, monkeypatch):
    groups = {name: SimpleNamespace(gr_name=name) for name in ("i2c", "input", "dialout")}
    monkeypatch.setattr(grp, "getgrnam", groups.__getitem__)
    assert main(["service", "demo", "--display", "sign,tilt=2", "--input", "dial,name=v"]) == 0
    unit, warnings = capsys.readouterr()
    assert "--display sign,size=21x8,tilt=2 --input dial,name=v\n" in unit
    assert "SupplementaryGroups=i2c input dialout\n" in unit and not warnings


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("shown, faults", "import absent\nshown, faults", "No module named 'absent'"),
        ("shown, faults", "raise SystemExit('two\\nlines')\nshown, faults", "two lines"),
        ("class Sign(DisplayKind)", "class Sign", "not a subclass"),
        ('kind = "sign"', 'kind = "other"', "must have kind"),
        ("@dataclass(frozen=True)\nclass Sign", "class Sign", "needs @dataclass"),
        ("host: str", "host: bytes", "the option host must be"),
        ("def abilities", "def ability", "must define abilities()"),
        ("Abilities((21, 8), glyphs=0)", "1 / 0", "division by zero"),
        ("Abilities((21, 8), glyphs=0)", "None", "NoneType"),
        ("glyphs=0", "glyphs=9", "0 to 8 glyphs"),
        ("glyphs=0", "rom='nonesuch'", "nonesuch"),
        ("def device", "def gadget", "must define device()"),
        ("return Device()", "raise RuntimeError('no\\nluck')", "no luck"),
        ("return Device()", "return None", "DisplayDevice"),
    ],
)
def test_a_faulty_package_is_named_in_one_line(install, capsys, old, new, reason):
    install(GOOD.replace(old, new))
    assert main(["show", "--display", "sign", "Hi"]) != 0
    (line,) = capsys.readouterr().err.splitlines()
    assert "acme-signs" in line and reason in line


def test_two_packages_with_one_kind_are_both_named(install):
    install(), install(package="other-signs")
    with pytest.raises(SpecError, match="both acme-signs and other-signs"):
        parse_display("sign")

"""Stored values outlive size limits, other processes, missing options, second runs and tests."""

import fcntl
import json
import subprocess
import sys

import pytest

from lcdui import App, load_app
from lcdui.testing import Pilot
from lcdui.widgets import Choice, Label, Menu, Number, PinEntry, Toggle

pytestmark = pytest.mark.asyncio
SMALL = "pcf8574,size=16x2"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "s.json"


def store(path, **values):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"format": 1, "values": values}))
    return path


def stored(path):
    return json.loads(path.read_bytes())["values"]


def nested(depth):
    return json.loads("[" * depth + "]" * depth)


async def test_what_could_not_be_read_back_is_refused_and_the_rest_is_saved(path):
    async with Pilot(app := App(Label()), state=path):
        app.settings.update(sugar=2, half="x" * (9 << 20))
        for value in "x" * (17 << 20), "é" * (4 << 20), nested(700):
            with pytest.raises(ValueError, match=r"'log' (would make|cannot be stored)"):
                app.settings["log"] = value
        app.settings["half"] = "y" * (9 << 20)  # It takes its own place.
    async with Pilot(app := App(Label()), state=path):
        assert (set(app.settings), app.settings["half"][0]) == ({"sugar", "half"}, "y")


async def test_a_file_that_only_indentation_would_make_too_large_has_none(path):
    value = nested(100)
    innermost = value
    while innermost:
        (innermost,) = innermost
    innermost += [0] * 90_000
    async with Pilot(app := App(Label()), state=path):
        app.settings["deep"] = value
    assert App(Label(), state=path).settings["deep"] == value


WRITER = """
import asyncio, sys
from lcdui import App, Widget

async def main(settings, name):
    print(len(settings), flush=True)
    input()
    for number in range(60):
        settings[f"{name}{number}"] = number
        await settings.flush()

asyncio.run(main(App(Widget(), state=sys.argv[1]).settings, sys.argv[2]))
"""


async def test_processes_that_share_a_file_lose_none_of_each_others_changes(path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    writers = [subprocess.Popen([sys.executable, "-c", WRITER, path, n], **pipes) for n in "abc"]
    for writer in writers:
        writer.stdout.readline()
    for writer in writers:
        writer.stdin.write(b"\n")
        writer.stdin.flush()
    assert [writer.communicate(timeout=60)[1] for writer in writers] == [b""] * 3
    assert len(stored(path)) == 180
    assert [each.name for each in path.parent.iterdir()] == [path.name]


async def test_a_key_that_another_has_deleted_does_not_come_back(path):
    one, other = (App(Label(), state=store(path, old=1)).settings for _ in range(2))
    assert one["old"] == other.pop("old")
    await other.flush()
    one["new"] = 2
    await one.flush()
    assert stored(path) == {"new": 2}


async def test_a_lock_that_is_never_released_is_reported(path, monkeypatch, caplog):
    monkeypatch.setattr("lcdui._app.file_lock._PATIENCE", 0.02)
    async with Pilot(app := App(Label()), state=path) as pilot:
        with path.with_name(".s.json.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            app.settings["sugar"] = 2
            await pilot.wait_for("Not saved")
        await pilot.wait(31)
        assert stored(path) == {"sugar": 2}


@pytest.mark.parametrize("how", ["function", "assigned"])
async def test_a_choice_waits_for_its_option_until_the_person_chooses_again(how, path):
    options = ["SD", "Net"]
    choice = Choice("From", (lambda: options) if how == "function" else options, key="from")

    async def offer(*present):
        options[:] = present
        if how == "assigned":
            choice.options = options
        await pilot.wait(4)

    async with Pilot(App(Menu(choice)), SMALL, state=store(path, **{"from": "USB"})) as pilot:
        await offer("SD", "Net")
        await pilot.press()
        await pilot.turn(1)
        await pilot.hold()
        pilot.expect_text("From SD")
        await offer("SD", "Net", "USB")
        pilot.expect_text("From USB")
        await offer("SD")
        assert stored(path) == {"from": "USB"}
        await pilot.press()
        await pilot.press()
        await offer("SD", "USB")
        pilot.expect_text("From SD")
    assert stored(path) == {"from": "SD"}


@pytest.mark.parametrize("given", ["item", "function"])
@pytest.mark.parametrize("default", ["", "1234"])
@pytest.mark.parametrize("spoilt", ["7391", '"739"', "null", "0739", "73 91"])
async def test_a_spoilt_pin_keeps_the_lock_shut_until_it_is_reset(
    spoilt, default, given, path, caplog
):
    def safe():
        pin = PinEntry("PIN", default, key="pin")
        lock = pin if given == "item" else lambda: pin.value
        return Pilot(App(Menu(Toggle("Valve"), pin, title="Staff", pin=lock)), state=path)

    path.write_text(f'{{"format": 1, "values": {{"pin": {spoilt}, "other": 1}}}}')
    for _ in range(2):
        caplog.clear()
        async with safe() as pilot:
            await pilot.wait(5)
            await pilot.keys(*"1234")
            await pilot.press()
            pilot.expect_text("Locked")
        assert caplog.text.count("to reset it") == 1
        assert "739" not in "".join(caplog.messages).replace(str(path), "")
    store(path, pin="5555")
    async with safe() as pilot:
        await pilot.keys(*"5555")
        pilot.expect_text("Valve")


async def test_a_second_run_still_knows_the_default(path):
    app = App(Menu(heat := Number("Heat", 0, 99, 55, key="heat")))
    async with Pilot(app, SMALL, state=path):
        heat.value = 90
    async with Pilot(app, SMALL, state=path) as pilot:
        pilot.expect_text("Heat 90")
        app.settings.clear()
        await pilot.wait_for("Heat 55", within=1)


COUNTING = """
from lcdui import App
from lcdui.widgets import Label

app = App(label := Label(), name="kettle")
label.text = app.settings["boots"] = app.settings.get("boots", 0) + 1
app.run()
"""


async def test_a_scripts_top_level_has_the_pilots_settings_and_never_the_users(path, tmp_path):
    (script := tmp_path / "kettle.py").write_text(COUNTING)
    own = store(tmp_path / "state/lcdui/kettle.json", boots=41)
    own.write_text(damaged := own.read_text() + ",")  # Even reading it would mend it.
    for state, boots in (None, 1), (path, 1), (path, 2):
        app = load_app(script)
        async with Pilot(app, SMALL, state=state) as pilot:
            pilot.expect(str(boots))
            assert app.settings["boots"] == boots
    assert (stored(path), own.read_text()) == ({"boots": 2}, damaged)


async def test_what_a_test_adds_to_a_loaded_app_is_kept(path, tmp_path, caplog):
    (script := tmp_path / "kettle.py").write_text(COUNTING)
    (app := load_app(script)).start_task(app.toast, "Added")
    async with Pilot(app, state=store(path, sugar=1)) as pilot:
        pilot.expect_text("Added")
    assert "launch_options(state=" in caplog.text


async def test_outside_a_test_a_loaded_script_has_its_own_settings(tmp_path):
    (script := tmp_path / "kettle.py").write_text(COUNTING)
    store(tmp_path / "state/lcdui/kettle.json", boots=41)
    code = f"import lcdui; print(lcdui.load_app({str(script)!r}).root.text)"
    assert subprocess.check_output([sys.executable, "-c", code]) == b"42\n"

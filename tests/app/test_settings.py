import errno
import json
import os
import shutil
from datetime import date, time
from pathlib import Path

import pytest

from lcdui import App, widgets
from lcdui._app import settings_file
from lcdui.testing import Pilot
from lcdui.widgets import Label, Menu, Number, Toggle

pytestmark = pytest.mark.asyncio
FORMAT_1 = Path(__file__).with_name("data") / "settings-format-1.json"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "coffee.json"


def coffee():
    return App(Menu(Number("Sugar", 0, 5, key="settings.sugar"), Toggle("Milk", key="milk")))


def stored(path):
    return json.loads(path.read_bytes())["values"]


async def test_a_confirmed_value_is_on_disk_within_a_second_and_comes_back(path):
    async with Pilot(coffee(), state=path) as pilot:
        await pilot.press()
        await pilot.turn(4)
        await pilot.wait(5)
        assert not path.exists()
        await pilot.press()
        await pilot.wait(0.9)
        assert json.loads(path.read_text()) == {"format": 1, "values": {"settings.sugar": 4}}
    async with Pilot(coffee(), state=path) as pilot:
        pilot.expect("▶Sugar             4", " Milk            off")


async def test_a_file_of_format_1_opens_whole(path):
    shutil.copy(FORMAT_1, path)
    items = [
        Number("Sugar", 0, 5, key="settings.sugar"),
        Toggle("Milk", key="milk"),
        Number("Water", 50, 99, step=0.5, key="temperature"),
        widgets.Choice("Roast", ["Dark", "Café crème"], key="roast"),
        widgets.MultiChoice("Extras", ["Cream", "Ice", "Cocoa"], key="extras"),
        widgets.TimeEntry("Wake", key="wake"),
        widgets.DateEntry("Service", key="service"),
        widgets.IPEntry("Server", key="server"),
        widgets.PinEntry("PIN", key="pin"),
    ]
    async with Pilot(App(Menu(*items)), state=path) as pilot:
        assert [item.value for item in items] == [
            *(3, True, 61.5, "Café crème", ["Cream", "Cocoa"]),
            *(time(6, 30), date(2027, 3, 1), "192.168.1.20", "0421"),
        ]
        await pilot.choose("Milk")
    assert stored(path) == stored(FORMAT_1) | {"milk": False}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
async def test_a_file_saved_by_a_windows_editor_opens(path, encoding):
    path.write_bytes(FORMAT_1.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    async with Pilot(coffee(), state=path) as pilot:
        pilot.expect("▶Sugar             3", " Milk             on")


@pytest.mark.parametrize(
    "damage", [b"", b'{"format": 1, "val', b"[]", b"\xff\x00\xfe", b"[" * 10**6]
)
async def test_a_damaged_file_is_set_aside(path, damage, caplog):
    path.with_suffix(".json.damaged").write_text("an earlier one")
    path.write_bytes(damage)
    async with Pilot(coffee(), state=path) as pilot:
        pilot.expect_text("damaged")
        await pilot.choose("Milk")
    assert path.with_suffix(".json.damaged").read_text() == "an earlier one"
    assert path.with_suffix(".json.damaged-2").read_bytes() == damage
    assert stored(path) == {"milk": True}
    assert "coffee.json.damaged-2" in caplog.text


async def test_a_file_from_a_later_release_is_left_alone(path, caplog):
    path.write_text('{"format": 2, "entries": []}')
    async with Pilot(coffee(), state=path) as pilot:
        await pilot.choose("Milk")
    assert path.read_text() == '{"format": 2, "entries": []}'
    assert "upgrade lcdui" in caplog.text


async def test_a_value_that_no_longer_fits_is_reported_and_kept(path, caplog):
    path.write_text('{"format": 1, "values": {"settings.sugar": 9}, "note": "mine"}')
    async with Pilot(coffee(), state=path) as pilot:
        pilot.expect("▶Sugar             0", ..., ..., ...)
        pilot.expect_text("Sugar was reset")
        await pilot.choose("Milk")
    assert "9 is not from 0 to 5" in caplog.text
    values = {"settings.sugar": 9, "milk": True}
    assert json.loads(path.read_text()) == {"format": 1, "values": values, "note": "mine"}


@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EROFS])
async def test_a_full_or_read_only_disk_is_reported_and_tried_again(path, number, monkeypatch):
    def refuse(_):
        raise OSError(number, os.strerror(number))

    shutil.copy(FORMAT_1, path)
    async with Pilot(coffee(), state=path) as pilot:
        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", refuse)
            await pilot.choose("Milk")
            await pilot.wait(1)
            pilot.expect_text(f"Not saved: {os.strerror(number)}")
            await pilot.wait(100)
            pilot.expect(" Sugar             3", "▶Milk            off")
        assert path.read_bytes() == FORMAT_1.read_bytes()
        await pilot.wait(31)
        assert stored(path)["milk"] is False
    assert os.listdir(path.parent) == ["coffee.json"]


@pytest.mark.parametrize("call", ["open", "fchmod", "fsync", "replace", "close"])
async def test_dying_at_any_system_call_leaves_the_old_file_or_the_new(path, call, monkeypatch):
    class Killed(BaseException):
        pass

    def die(*_):
        raise Killed

    old, new = ({"format": 1, "values": {"cups": cups}} for cups in (1, 2))
    settings_file.write(path, old)
    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(os, call, die)
        settings_file.write(path, new)
    assert settings_file.read(path) == (new if call == "close" else old)
    settings_file.write(path, new)
    assert os.listdir(path.parent) == ["coffee.json"]


async def test_a_burst_of_changes_shares_a_write(path, monkeypatch):
    writes, write = [], settings_file.write
    monkeypatch.setattr(settings_file, "write", lambda *args: writes.append(write(*args)))
    app = App(Label())
    async with Pilot(app, state=path) as pilot:
        for cups in range(100):
            app.settings["cups"] = cups
            await pilot.wait(0.003)
        await pilot.wait(1)
        app.settings["cups"] = 99
        await pilot.wait(1)
    assert (len(writes), stored(path)) == (1, {"cups": 99})


async def test_an_edit_made_while_the_app_runs_is_kept(path):
    async with Pilot(coffee(), state=path) as pilot:
        path.write_text('{"format": 1, "values": {"theirs": 1}}')
        await pilot.choose("Milk")
    assert stored(path) == {"theirs": 1, "milk": True}


async def test_a_link_stays_a_link(path, tmp_path):
    target = shutil.copy(FORMAT_1, tmp_path / "elsewhere.json")
    path.symlink_to(target)
    async with Pilot(coffee(), state=path) as pilot:
        await pilot.choose("Milk")
    assert path.is_symlink()
    assert stored(target)["milk"] is False


async def test_the_default_file_is_in_the_state_folder(tmp_path):
    assert App(Label(), name="My café").settings.path == tmp_path / "state/lcdui/My-café.json"


async def test_a_value_that_json_cannot_hold_is_refused_at_once():
    with pytest.raises(ValueError, match="'when' cannot be stored"):
        App(Label()).settings["when"] = date.today()


async def test_a_list_is_handed_out_as_a_copy_so_that_nothing_unstorable_gets_in(path):
    app = App(Label())
    async with Pilot(app, state=path) as pilot:
        app.settings["log"] = [1]
        app.settings["log"].append(date.today())
        app.settings["log"] += [2]
        await pilot.wait(1)
    assert stored(path) == {"log": [1, 2]}


async def test_a_value_set_after_the_app_has_stopped_is_saved(path):
    async with Pilot(app := App(Label()), state=path):
        pass
    app.settings["runs"] = 1
    assert stored(path) == {"runs": 1}


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
async def test_a_run_under_sudo_leaves_the_file_with_its_owner(path):
    shutil.copy(FORMAT_1, path)
    os.chown(path, 1234, 1234)
    async with Pilot(coffee(), state=path) as pilot:
        await pilot.choose("Milk")
    assert (stored(path)["milk"], path.stat().st_uid) == (False, 1234)

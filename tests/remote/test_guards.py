"""What a remote may not see, and may not do."""

import json
import os

import pytest

from lcdui import App, launch_options
from lcdui._launch import Remotes, claim_hardware
from lcdui._remote.model import Refused, Visitor
from lcdui.testing import Pilot
from lcdui.widgets import Action, Menu, Number, PinEntry, TextEntry, Toggle
from tests.remote.rig import followed, keys_of, remote_for

pytestmark = pytest.mark.asyncio
SHELL = Visitor()


def guarded():
    pin = PinEntry("New PIN", "4711", key="pin")
    service = Menu(Number("Limit", 0, 99, 77, key="limit"), pin, title="Service", pin=pin)
    wifi = TextEntry("Wi-Fi", "hunter22", masked=True, key="wifi")
    return Menu(Toggle("Fan", key="fan"), wifi, service)


async def id_of(remote, label):
    entries = await remote.entries(Visitor(is_person=True))
    return next(entry["id"] for entry in entries if entry["label"] == label)


@pytest.mark.parametrize("state", ["hidden", "disabled"])
async def test_a_hidden_or_disabled_item_or_menu_cannot_be_changed(state):
    shut = {state: lambda: lock.value}
    lock, ran = Toggle("Lock", True, key="lock"), []
    inner = Menu(Toggle("B", key="b"), Action("C", lambda: ran.append(1), key="c"), **shut)
    async with remote_for(Menu(lock, Toggle("A", key="a", **shut), inner)) as (pilot, remote):
        for key in "ab":
            with pytest.raises(Refused, match=f"is {state} now"):
                remote.set(key, True, SHELL)
        with pytest.raises(Refused, match=f"is {state} now"):
            remote.run("c", SHELL)
        remote.set("lock", False, SHELL)
        remote.set("b", True, SHELL)
        assert (pilot.app.settings["b"], ran) == (True, [])


async def test_remote_false_keeps_off_an_item_a_menu_and_every_twin():
    menu = Menu(
        Toggle("Twin", key="a"),
        Toggle("A", key="a", remote=False),
        Menu(Toggle("B", key="b"), title="Inner", remote=False),
        Toggle("C", key="c"),
        Toggle("No key"),
    )
    async with remote_for(menu) as (_, remote):
        assert await keys_of(remote) == ["c"]
        with pytest.raises(Refused, match="no item"):
            remote.set("b", True, Visitor(is_person=True))


async def test_a_shell_never_gets_past_a_pin_or_a_mask_even_while_the_panel_is_in():
    async with remote_for(guarded()) as (pilot, remote):
        await pilot.choose("Service")
        await pilot.keys(*"4711")
        pilot.expect_text("Limit")
        assert await keys_of(remote) == ["fan"]
        for key in ("limit", "pin", "wifi"):
            with pytest.raises(Refused, match=r"behind a PIN|a secret"):
                await remote.get(key, SHELL)
            with pytest.raises(Refused, match=r"behind a PIN|a secret"):
                remote.set(key, "12", SHELL)
        with pytest.raises(Refused, match="no PIN to enter here"):
            await remote.unlock(await id_of(remote, "Service"), "4711", SHELL)


async def test_a_key_that_is_also_behind_a_pin_is_guarded_everywhere():
    inner = Menu(Toggle("Again", key="a"), title="Service", pin="1234")
    async with remote_for(Menu(Toggle("A", key="a"), inner)) as (_, remote):
        with pytest.raises(Refused, match="behind a PIN"):
            remote.set("a", True, SHELL)


async def test_a_person_gets_in_with_the_pin_and_still_reads_no_secret():
    person = Visitor(is_person=True)
    async with remote_for(guarded()) as (pilot, remote):
        with pytest.raises(Refused, match="behind a PIN"):
            remote.set("wifi", "new password", person)
        await remote.unlock(await id_of(remote, "Service"), "4711", person)
        assert await keys_of(remote, person) == ["fan", "wifi", "limit", "pin"]
        assert await keys_of(remote, Visitor(is_person=True)) == ["fan", "wifi"]
        remote.set("wifi", "new password", person)
        assert pilot.app.settings["wifi"] == "new password"
        everything = json.dumps(await remote.entries(person))
        assert "4711" not in everything
        assert "password" not in everything


async def test_with_no_pin_in_the_app_a_person_may_set_a_masked_text():
    async with remote_for(Menu(TextEntry("Wi-Fi", masked=True, key="wifi"))) as (pilot, remote):
        remote.set("wifi", "hunter22", Visitor(is_person=True))
        assert pilot.app.settings["wifi"] == "hunter22"


async def test_wrong_tries_share_the_panels_delay():
    async with remote_for(guarded()) as (pilot, remote):
        service = await id_of(remote, "Service")
        for pin in ("0000", "1111", "2222", "4711"):  # A new visitor each time gains nothing.
            with pytest.raises(Refused, match="Wrong PIN"):
                await remote.unlock(service, pin, Visitor(is_person=True))
        await pilot.choose("Service")
        pilot.expect_text("Wait")
        await pilot.wait(60)
        await remote.unlock(service, "4711", Visitor(is_person=True))


@pytest.mark.parametrize("cause", ["time", "new pin"])
async def test_it_locks_again_and_a_watcher_loses_what_it_had(cause):
    person = Visitor(is_person=True)
    async with remote_for(guarded()) as (pilot, remote), followed(remote, person) as (watcher, _):
        await remote.unlock(await id_of(remote, "Service"), "4711", person)
        await pilot.wait(0.1)
        assert watcher.entries["limit"]["value"] == 77
        if cause == "new pin":
            pilot.app.settings["pin"] = "1234"
        await pilot.wait(301 if cause == "time" else 1)
        assert "limit" not in watcher.entries
        assert watcher.entries["wifi"]["locked"]


async def test_a_flag_wins_but_a_bare_one_keeps_the_apps_own_address():
    own = Remotes("shed", "8000", "mqtt://old")
    with (
        launch_options(control=True, web="9000"),
        claim_hardware("pcf8574", [], "", own) as hardware,
    ):
        assert hardware.remotes == ("shed", "9000", "mqtt://old")


async def test_a_pilot_leaves_the_apps_remotes_off(tmp_path):
    app = App(guarded(), control=True, web=True, mqtt="mqtt://127.0.0.1:1")
    async with Pilot(app):
        assert app._runtime.remote is None
        assert os.listdir(tmp_path) == []

"""The demo and the system panel, as a remote has them."""

import socket
from contextlib import asynccontextmanager

import pytest

from lcdui._launch import Remotes
from lcdui._remote.model import Refused, Visitor
from lcdui.apps import demo, system
from lcdui.testing import Pilot
from tests.remote.rig import keys_of

pytestmark = pytest.mark.asyncio

SHELL = Visitor()


@asynccontextmanager
async def reach(app, **options):
    app._remotes = Remotes(control="")
    async with Pilot(app, remotes=True, raise_errors=True, **options) as pilot:
        yield pilot, app._runtime.remote


async def test_the_demo_brews_what_a_remote_has_set_and_stores_nothing(tmp_path):
    async with reach(demo.make_app(), state=tmp_path / "demo.json") as (pilot, remote):
        assert remote.about()["title"] == "Coffee machine"
        remote.set("sugar", 3, SHELL)
        remote.set("roast", "dark", SHELL)
        remote.run("espresso", SHELL)
        await pilot.wait(2)
        pilot.expect_text("Dark roast 3 sugar")
        await pilot.wait(3)
        assert (await remote.get("tank", SHELL))["text"] == "60%"
        assert "cups" not in await keys_of(remote)
    assert not (tmp_path / "demo.json").exists()


async def test_the_system_panel_gives_its_figures_and_power_needs_a_yes():
    async with reach(system.make_app()) as (pilot, remote):
        assert remote.about()["title"] == socket.gethostname()
        figures = ["address", "cpu", "temperature", "memory", "disk", "uptime"]
        assert await keys_of(remote) == [*figures, "reboot", "poweroff"]
        for key in ("reboot", "poweroff"):
            with pytest.raises(Refused, match=r"it asks .* --yes"):
                remote.run(key, SHELL)
        assert pilot.app.display.simulated
        remote.run("reboot", SHELL, confirmed=True)
        await pilot.wait(0.5)
        pilot.expect_text("simulated")

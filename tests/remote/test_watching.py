"""A remote is one more watcher of the values."""

import anyio
import pytest

from lcdui._remote.model import Visitor
from lcdui.widgets import Choice, Menu, Number, Reading, Toggle
from tests.remote.rig import followed, remote_for

pytestmark = pytest.mark.asyncio


def changes(updates):
    seen = [(entry["id"], entry.get("value")) for each in updates for entry in each.changed]
    updates.clear()
    return seen


async def test_it_hears_the_knob_the_program_a_thread_and_another_remote():
    item = Number("N", 0, 9, key="n")
    async with remote_for(Menu(item)) as (pilot, remote), followed(remote) as (_, updates):
        await pilot.press()
        changes(updates)
        await pilot.turn(1)
        assert changes(updates) == []  # A draft is nobody else's business.
        await pilot.press()
        item.value = 2
        await pilot.settle()
        await anyio.to_thread.run_sync(pilot.app.settings.__setitem__, "n", 3)
        await pilot.settle()
        remote.set("n", 4, Visitor())
        await pilot.settle()
        assert changes(updates) == [("n", 1), ("n", 2), ("n", 3), ("n", 4)]


async def test_changes_merge_while_it_is_slow():
    async with remote_for(Menu(Number("N", 0, 999, key="n"))) as (pilot, remote):
        async with followed(remote) as (_, updates):
            await pilot.settle()
            changes(updates)
            for value in range(1000):
                remote.set("n", value, Visitor())
            await pilot.settle()
            assert changes(updates) == [("n", 999)]
        assert remote.listeners == []


async def test_it_follows_items_that_come_and_go_and_limits_that_move():
    options = ["a"]
    menu = Menu(Toggle("Old", key="old"), Choice("C", lambda: list(options), key="c"))
    async with remote_for(menu) as (pilot, remote), followed(remote) as (watcher, updates):
        await pilot.settle()
        menu.items = [Toggle("New", key="new"), menu.items[1]]
        options.append("b")
        await pilot.wait(1.5)
        assert [id for each in updates for id in each.removed] == ["old"]
        assert list(watcher.entries)[1:] == ["new", "c"]
        assert [each["value"] for each in watcher.entries["c"]["options"]] == ["a", "b"]


async def test_a_reading_is_read_only_while_watched_and_once_for_all():
    calls = []

    async def read():
        calls.append(1)
        return len(calls)

    menu = Menu(Menu(Reading("R", read, key="r", every=1), title="Unseen"))
    async with remote_for(menu) as (pilot, remote):
        await pilot.wait(3)
        assert calls == []
        async with followed(remote) as (first, _), followed(remote) as (second, _):
            await pilot.wait(3.5)
            assert first.entries["r"]["value"] == second.entries["r"]["value"] == len(calls) == 4
        await pilot.wait(3)
        assert len(calls) == 4


async def test_it_follows_the_language_and_the_alerts():
    translations = {"de": {"Fan": "Lüfter", "Shed": "Schuppen"}}
    menu = Menu(Toggle("Fan", key="fan"), title="Shed")
    async with (
        remote_for(menu, translations=translations) as (pilot, remote),
        followed(remote) as (watcher, _),
    ):
        pilot.app.language = "de"
        pilot.app.alert("Fan")
        await pilot.wait(0.6)
        assert (watcher.entries["fan"]["label"], watcher.entries["fan"]["text"]) == (
            "Lüfter",
            "aus",
        )
        assert watcher.about["title"] == "Schuppen"
        assert [alert["text"] for alert in watcher.about["alerts"]] == ["Lüfter"]


async def test_an_item_that_fails_is_left_out_and_reported_once():
    broken = Number("Broken", 0, 9, key="broken", format=lambda value: str(1 / value))
    menu = Menu(Toggle("Fan", key="fan"), Menu(broken, title="Unseen"))
    async with remote_for(menu) as (pilot, remote), followed(remote) as (watcher, _):
        await pilot.wait(3)
        assert "broken" not in watcher.entries
        assert [type(error) for error in pilot.errors] == [ZeroDivisionError]
        broken.value = 2
        await pilot.settle()
        assert watcher.entries["broken"]["text"] == "0.5"

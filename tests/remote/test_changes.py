"""A change from a remote is a person's change."""

import json
from datetime import date, time, timedelta
from enum import Enum

import anyio
import pytest

from lcdui._app import settings_file
from lcdui._remote.model import Refused, Visitor
from lcdui.widgets import (
    Action,
    Choice,
    DateEntry,
    DurationEntry,
    FilePicker,
    IPEntry,
    Label,
    ListEntry,
    Menu,
    MultiChoice,
    Number,
    Reading,
    Slider,
    TextEntry,
    TimeEntry,
    Toggle,
)
from tests.remote.rig import keys_of, remote_for
from tests.widgets.menu.helpers import stored

pytestmark = pytest.mark.asyncio
SHELL = Visitor()


class Speed(Enum):
    SLOW = 1
    FAST = 2


ITEMS = {
    "toggle": lambda **o: Toggle("Item", **o),
    "number": lambda **o: Number("Item", 0, 50, 10, **o),
    "halves": lambda **o: Slider("Item", 5.0, 30.0, 20.0, step=0.5, **o),
    "choice": lambda **o: Choice("Item", ["Off", "Eco"], **o),
    "named": lambda **o: Choice("Item", {"Short": 5, "Long": 60}, **o),
    "enum": lambda **o: Choice("Item", Speed, **o),
    "multi": lambda **o: MultiChoice("Item", ["Mo", "Tu", "We"], **o),
    "text": lambda **o: TextEntry("Item", "a", max_length=6, min_length=1, **o),
    "time": lambda **o: TimeEntry("Item", **o),
    "date": lambda **o: DateEntry("Item", "2026-01-01", max="2030-01-01", **o),
    "duration": lambda **o: DurationEntry("Item", max="48:00", **o),
    "ip": lambda **o: IPEntry("Item", **o),
    "list": lambda **o: ListEntry("Item", lambda: Number("N", 0, 9), **o),
}


@pytest.mark.parametrize(
    ("kind", "given", "value", "shown"),
    [
        ("toggle", "ON", True, "on"),
        ("toggle", True, True, "on"),
        ("number", "21", 21, "21"),
        ("number", 21.0, 21, "21"),
        ("halves", "21.5", 21.5, "21.5"),
        ("halves", 21.500000000000004, 21.5, "21.5"),
        ("choice", "eco", "Eco", "Eco"),
        ("named", "60", 60, "Long"),
        ("named", "Long", 60, "Long"),
        ("enum", "Speed.FAST", Speed.FAST, "FAST"),
        ("multi", "We, Mo", ["Mo", "We"], "2/3"),
        ("text", "Hut 7", "Hut 7", "Hut 7"),
        ("time", "07:30", time(7, 30), "07:30"),
        ("date", "2027-02-03", date(2027, 2, 3), "2027"),
        ("duration", "36h 5m", timedelta(hours=36, minutes=5), "36:05"),
        ("ip", "10.0.0.7", "10.0.0.7", "10.0.0.7"),
        ("list", "[1, 2]", [1, 2], "2"),
    ],
)
async def test_it_is_shown_told_and_stored(tmp_path, kind, given, value, shown):
    told, path = [], tmp_path / "s.json"
    item = ITEMS[kind](key="k", on_change=told.append)
    async with remote_for(Menu(item), state=path) as (pilot, remote):
        remote.set("k", given, SHELL)
        await pilot.settle()
        pilot.expect_text(shown)
        assert repr(told) == repr([value])
        entry = json.loads(json.dumps(await remote.get("k", SHELL)))
        remote.set("k", entry["value"], SHELL)  # What is read can be written.
        assert item.value == value
    assert stored(path) == {"k": entry["value"]}


@pytest.mark.parametrize(
    ("kind", "given", "reason"),
    [
        ("toggle", "maybe", "neither on nor off"),
        ("duration", "48:01", "not from 0:00 to 48:00"),
        ("duration", 90, "not a duration such as"),
        ("number", "51", "not from 0 to 50"),
        ("number", "2.5", "not one of the steps"),
        *[("number", each, "not a number") for each in ("nan", "inf", "1e999999", True, [1], "")],
        ("choice", "Ecco", "did you mean 'Eco'"),
        ("multi", "Mo,Fr", "'Fr' is not an option"),
        ("text", "too long", "6"),
        ("text", "", "At least 1"),
        ("text", "a\x1b[2J", "cannot be printed"),
        ("text", None, "must be text"),
        ("time", "25:00", "time"),
        ("date", "2031-01-01", "2030"),
        ("ip", "10.0.0", "not an address"),
        ("list", "[1, 20]", "20"),
        ("list", "[" * 5000, "as JSON"),
    ],
)
async def test_a_bad_one_is_refused_with_the_reason(kind, given, reason):
    told = []
    async with remote_for(Menu(ITEMS[kind](key="k", on_change=told.append))) as (pilot, remote):
        before = pilot.rows
        with pytest.raises(Refused, match=reason):
            remote.set("k", given, SHELL)
        await pilot.settle()
        assert (pilot.rows, told, pilot.errors) == (before, [], [])


async def test_validate_has_its_say():
    def even(value):
        if value % 2:
            raise ValueError("Even\nonly")

    async with remote_for(Menu(Number("N", 0, 9, key="n", validate=even))) as (_, remote):
        with pytest.raises(Refused, match=r"^Even only$"):
            remote.set("n", 3, SHELL)


async def test_a_file_must_be_one_that_the_panel_lists(tmp_path):
    (tmp_path / "music").mkdir()
    for name in ("music/a.mp3", "music/b.txt", "music/.c.mp3", "d.mp3"):
        (tmp_path / name).touch()
    chooser = FilePicker("Tune", tmp_path / "music", pattern="*.mp3", key="tune")
    async with remote_for(Menu(chooser)) as (pilot, remote):
        for name in ("b.txt", ".c.mp3", "../d.mp3", str(tmp_path / "d.mp3"), "gone.mp3"):
            with pytest.raises(Refused):
                remote.set("tune", name, SHELL)
        remote.set("tune", "a.mp3", SHELL)
        await pilot.settle()
        pilot.expect_text("a.mp3")


async def test_a_machines_value_is_read_afresh_and_set_through_on_change():
    machine = {"volume": 3}
    volume = Number(
        "Volume",
        0,
        9,
        key="volume",
        source=lambda: machine["volume"],
        on_change=lambda value: machine.update(volume=value),
    )
    heat = Reading("Heat", lambda: machine["volume"] * 1.5, format="{} C", key="heat")
    async with remote_for(Menu(Menu(volume, heat, title="Unseen"))) as (pilot, remote):
        assert (await remote.get("volume", SHELL))["value"] == 3
        remote.set("volume", 5, SHELL)
        await pilot.settle()
        entry = await remote.get("heat", SHELL)
        assert (entry["value"], entry["text"]) == (7.5, "7.5 C")
        with pytest.raises(Refused, match="a reading"):
            remote.set("heat", 1, SHELL)


async def test_a_slow_reading_is_waited_for_and_an_old_one_never_passes_for_new():
    delays = [0, 3, 3, 20]

    async def probe():
        await anyio.sleep(delay := delays.pop(0))
        return delay

    menu = Menu(Menu(Reading("Probe", probe, every=60, key="probe"), title="Unseen"))
    async with remote_for(menu) as (pilot, remote):
        assert [(await remote.get("probe", SHELL))["value"] for _ in range(2)] == [0, 3]
        assert (await remote.entries(SHELL))[-1]["value"] is None
        await pilot.wait(2)
        with pytest.raises(Refused, match="took over 8 s"):
            await remote.get("probe", SHELL)


async def test_an_action_runs_once_at_a_time_and_a_question_needs_a_yes():
    ran = []

    def action(key, **options):
        async def run():
            ran.append(key)
            await anyio.sleep(5)

        return Action(key, run, key=key, **options)

    menu = Menu(action("wipe", confirm=True), action("feed", confirm=True, remote=True))
    async with remote_for(menu) as (pilot, remote):
        with pytest.raises(Refused, match=r"it asks 'wipe\?'"):
            remote.run("wipe", SHELL)
        remote.run("feed", SHELL)
        with pytest.raises(Refused, match="still running"):
            remote.run("feed", SHELL)
        remote.run("wipe", SHELL, confirmed=True)
        await pilot.settle()
        assert ran == ["feed", "wipe"]
        pilot.expect_text("feed")  # No question is on the glass.


async def test_a_kept_item_is_reached_with_no_menu_and_a_wrong_key_is_named():
    async with remote_for(Label("Home"), keep=[Toggle("Fan", key="fan")]) as (pilot, remote):
        assert await keys_of(remote) == ["fan"]
        remote.set("fan", "on", SHELL)
        assert pilot.app.settings["fan"] is True
        with pytest.raises(Refused, match="no item with the key 'fen'; did you mean 'fan'"):
            remote.set("fen", "on", SHELL)


async def test_a_flood_writes_the_file_once_a_second_and_loses_nothing(tmp_path, monkeypatch):
    path, replace, writes = tmp_path / "s.json", settings_file.os.replace, []
    monkeypatch.setattr(
        settings_file.os, "replace", lambda old, new: (writes.append(str(new)), replace(old, new))
    )
    async with remote_for(Menu(Number("N", 0, 999, key="n")), state=path) as (_, remote):
        for value in range(100):
            remote.set("n", value, SHELL)
            await anyio.sleep(0.05)
        assert 4 <= writes.count(str(path)) <= 5
    assert stored(path) == {"n": 99}


async def test_messages_reach_the_glass():
    async with remote_for(Label("Home")) as (pilot, remote):
        remote.toast("Tea is up")
        await pilot.settle()
        assert "Tea is up" in remote.screen()[0] + remote.screen()[1]
        await pilot.wait(5)
        remote.alert("Door open")
        await pilot.settle()
        pilot.expect_text("Door open")
        (alert,) = remote.about()["alerts"]
        assert alert["text"] == "Door open"
        remote.answer_alert(alert["id"])
        await pilot.settle()
        pilot.expect_text("Home")
        with pytest.raises(Refused, match="1 to 400 characters"):
            remote.toast("x" * 401)


async def test_a_remotes_alerts_neither_hide_nor_push_out_the_apps_own():
    async with remote_for(Label("Home")) as (pilot, remote):
        for number in range(32):
            remote.alert(f"Note {number}")
        with pytest.raises(Refused, match="too many alerts"):
            remote.alert("One more")
        remote.alert("Note 3")  # It is open already.
        pilot.app.alert("Overheat")
        await pilot.settle()
        pilot.expect_text("Overheat")
        await pilot.press()
        pilot.expect_text("Note 0")


async def test_a_remote_cannot_soften_an_alarm_by_repeating_its_words():
    async with remote_for(Label("Home")) as (pilot, remote):
        alarm = pilot.app.alert("Overheat", cancellable=False)
        remote.alert("Overheat")
        await pilot.press()
        assert not alarm.closed


async def test_an_action_does_not_take_an_earlier_commands_alert_for_its_own_screen():
    action = Action("Tidy", lambda: pilot.app.screen.close(), key="tidy")
    async with remote_for(Menu(action)) as (pilot, remote):
        remote.alert("Door open")
        remote.run("tidy", SHELL)
        await pilot.wait(3)
        pilot.expect_text("Door open")


@pytest.mark.parametrize("key", ["/", "/1", "/about", "a b", "ü/#+", "-x"])
async def test_a_key_may_be_any_text(key):
    async with remote_for(Menu(Toggle("Fan", key=key))) as (pilot, remote):
        remote.set(key, "on", SHELL)
        await pilot.settle()
        assert (await keys_of(remote), pilot.rows[0].split()[-1]) == ([key], "on")

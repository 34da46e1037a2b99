"""Inputs with a job of their own, alarms, and dimming."""

import pytest

from lcdui import App, Key, Press, Turn
from lcdui.testing import Pilot
from lcdui.widgets import Label, Menu, Number, Toggle
from tests.widgets.menu.helpers import actions, pilot_for, store, stored
from tests.widgets.menu.test_machine_values import Heater

pytestmark = pytest.mark.asyncio


async def send(pilot, name, *events):
    for event in events:
        pilot.app.post(event, input=name)
    await pilot.settle()


@pytest.mark.parametrize("when", ["awake", "dark", "alert"])
async def test_a_bound_input_does_its_job_at_once_and_does_not_navigate(when, tmp_path):
    ran, told, path = [], [], store(tmp_path / "s.json", volume=5)
    volume, mute = Number("Volume", 0, 9, key="volume", on_change=told.append), Toggle("Mute")
    app = App(Menu(*actions(*"AB", ran=ran)))
    for name, target in ("volume", volume), ("mute", mute), ("stop", *actions("Stop", ran=ran)):
        app.bind(name, target)
    async with Pilot(app, state=path) as pilot:
        for name, event in ("volume", Turn(2)), ("mute", Press()), ("stop", Press()):
            app.sleep() if when == "dark" else when == "alert" and app.alert("Hot")
            await send(pilot, name, event)
        await send(pilot, "unbound", Turn(1), Press())
        await pilot.wait(5)
        pilot.expect_text("Hot" if when == "alert" else "▶A")
    assert (told, mute.value, ran, stored(path)) == ([7], True, ["Stop"], {"volume": 7})


async def test_keys_bind_and_a_watcher_sees_all_input():
    seen, volume = [], Number("Volume", 0, 9, 5)
    async with pilot_for(Menu(Toggle("A"), Toggle("B"))) as pilot:
        pilot.app.bind("*", seen.append)
        pilot.app.bind("volumeup", volume)
        unbind = pilot.app.bind("volumedown", volume)
        await pilot.keys("volumeup", "volumeup", "volumedown")
        unbind()
        await pilot.keys("volumedown")
        await pilot.wait(9)
        await pilot.turn(1)
        pilot.expect_text("▶B")
    assert volume.value == 6
    assert seen == [*[Key("volumeup")] * 2, *[Key("volumedown")] * 2, Turn(1)]


async def test_a_knob_turns_from_the_machines_value_though_its_row_is_out_of_sight():
    heater = Heater()
    async with pilot_for(Label("Home")) as pilot:
        pilot.app.bind("heat", Number("Heat", 0, 50, source=heater.read, on_change=heater.set))
        for heater.target in (3, 10):
            expected = heater.target + 3
            await send(pilot, "heat", *[Turn(1)] * 3)
            await pilot.wait(5)
            assert heater.target == expected


@pytest.mark.parametrize(
    ("name", "target", "words"),
    [
        ("a", Label(), "cannot be bound"),
        ("*", Toggle("T"), "only sees"),
        (Toggle("T"), "a", "name"),
    ],
)
async def test_a_wrong_binding_is_named(name, target, words):
    with pytest.raises(TypeError, match=words):
        App(Label()).bind(name, target)


@pytest.mark.parametrize(("spec", "dim"), [("pcf8574", 0), ("aip31068,board=grove", 0.2)])
async def test_dimming_keeps_the_text_and_the_touch_that_ends_it_does_nothing_else(spec, dim):
    async with Pilot(App(Menu(Toggle("Fan")), dim_after=5), spec) as pilot:
        await pilot.wait(6)
        assert (pilot.panel.backlight, pilot.rows[0]) == (dim, "▶Fan         off")
        await pilot.press()
        assert (pilot.panel.backlight, pilot.rows[0]) == (1, "▶Fan         off")


async def test_an_alarm_flashes_until_it_is_answered():
    async def lights():
        seen = []
        for _ in range(4):
            await pilot.wait(0.5)
            seen.append(pilot.panel.backlight)
        return seen

    async with pilot_for(Label("Home")) as pilot:
        pilot.app.alert("Boiling", alarm=True)
        await pilot.wait(0.2)
        assert await lights() == [0, 1, 0, 1]
        await pilot.press()
        assert await lights() == [1] * 4

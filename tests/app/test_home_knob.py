"""The main knob turns a setting on the home screen, and a press opens the menu."""

import pytest

from lcdui import App, Turn
from lcdui.testing import Pilot
from lcdui.widgets import Action, Carousel, Choice, Column, Label, Menu, Number, Toggle
from tests.app.test_no_surprises import nudged_press
from tests.widgets.menu.helpers import actions, store, stored
from tests.widgets.menu.test_machine_values import Heater

pytestmark = pytest.mark.asyncio


def radio(setting, size="16x2", root=None, *, ran=None, **options):
    app = App(root or Label("Home"), menu=Menu(*actions(*"AB", ran=ran)), knob=setting, **options)
    return Pilot(app, f"pcf8574,size={size}", inputs=["encoder,a=17,b=27,button=22"])


@pytest.mark.parametrize("size", ["16x1", "16x2", "20x4"])
async def test_a_turn_changes_the_setting_and_its_toast_swallows_nothing(size):
    told, ran = [], []
    async with radio(Number("Volume", 0, 9, 5, on_change=told.append), size, ran=ran) as pilot:
        await pilot.turn(3)
        pilot.expect_text("Volume: 8")
        await pilot.press()
        pilot.expect_text("▶A")
        assert "Volume" not in pilot.text
        await pilot.choose("B")
        await pilot.hold()
        await pilot.turn(-1)
    assert (told, ran) == ([6, 7, 8, 7], ["B"])


async def test_it_is_stored_though_it_is_on_no_screen(tmp_path):
    path = store(tmp_path / "s.json", volume=5)
    app = App(Label("Home"), menu=Menu(*actions("A")), knob=Number("Volume", 0, 9, key="volume"))
    async with Pilot(app, state=path) as pilot:
        await pilot.turn(1)
    assert stored(path) == {"volume": 6}


async def test_the_gate_and_an_alert_stand_in_its_way():
    async with radio(volume := Number("Volume", 0, 9, 5, disabled=True)) as pilot:
        await pilot.turn(1)
        pilot.expect_text("Not available")
        volume.disabled = False
        pilot.app.alert("Hot")
        await pilot.turn(1)
        await pilot.press()
        pilot.expect_text("Home")
    assert volume.value == 5


@pytest.mark.parametrize(
    "make",
    [
        lambda: Number("Volume", 0, 100, 50, step=5),
        lambda: Number("Between two steps", 0, 100, 12, step=5),
        lambda: Number("At its limit", 0, 100, 100),
        lambda: Choice("Band", ["AM", "FM"], "FM"),
        lambda: Toggle("Power", True),
    ],
)
@pytest.mark.parametrize("direction", [1, -1])
async def test_the_nudge_of_a_push_leaves_the_value_as_it_was(make, direction):
    before, ran = (setting := make()).value, []
    async with radio(setting, ran=ran) as pilot:
        await nudged_press(pilot, direction)
        pilot.expect("▶A", " B             ▼")
    assert (setting.value, ran) == (before, [])


@pytest.mark.parametrize("delay", [0, 0.5])
async def test_a_nudge_gives_a_machine_back_the_value_that_it_had_not_the_one_last_read(delay):
    heater = Heater()
    async with radio(Number("Heat", 0, 50, source=heater.read, on_change=heater.set)) as pilot:
        await pilot.turn(1)
        await pilot.wait(9)
        assert heater.target == 21
        heater.target, heater.delay = 10, delay
        await nudged_press(pilot, 1)
        await pilot.wait(9)
        pilot.expect("▶A", " B             ▼")
    assert heater.target == 10


async def test_up_adds_on_buttons_and_on_digits():
    app = App(Label(), menu=Menu(*actions("A")), knob=(volume := Number("Volume", 0, 9, 5)))
    async with Pilot(app) as pilot:
        app.post(Turn(-1, vertical=True))
        await pilot.keys(*"2228")
        assert volume.value == 8
        await pilot.keys("5")
        pilot.expect_text("▶A")


async def test_a_carousel_goes_on_by_the_clock_and_an_item_leaves_the_press_to_the_menu():
    fan, volume = Toggle("Fan"), Number("Volume", 0, 9, 5)
    async with radio(volume, root=Carousel(Column(fan), Label("Two"), every=40)) as pilot:
        await pilot.turn(1)
        await pilot.press()
        pilot.expect_text("▶A")
        await pilot.hold()
        pilot.expect_text("Fan")
        await pilot.wait(41)
        pilot.expect_text("Two")
    assert (volume.value, fan.value) == (6, False)


async def test_without_a_menu_a_press_goes_to_the_screen_and_an_editor_gets_the_turns():
    bass, volume = Number("Bass", 0, 9, 5), Number("Volume", 0, 9, 5)
    async with Pilot(App(Column(bass), knob=volume)) as pilot:
        for detents in 1, 2, 1:
            await pilot.turn(detents)
            await pilot.press()
    assert (volume.value, bass.value) == (7, 7)


async def test_a_menu_as_the_home_screen_keeps_the_knob():
    volume = Number("Volume", 0, 9, 5)
    async with Pilot(App(Menu(*actions(*"AB")), knob=volume), "pcf8574,size=16x2") as pilot:
        pilot.app.home()
        pilot.app.post(Turn(1))
        await pilot.settle()
        pilot.expect(" A", "▶B")
    assert volume.value == 5


@pytest.mark.parametrize("wrong", ["volume", Label(), Action("Go", print)])
async def test_only_a_setting_will_do(wrong):
    with pytest.raises(TypeError, match="knob is a setting"):
        App(Label(), knob=wrong)

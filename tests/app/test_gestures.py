"""A binding for each gesture of one input, and the length of a long press."""

import anyio
import pytest

from lcdui import App, Back, Hold, Key, Press, SpecError, Turn
from lcdui._emulator.hands import push_button
from lcdui.hardware import parse_input
from lcdui.testing import Pilot
from lcdui.widgets import Label, Menu, Number, Toggle
from tests.widgets.menu.helpers import actions, store, stored

pytestmark = pytest.mark.asyncio

VOLUME, STOP = "encoder,a=5,b=6,button=13,name=volume", "button,pin=26,name=stop"


def push(pilot, spec, contact, seconds):
    pins = pilot.panel.pin_factory
    return pilot.app.start_task(push_button, parse_input(spec), contact, pins, seconds)


async def test_each_gesture_of_a_knob_has_its_own_job(tmp_path):
    held, path = [], store(tmp_path / "s.json", volume=5)
    app = App(Label("Home"), inputs=VOLUME)
    volume, mute = Number("Volume", 0, 9, key="volume"), Toggle("Mute", key="mute")
    app.bind("volume", turn=volume, press=mute, hold=held.append)
    async with Pilot(app, state=path) as pilot:
        await pilot.turn(2, input="volume")
        pilot.expect_text("Volume: 7")
        await pilot.press(input="volume")
        pilot.expect_text("Mute: on")
        await pilot.hold(input="volume")
    assert (held, stored(path)) == ([Hold()], {"volume": 7, "mute": True})


async def test_the_plain_target_gets_the_rest_and_each_binding_is_undone_alone():
    rest, mute = [], Toggle("Mute")
    async with Pilot(app := App(Label())) as pilot:
        app.bind("volume", rest.append)
        unbind = app.bind("volume", hold=mute)
        for event in Turn(1), Press(), Hold(), Back(), Key("1"):
            app.post(event, input="volume")
        await pilot.settle()
        assert (rest, mute.value) == ([Turn(1), Press(), Back(), Key("1")], True)
        unbind()
        await pilot.hold(input="volume")
        assert (rest[4:], mute.value, list(app.paths_to(mute))) == ([Hold()], True, [])


async def test_undoing_a_binding_that_has_been_replaced_leaves_the_new_one():
    old, new = [], []
    async with Pilot(app := App(Label())) as pilot:
        unbind = app.bind("dial", turn=old.append, press=old.append)
        app.bind("dial", press=new.append)
        unbind()
        await pilot.turn(1, input="dial")
        await pilot.press(input="dial")
    assert (old, new) == ([], [Press()])


@pytest.mark.parametrize("how", ["plain", "press", "function"])
@pytest.mark.parametrize("seconds", [0.3, 1])
async def test_a_stop_button_acts_once_as_it_goes_down(how, seconds):
    ran, app = [], App(Label(), inputs=STOP)
    stop = (lambda event: ran.append("Stop")) if how == "function" else actions("Stop", ran=ran)[0]
    app.bind("stop", stop) if how == "plain" else app.bind("stop", press=stop)
    async with Pilot(app) as pilot:
        push(pilot, STOP, "pin", seconds)
        await pilot.wait(0.01)
        assert ran == ["Stop"]
        app.bind("stop", hold=lambda event: ran.append("Held"))  # Too late for this push.
        await pilot.wait(2)
    assert ran == ["Stop"]


@pytest.mark.parametrize("plain", ["neither", "press", "hold"])
async def test_a_long_press_that_has_a_job_is_no_press(plain):
    ran, app = [], App(Label(), inputs=STOP)
    jobs = {"press": actions("Pause", ran=ran)[0], "hold": lambda event: ran.append("Off")}
    app.bind("stop", jobs.pop(plain, None), **jobs)
    async with Pilot(app) as pilot:
        await pilot.hold(input="stop")
        await pilot.press(input="stop")
    assert ran == ["Off", "Pause"]


async def test_a_key_is_a_press_and_a_watcher_can_pick_a_gesture():
    held, volume = [], Number("Volume", 0, 9, 5)
    async with Pilot(app := App(Menu(Toggle("A"), Toggle("B")))) as pilot:
        app.bind("volumedown", press=volume)
        app.bind("handset", hold=held.append)
        app.bind("8", hold=volume)  # A key has no long press, so it still navigates.
        app.bind("*", hold=held.append)
        await pilot.keys("volumedown")
        await pilot.keys("volumedown", input="handset")
        await pilot.keys("8")
        await pilot.hold()
        pilot.expect_text("▶B")
    assert (volume.value, held) == (3, [Hold()])


@pytest.mark.parametrize(
    ("name", "jobs", "words"),
    [
        ("a", {}, "nothing to bind"),
        ("a", {"hold": lambda: None}, "hold= of 'a' gets the event"),
        ("a", {"press": print, "turn": Label()}, "cannot be bound"),
        ("*", {"press": Toggle("T")}, "only sees"),
    ],
)
async def test_a_wrong_gesture_is_named_and_binds_nothing(name, jobs, words):
    async with Pilot(app := App(Label())) as pilot:
        with pytest.raises(TypeError, match=words):
            app.bind(name, **jobs)
        with pytest.raises(ValueError, match="nothing is bound"):
            await pilot.press(input="a")


@pytest.mark.parametrize(
    ("spec", "contact"),
    [(VOLUME, "button"), (STOP, "pin"), ("buttons,up=5,down=6,select=13", "select")],
)
async def test_hold_sets_the_length_of_a_long_press(spec, contact):
    seen, spec = [], f"{spec},hold=1.5"
    async with Pilot(app := App(Label(), inputs=spec)) as pilot:
        app.bind("*", seen.append)
        for seconds in 1.4, 1.6:
            push(pilot, spec, contact, seconds)
            await pilot.wait(2)
        await pilot.hold(input=parse_input(spec).name)
    assert seen == [Press(), Hold(), Hold()]


async def test_a_panels_own_keys_take_hold_too():
    async def note(event):
        waits.append(anyio.current_time() - start)

    async with Pilot(app := App(Label()), "qnap,hold=2") as pilot:
        waits, start = [], anyio.current_time()
        app.bind("*", hold=note)
        await pilot.hold()
    assert waits == [pytest.approx(2, abs=0.2)]
    with pytest.raises(SpecError, match="has no option 'hold'"):
        App(Label(), display="serlcd,hold=2")


async def test_one_button_that_is_slow_to_select_is_slower_still_to_go_back():
    seen, spec = [], "button,pin=5,hold=4"
    async with Pilot(app := App(Label(), inputs=spec)) as pilot:
        app.bind("*", seen.append)
        push(pilot, spec, "pin", 7)
        await pilot.wait(6)
        assert seen == [Press()]
        await pilot.wait(2)
    assert seen == [Press(), Hold()]


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        *((f"button,pin=5,hold={bad}", "from 0.2 to 10") for bad in ("0", "1500", "nan", "long")),
        ("encoder,a=5,b=6,hold=1", "add button="),
    ],
)
async def test_a_wrong_hold_is_explained(spec, words):
    with pytest.raises(SpecError, match=words):
        parse_input(spec)

"""Two keys, no glyphs and 1200 baud."""

import anyio
import pytest

from lcdui import App, Back, Hold, Press, Turn
from lcdui import widgets as w
from lcdui.testing import Emulator, Pilot
from tests.serial.rig import lcdd, terminal, until

pytestmark = pytest.mark.asyncio

UP, DOWN = Turn(-1, vertical=True), Turn(1, vertical=True)
AS_LCDD = "qnap,keys=enter:select:enter-held:back:select:down:select-held:up,hold=0.3"


async def push(model, name, seconds):
    for down, wait in ((True, seconds), (False, 0.1)):
        model.key(name, down)
        await anyio.sleep(wait)


@pytest.mark.parametrize("spec", ["qnap", "qnap,keys=enter:up:select:down"])
async def test_two_keys_work_a_whole_app(spec):
    cups, name = w.Number("Cups", 0, 5), w.TextEntry("Name")
    menu = w.Menu(w.Toggle("Milk"), w.Menu(cups, name, title="More"))
    async with Pilot(App(menu), spec) as pilot:
        model, pressed = pilot.panel._model, set()
        key = model.key
        model.key = lambda name, down: (pressed.add(name), key(name, down))
        await pilot.choose("More", "Name")
        await pilot.spell("Al")
        await pilot.back()
        await pilot.choose("Milk")
        pilot.expect(">Milk         on", " More          →")
    assert (name.value, pressed) == ("Al", {"enter", "select"})


async def test_a_key_is_answered_before_a_ticker_steps_again():
    menu = w.Menu(*(w.Toggle(f"Item {number}") for number in range(12)))
    async with Pilot(App(w.Column(w.Ticker("News " * 9), menu)), "qnap") as pilot:
        for number in range(1, 12):
            await anyio.sleep(0.6 + number * 0.07)
            pilot.panel._model.key("select", True)
            await anyio.sleep(0.05)
            pilot.panel._model.key("select", False)
            await anyio.sleep(0.5)
            pilot.expect_text(f">Item {number}")


async def test_it_never_gets_over_four_rows_a_second():
    label = w.Label("")
    async with Pilot(App(w.Column(label, w.Spinner())), "qnap,refresh=0") as pilot:
        before = pilot.panel.traffic.bytes
        for count in range(200):
            label.text = str(count)
            await anyio.sleep(0.02)
        assert 14 * 20 <= pilot.panel.traffic.bytes - before <= 17 * 20
        await pilot.settle()
        pilot.expect("199", ...)


@pytest.mark.parametrize("is_mute", [False, True])
async def test_it_starts_anywhere_in_an_old_row(is_mute):
    old_row = b"M\x0c\x01\x14" + b"x" * 20
    for count in (1, 2, 3, 4, 5, 22, 23):
        panel = Emulator("qnap")
        panel._model.is_mute = is_mute
        for byte in old_row[:count]:
            panel._model.receive(byte)
        async with Pilot(App(w.Label("Tea")), panel) as pilot:
            pilot.expect("Tea", "")
        assert panel.violations == []


async def test_a_mute_panel_works_and_the_log_says_what_else_it_may_be(caplog):
    panel, milk = Emulator("qnap"), w.Toggle("Milk")
    panel._model.is_mute = True
    async with Pilot(App(w.Menu(milk)), panel) as pilot:
        assert "at 1200 baud" in caplog.text and "baud=" in caplog.text
        await pilot.choose("Milk")
        panel.unplug()
        panel.plug_in()
        await pilot.wait(2)
        pilot.expect(">Milk         on")


async def test_a_panel_that_has_answered_is_not_back_until_it_answers_again():
    async with Pilot(app := App(w.Label("Tea")), "qnap") as pilot:
        pilot.panel.unplug()
        pilot.panel.plug_in()
        for is_mute in (True, False):
            pilot.panel._model.is_mute = is_mute
            await pilot.wait(4)
            assert app.display.connected != is_mute
        pilot.expect("Tea")


@pytest.mark.parametrize(
    ("spec", "key", "seconds", "events"),
    [
        ("qnap", "select", 0.5, [(DOWN, "select")]),
        ("qnap", "select", 4, [(UP, "select-held")]),
        ("qnap", "enter", 4, [(Hold(), None)]),
        (AS_LCDD, "select", 0.25, [(DOWN, "select")]),
        (AS_LCDD, "select", 0.35, [(UP, "select-held")]),
        (AS_LCDD, "enter", 0.25, [(Press(), "enter")]),
        (AS_LCDD, "enter", 4, [(Back(), "enter-held")]),
        ("qnap,keys=select-held:back", "select", 0.1, []),
        ("qnap,keys=select-held:back", "select", 1, [(Back(), "select-held")]),
        ("qnap,keys=enter:up:select:down", "select", 1, [(Press(), None)]),
    ],
)
async def test_a_key_is_reported_once_as_itself_or_as_its_twin(spec, key, seconds, events):
    app, seen = App(w.Label("")), []
    app.bind("*", seen.append)
    async with Pilot(app, spec, raise_errors=True) as pilot:
        await push(pilot.panel._model, key, seconds)
        await pilot.wait(1)
    assert [(event, event.panel_key) for event in seen] == events


@pytest.mark.parametrize(
    ("spec", "presses", "row"),
    [
        ("qnap", [0.1, 0.1, 1], ">b"),
        ("qnap", [0.1] * 4, ">a"),  # It still goes round.
        ("qnap,keys=enter:select:select:down", [0.55], ">d"),  # With no twin, it repeats.
    ],
)
async def test_select_moves_through_a_menu(spec, presses, row):
    async with Pilot(App(w.Menu(*map(w.Toggle, "abcd"))), spec) as pilot:
        for seconds in presses:
            await push(pilot.panel._model, "select", seconds)
        await pilot.wait(1)
        pilot.expect_text(row)


async def test_a_key_that_is_down_as_the_panel_goes_does_nothing():
    app, seen = App(w.Label("")), []
    app.bind("*", seen.append)
    async with Pilot(app, "qnap") as pilot:
        pilot.panel._model.key("select", True)
        await pilot.wait(0.2)
        pilot.panel.unplug()
        await pilot.wait(2)
    assert seen == []


async def test_lcdd_agrees_about_a_mute_panel_and_held_keys(require_tool, tmp_path):
    with terminal("qnap", tmp_path) as far_end:
        far_end.model.is_mute = True
        async with lcdd(require_tool("LCDd"), "[icp_a106]\nSize=16x2", far_end) as client:
            client.say("client_add_key Up Down Enter Escape")
            await client.show(["Hi"])
            for key, name in (("select", "Up"), ("enter", "Escape")):
                await push(far_end.model, key, 0.6)
                await until(lambda wanted=name: wanted in client.reported(), client.reported)
            assert client.reported() == ["Up", "Escape"]


@pytest.mark.parametrize(
    ("widget", "row"),
    [
        (lambda: w.ProgressBar(0, frame=True), "[··············]"),
        (lambda: w.ProgressBar(0.5, frame=True), "[███████·······]"),
        (lambda: w.ProgressBar(1, frame=True), "[██████████████]"),
        (lambda: w.ProgressBar(None, frame=True), "████·"),
        (lambda: w.Menu(w.Slider("Foam", 0, 15, 7)), ">Foam  ██···   7"),
        (lambda: w.Column(w.Sparkline(range(8)), w.Label("")), "__==████"),
        (lambda: w.BigText("12:30"), "12:30"),
    ],
)
async def test_stand_ins(widget, row):
    async with Pilot(App(widget()), "qnap") as pilot:
        pilot.expect_text(row)

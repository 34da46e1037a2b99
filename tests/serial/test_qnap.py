"""Two keys, no glyphs and 1200 baud."""

import anyio
import pytest

from lcdui import App
from lcdui import widgets as w
from lcdui.testing import Emulator, Pilot

pytestmark = pytest.mark.asyncio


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


async def test_it_starts_in_the_middle_of_an_old_row():
    panel = Emulator("qnap")
    for byte in b"M\x0c\x00\x10":
        panel._model.receive(byte)
    async with Pilot(App(w.Label("Tea")), panel) as pilot:
        pilot.expect("Tea")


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

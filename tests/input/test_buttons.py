import anyio
import pytest

from lcdui import App
from lcdui._wiring.board import Board
from lcdui.testing import Emulator, Pilot
from lcdui.widgets import Menu, Number, Toggle

pytestmark = pytest.mark.asyncio
PINS = {"up": 5, "down": 6, "select": 13, "back": 19}
BUTTONS = "buttons," + ",".join(f"{name}={pin}" for name, pin in PINS.items())
SMALL = "pcf8574,size=16x2"


async def push(pilot, name, seconds=0.05, *, active_high=False):
    pin = pilot.panel.pin_factory.pin(PINS[name])
    close, release = (pin.drive_low, pin.drive_high)[:: -1 if active_high else 1]
    for step in (close, release, close):
        step()
        await anyio.sleep(0.0005)
    await anyio.sleep(seconds)
    release()
    await pilot.wait(0.05)


@pytest.mark.parametrize("active_high", [False, True])
async def test_down_moves_down_a_list_and_up_raises_a_value(active_high):
    app = App(Menu(Toggle("Fan"), Number("Sugar", 0, 5)))
    async with Pilot(app, SMALL, inputs=f"{BUTTONS},active_high={active_high}") as pilot:
        for name in ("down", "select", "up", "up", "select"):
            await push(pilot, name, active_high=active_high)
        pilot.expect(" Fan         off", "▶Sugar         2")


@pytest.mark.parametrize(("name", "seconds"), [("back", 0.05), ("select", 1)])
async def test_back_or_a_long_select_cancels(name, seconds):
    async with Pilot(App(Number("Sugar", 0, 5)), SMALL, inputs=BUTTONS) as pilot:
        await push(pilot, "select")
        await push(pilot, "up")
        await push(pilot, name, seconds)
        pilot.expect("▶Sugar         0")


async def test_a_held_button_repeats_until_it_is_released():
    async with Pilot(App(Number("N", 0, 99)), SMALL, inputs=BUTTONS) as pilot:
        await push(pilot, "select")
        await push(pilot, "up", 1.35)
        await pilot.wait(5)
        pilot.expect_text("[11]")


async def test_a_release_whose_edge_was_lost_still_ends_the_repeat():
    async with Pilot(App(Number("N", 0, 99)), SMALL, inputs=BUTTONS) as pilot:
        await push(pilot, "select")
        pin = pilot.panel.pin_factory.pin(PINS["up"])
        pin.drive_low()
        await pilot.wait(0.1)
        pin.edges = "falling"
        pin.drive_high()
        await pilot.wait(5)
        pilot.expect_text("[1]")


async def test_a_knob_and_buttons_work_together():
    app = App(Menu(Toggle("Fan"), Toggle("Pump")))
    async with Pilot(app, SMALL, inputs=[BUTTONS, "encoder,a=17,b=27"]) as pilot:
        await pilot.turn(1)
        await push(pilot, "select")
        pilot.expect(" Fan         off", "▶Pump         on")


@pytest.mark.parametrize("inputs", [BUTTONS, "encoder,a=17,b=27,button=13"])
async def test_letting_go_of_a_button_that_was_down_at_the_start_is_no_press(inputs, monkeypatch):
    def held_down(board, claim):
        board.pin_factory().pin(13).sense = lambda: False
        return open_lines(board, claim)

    open_lines = Board.open_lines
    monkeypatch.setattr(Board, "open_lines", held_down)
    async with Pilot(App(Toggle("Fan")), SMALL, inputs=inputs) as pilot:
        pin = pilot.panel.pin_factory.pin(13)
        pin.sense = None
        pin.drive_low()
        for step in (pin.drive_high, pin.drive_low, pin.drive_high):
            step()
            await anyio.sleep(0.004)
        await pilot.wait(1)
        pilot.expect("▶Fan         off")
        await push(pilot, "select")
        pilot.expect("▶Fan          on")


@pytest.mark.parametrize(
    ("lasted", "between_callbacks", "shown"), [(0.00005, 0.006, "off"), (0.05, 0, " on")]
)
async def test_a_spike_is_told_from_a_press_however_late_the_callbacks_come(
    lasted, between_callbacks, shown, monkeypatch
):
    panel = Emulator(SMALL)
    panel._board.has_timestamps = True
    async with Pilot(App(Toggle("Fan")), panel, inputs=BUTTONS) as pilot:
        monkeypatch.setattr(panel.pin_factory, "ticks", anyio.current_time)
        callback = panel.pin_factory.pin(PINS["select"]).when_changed
        began = anyio.current_time()
        await anyio.sleep(0.06)
        callback(began, 0)
        await anyio.sleep(between_callbacks)
        callback(began + lasted, 1)
        await pilot.wait(1)
        pilot.expect(f"▶Fan         {shown}")

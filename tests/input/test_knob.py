import threading

import anyio
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcdui import App, Hold, Press, Turn
from lcdui._input.decoders import KnobDecoder
from lcdui.testing import Pilot
from lcdui.widgets import Column, Menu, Number, Ticker, Toggle

KNOB = "encoder,a=17,b=27,button=22"
SMALL = "pcf8574,size=16x2"
CLOCKWISE = [("a", True), ("b", True), ("a", False), ("b", False)]


def decoder(transitions=4):
    events = []
    closed = {"a": False, "b": False}
    return KnobDecoder(lambda event, _: events.append(event), closed, transitions, False), events


def pins(pilot):
    return [pilot.panel.pin_factory.pin(number) for number in (17, 27, 22)]


def detent(a, b):
    for step in (a.drive_low, b.drive_low, a.drive_high, b.drive_high):
        step()


@given(
    transitions=st.sampled_from([4, 2, 1]),
    detents=st.lists(st.tuples(st.sampled_from([1, -1]), st.integers(0, 3)), max_size=30),
)
def test_each_detent_counts_once_however_the_contacts_bounce(transitions, detents):
    knob, events = decoder(transitions)
    phase, now = 0, 0.0
    for direction, bounces in detents:
        for _ in range(transitions):
            name, closed = CLOCKWISE[(phase if direction > 0 else phase - 1) % 4]
            closed = closed if direction > 0 else not closed
            for level in [closed, not closed] * bounces + [closed]:
                knob.edge(name, level, now := now + 0.0002)
            phase += direction
        knob.advance(now := now + 0.01)
    assert events == [Turn(direction) for direction, _ in detents]


def test_half_a_turn_that_falls_back_is_no_detent():
    knob, events = decoder()
    for when, edge in enumerate([("a", True), ("b", True), ("b", False), ("a", False)]):
        knob.edge(*edge, when)
    assert events == []


@pytest.mark.parametrize(
    ("edges", "expected"),
    [
        ([0, 0.1], [Press()]),
        ([0, 0.004], [Press()]),  # Over before the debounce time is.
        ([0, 0.0005], []),  # A spike.
        ([0, 0.001, 0.002, 0.003, 0.004, 0.1, 0.102, 0.105], [Press()]),
        ([0, 0.1, 0.2, 0.3], [Press(), Press()]),
        ([0, 5], [Hold()]),
        ([0, 0.3, 0.305, 0.9], [Hold()]),  # A worn contact that opens for a moment.
    ],
)
def test_presses_are_told_from_bounces_even_if_decoded_late(edges, expected):
    knob, events = decoder()
    for number, when in enumerate(edges):
        knob.edge("button", number % 2 == 0, when)
    knob.advance(100)
    assert events == expected


def test_a_turn_just_after_a_release_follows_the_press():
    knob, events = decoder()
    knob.edge("button", True, 0)
    knob.edge("button", False, 0.1)
    for edge in CLOCKWISE:
        knob.edge(*edge, 0.105)
    knob.advance(1)
    assert events == [Press(), Turn(1)]


@pytest.mark.asyncio
async def test_a_nudge_while_pressing_does_not_run_the_neighbour():
    async with Pilot(App(Menu(Toggle("Fan"), Toggle("Pump"))), SMALL, inputs=KNOB) as pilot:
        a, b, button = pins(pilot)
        button.drive_low()
        detent(a, b)
        await anyio.sleep(0.05)
        detent(a, b)
        button.drive_high()
        await pilot.wait(0.1)
        pilot.expect("▶Fan          on", " Pump        off")


@pytest.mark.asyncio
@pytest.mark.parametrize(("options", "value"), [("", 6), (",reverse", 4), (",transitions=2", 7)])
async def test_one_cycle_with_a_closing_first(options, value):
    async with Pilot(App(Number("N", 0, 9, 5)), SMALL, inputs=KNOB + options) as pilot:
        await pilot.press()
        detent(*pins(pilot)[:2])
        await pilot.wait(0.1)
        pilot.expect_text(f"[{value}]")


@pytest.mark.asyncio
async def test_no_detent_is_lost_in_a_spin_from_another_thread_beside_slow_frames():
    app = App(Column(Ticker("x y " * 20, pause=0, interval=0.01), Number("N", 0, 100)))
    async with Pilot(app, f"{SMALL},clock=10000", inputs=KNOB) as pilot:
        await pilot.press()
        a, b, _ = pins(pilot)
        spin = threading.Thread(target=lambda: [detent(a, b) for _ in range(97)])
        spin.start()
        spin.join()
        await pilot.wait(1)
        pilot.expect_text("[97]")


@pytest.mark.asyncio
async def test_a_fast_spin_crosses_a_long_range_and_single_steps_still_work():
    number = Number("N", 0, 250)
    async with Pilot(App(number), SMALL, inputs=KNOB) as pilot:
        await pilot.press()
        await pilot.turn(35, speed=40)
        pilot.expect_text("[250]")
        await pilot.turn(-3, speed=40)
        await pilot.wait(0.5)
        await pilot.turn(-10)
        pilot.expect_text("[237]")


@pytest.mark.asyncio
async def test_a_range_of_100_steps_is_never_accelerated():
    async with Pilot(App(Number("N", 0, 100)), SMALL, inputs=KNOB) as pilot:
        await pilot.press()
        await pilot.turn(35, speed=60)
        pilot.expect_text("[35]")


@pytest.mark.asyncio
async def test_edges_after_the_app_has_stopped_are_harmless():
    async with Pilot(App(Toggle("Fan")), SMALL, inputs=KNOB) as pilot:
        a = pins(pilot)[0]
        late_callback = a.when_changed
    late_callback(0, 0)
    assert a.when_changed is None


@pytest.mark.asyncio
@pytest.mark.parametrize(
    "knob", [f"{KNOB},active_high", "encoder,a=2,b=227,button=3,chip=1,active_high"]
)
async def test_a_knob_that_switches_to_the_supply_or_is_on_another_chip(knob):
    async with Pilot(App(Number("N", 0, 9, 5)), SMALL, inputs=knob) as pilot:
        await pilot.press()
        await pilot.turn(2)
        pilot.expect_text("[7]")

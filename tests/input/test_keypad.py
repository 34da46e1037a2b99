import threading
from contextlib import asynccontextmanager

import anyio
import pytest

from lcdui import App, Back, HardwareError, Hold, Key, Press, SpecError, Turn
from lcdui._emulator.hands import Keys
from lcdui._input.sources import open_input
from lcdui.hardware import parse_input
from lcdui.testing import Emulator, Pilot, virtual_clock
from lcdui.widgets import Menu, PinEntry, Toggle

pytestmark = pytest.mark.asyncio

FOUR_BY_FOUR = "keypad,rows=5:6:13:19,columns=12:16:20:21"
FOUR_BY_THREE = "keypad,rows=5:6:13:19,columns=12:16:20"
UP, DOWN = Turn(-1, vertical=True), Turn(1, vertical=True)


@asynccontextmanager
async def keypad(text=FOUR_BY_FOUR, emulator=None):
    emulator, spec, events = emulator or Emulator(), parse_input(text), []
    keys = Keys(spec, emulator.pin_factory)
    with virtual_clock():
        async with open_input(spec, emulator._board, lambda event, _: events.append(event)):
            await anyio.sleep(0.1)
            yield keys, events
    assert not keys.shorted


async def tap(keys, text, seconds=0.05):
    for key in text:
        await keys.push(key, seconds)
        await anyio.sleep(0.05)


async def test_every_key_of_a_4x4_has_its_meaning():
    async with keypad() as (keys, events):
        await tap(keys, "1234567890*#ABCD")
    assert events == [*map(Key, "1234567890*#"), UP, DOWN, Back(), Press()]


async def test_letters_can_be_plain_keys():
    async with keypad(FOUR_BY_FOUR + ",letters") as (keys, events):
        await tap(keys, "ABCD")
    assert events == list(map(Key, "ABCD"))


async def test_a_legend_of_ones_own():
    async with keypad("keypad,rows=5,columns=12:16:20,keys=a+d") as (keys, events):
        await tap(keys, "d+a")
    assert events == [Press(), Key("+"), UP]


async def test_an_unusual_size_needs_a_legend():
    with pytest.raises(SpecError, match="keys= needs 2 rows of 2"):
        parse_input("keypad,rows=5:6,columns=12:16")


async def test_arrows_repeat_select_holds_and_digits_do_neither():
    async with keypad() as (keys, events):
        await tap(keys, "B", 0.85)
        assert [event.steps for event in events] == [1] * 6
        events.clear()
        await tap(keys, "D2", 3)
    assert events == [Hold(), Key("2")]


async def test_on_a_4x3_a_held_8_scrolls_and_a_held_star_is_the_long_press():
    async with keypad(FOUR_BY_THREE) as (keys, events):
        await tap(keys, "8*", 0.5)
        assert events == [Key("8"), Key("*")]
        events.clear()
        await tap(keys, "8*", 0.85)
    assert [getattr(event, "steps", event) for event in events] == [Key("8"), 1, 1, 1, Hold()]


@pytest.mark.parametrize("bounce", [0.0003, 0.001, 0.0027])
async def test_a_bouncing_key_counts_once(bounce):
    async with keypad() as (keys, events):
        for seconds in (bounce, bounce, 0.06, bounce, bounce):
            await keys.push("5", seconds)
            await anyio.sleep(bounce)
        await anyio.sleep(1)
    assert events == [Key("5")]


async def test_a_spike_is_no_key():
    async with keypad() as (keys, events):
        await tap(keys, "5555", 0.002)
    assert events == []


async def test_keys_may_overlap_in_a_row_or_a_column():
    async with keypad() as (keys, events):
        for first, second in ("12", "14", "19"):
            keys.close(first)
            await anyio.sleep(0.05)
            await tap(keys, second)
            keys.open(first)
            await anyio.sleep(0.05)
    assert events == list(map(Key, "121419"))


async def test_a_ghost_is_ignored_and_the_real_key_counts_once_it_is_certain():
    async with keypad() as (keys, events):
        for key in "124":  # Which also joins the row and the column of 5.
            keys.close(key)
            await anyio.sleep(0.05)
        assert events == [Key("1"), Key("2")]
        keys.open("2")
        await anyio.sleep(0.05)
    assert events == [Key("1"), Key("2"), Key("4")]


async def test_a_palm_on_every_key_does_nothing():
    async with keypad() as (keys, events):
        await keys.push("123A456B789C*0#D", 2)
        await anyio.sleep(0.05)
        await tap(keys, "7")
    assert events == [Key("7")]


async def test_at_rest_the_rows_are_low_and_no_pin_is_read():
    emulator, reads = Emulator(), []
    async with keypad(emulator=emulator) as (keys, _):
        await tap(keys, "1")
        emulator.pin_factory.pin(12).sense = lambda: reads.append(1)
        await anyio.sleep(3600)
        assert reads == []
        rows = [emulator.pin_factory.pin(number) for number in (5, 6, 13, 19)]
        assert {(row.function, row.state) for row in rows} == {("output", 0)}
        await tap(keys, "1")
        assert reads


async def test_a_column_shorted_to_ground_is_not_four_keys():
    emulator = Emulator()
    emulator.pin_factory.pin(21).sense = lambda: False
    async with keypad(emulator=emulator) as (keys, events):
        await tap(keys, "1")
        await anyio.sleep(2)
    assert events == [Key("1")]


async def test_the_scan_is_off_the_loop():
    emulator, spec, threads = Emulator(), parse_input(FOUR_BY_FOUR), set()
    keys, pressed = Keys(spec, emulator.pin_factory), anyio.Event()
    emulator.pin_factory.pin(12).sense = lambda: threads.add(threading.get_ident())
    async with open_input(spec, emulator._board, lambda *_: pressed.set()):
        keys.close("1")
        with anyio.fail_after(20):
            await pressed.wait()
    assert threads and threading.get_ident() not in threads


async def test_a_pin_in_use_is_explained_and_the_rest_are_released():
    from gpiozero import InputDevice

    emulator = Emulator()
    with InputDevice(21, pin_factory=emulator.pin_factory), pytest.raises(HardwareError) as error:
        async with keypad(emulator=emulator):
            pass
    assert "cannot use the pins of keypad" in str(error.value)
    async with keypad(emulator=emulator) as (keys, events):
        await tap(keys, "1")
    assert events == [Key("1")]


@pytest.mark.parametrize(
    ("spec", "down", "select", "back"), [(FOUR_BY_FOUR, *"BDC"), (FOUR_BY_THREE, *"8#*")]
)
async def test_a_keypad_works_a_menu_beside_a_knob(spec, down, select, back):
    milk = Toggle("Milk")
    app = App(Menu(Toggle("Lid"), Menu(milk, title="Extras")))
    async with Pilot(app, inputs=[spec, "encoder,a=17,b=27,button=22", "evdev,name=x"]) as pilot:
        keys = Keys(parse_input(spec), pilot.panel.pin_factory)
        await tap(keys, down + select)
        pilot.expect_text("Milk")
        await pilot.choose("Milk")
        assert milk.value is True
        await tap(keys, back)
        pilot.expect_text("Lid")


async def test_on_a_4x3_the_keys_that_navigate_still_type_a_pin():
    pin = PinEntry("Code")
    async with Pilot(App(Menu(Toggle("Lid"), pin)), inputs=FOUR_BY_THREE) as pilot:
        keys = Keys(parse_input(FOUR_BY_THREE), pilot.panel.pin_factory)
        await tap(keys, "8#" + "289*50#")
        assert pin.value == "2850"
        pilot.expect_text("▶Code")


@pytest.mark.parametrize(("columns", "key", "short"), [(4, "D", Press()), (3, "*", Key("*"))])
async def test_hold_sets_the_length_of_a_long_press(columns, key, short):
    pins = ":".join(map(str, (12, 16, 20, 21)[:columns]))
    async with keypad(f"keypad,rows=5:6:13:19,columns={pins},hold=1.5") as (keys, events):
        await tap(keys, key, 1.4)
        await tap(keys, key, 1.6)
    assert events == [short, Hold()]

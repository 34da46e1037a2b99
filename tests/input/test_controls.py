"""Named inputs, boxes with one or two buttons, and the buzzer, all through their mock pins."""

import sys
from itertools import combinations

import anyio
import gpiozero
import pytest
from gpiozero.pins.mock import MockFactory, MockPWMPin

from lcdui import App, Hold, Key, Press, SpecError, Turn, launch_options
from lcdui._emulator.hands import push_button
from lcdui.hardware import Buzzer, Survey, parse_buzzer, parse_input
from lcdui.testing import Emulator, Pilot, virtual_clock
from lcdui.widgets import Action, Confirm, Label, Menu, Number, Toggle

pytestmark = pytest.mark.asyncio

PINS = {"up": 5, "down": 6, "select": 13, "back": 19}
BOXES = [
    "button,pin=5",
    "button,pin=5,active_high;encoder,a=17,b=27,button=22,name=volume",
    "button,pin=5;button,pin=6",
    "button,pin=5;buttons,down=6",
    *(
        "buttons," + ",".join(f"{role}={PINS[role]}" for role in roles)
        for count in (1, 2)
        for roles in combinations(PINS, count)
    ),
]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("encoder,a=5,b=6,name=volume", "volume"),
        ("button,pin=26,active_high,chip=1,name=stop", "stop"),
        ("keypad,rows=5:6,columns=7,keys=1:2,name=pad", "pad"),
        ("evdev,name=*", None),
        ("evdev,device=rotary", None),
        ("evdev,device=rotary,name=volume", "volume"),
        ("evdev,path=/dev/input/event0,name=volume", "volume"),
    ],
)
async def test_a_name_is_read_and_written(text, name):
    assert (str(spec := parse_input(text)), spec._input_name()) == (text, name)


@pytest.mark.parametrize("start", ["button,pin=5", "evdev,path=a", "evdev,device=a"])
@pytest.mark.parametrize("name", ["*", ""])
async def test_a_name_that_could_not_be_bound_is_refused(start, name):
    with pytest.raises(SpecError, match="give a word"):
        parse_input(f"{start},name={name}")


async def test_named_inputs_do_their_jobs_and_do_not_navigate():
    volume, heat, seen = Number("Volume", 0, 9, 5), Number("Heat", 0, 9, 5), []
    inputs = [
        "encoder,a=5,b=6,name=volume",
        "buttons,up=7,down=8,name=heat",
        "keypad,rows=9:10,columns=11,keys=1:2,name=pad",
        "button,pin=26,name=stop",
        "encoder,a=17,b=27,button=22",
    ]
    app = App(Menu(Toggle("A"), Toggle("B"), Toggle("C")), inputs=inputs)
    for name, target in ("volume", volume), ("heat", heat), ("pad", seen.append):
        app.bind(name, target)
    app.bind("stop", seen.append)
    async with Pilot(app) as pilot:
        await pilot.turn(1)
        await pilot.turn(2, input="volume")
        await pilot.turn(-3, input="heat")
        await pilot.keys("2", "1", input="pad")
        await pilot.press(input="stop")
        await pilot.hold(input="stop")
        await pilot.wait(5)
        pilot.expect_text("▶B")
        with pytest.raises(ValueError, match=r"'volum'.*there is 'volume', 'heat'"):
            await pilot.press(input="volum")
    assert (volume.value, heat.value, seen) == (7, 2, [Key("2"), Key("1"), Press(), Hold()])


async def test_a_named_button_acts_once_as_it_goes_down():
    pump = Toggle("Pump", True)
    app = App(Label("Home"), inputs="button,pin=26,name=stop")
    app.bind("stop", pump)
    async with Pilot(app) as pilot:
        pin = pilot.panel.pin_factory.pin(26)
        for move, seconds in (pin.drive_low, 0.01), (pin.drive_high, 1):
            move()
            await pilot.wait(seconds)
            assert pump.value is False


async def test_a_survey_hears_one_press_of_a_named_button():
    panel, seen, spec = Emulator(), [], parse_input("button,pin=26,name=stop")
    with virtual_clock():
        async with Survey(panel).open_input(spec, seen.append):
            await push_button(spec, "pin", panel.pin_factory, 0.05)
            await anyio.sleep(0.1)
    assert seen == [Press()]


@pytest.mark.parametrize("inputs", BOXES)
async def test_every_small_box_works_a_whole_menu(inputs):
    async def work():
        if await app.ask(Confirm("Sure?")):
            async with app.showing(Label("Working"), cancellable=True):
                await anyio.sleep_forever()

    fan, level = Toggle("Fan"), Number("Level", 0, 3, 1)
    app = App(Menu(fan, Menu(level, title="More"), Action("Work", work)), inputs=inputs)
    async with Pilot(app, raise_errors=True) as pilot:
        gestures = app._runtime.hardware.gestures.values()
        select = pilot.hold if any(each.long == Press() for each in gestures) else pilot.press
        way = 1 if any(getattr(each.short, "steps", 0) > 0 for each in gestures) else -1
        app.post = None  # Nothing but the pins may be used.
        await pilot.choose("More", "Level")
        values = set()
        for _ in range(4):
            await pilot._step(way)
            await select()
            values.add(level.value)
            await select()
        await select()
        assert values == ({0} if inputs == "buttons,up=5,down=6" else {0, 1, 2, 3})
        await pilot.choose("Back", "Work")
        await pilot._step(way)
        await select()
        pilot.expect_text("Working")
        await (pilot.back() if inputs == "buttons,up=5,down=6" else pilot.hold())
        await pilot.choose("Fan")
        assert fan.value


@pytest.mark.parametrize(
    ("inputs", "one_way", "long_press"),
    [
        ("button,pin=5", True, False),
        ("buttons,down=5,select=6", True, True),
        ("buttons,down=5,select=6,back=7", True, True),
        ("buttons,up=5,down=6", False, True),
        ("encoder,a=5,b=6;button,pin=7", False, True),
        ("button,pin=7,name=stop", False, True),
    ],
)
async def test_what_a_box_can_do(inputs, one_way, long_press):
    async with Pilot(app := App(Label(), inputs=inputs)):
        assert (app._runtime.hardware.is_one_way, app.has_long_press) == (one_way, long_press)


async def test_with_one_button_a_press_moves_on_and_a_hold_selects():
    async with Pilot(App(Menu(Toggle("A"), Toggle("B")), inputs="button,pin=5")) as pilot:
        await pilot.press()
        await pilot.hold()
        await pilot.press()
        pilot.expect("▶A               off", " B                on")


async def test_the_pilot_goes_round_a_menu_that_wraps_only_once():
    app, turns = App(Menu(*map(Toggle, "ABC"), wrap=True)), []
    app.bind("*", turns.append)
    async with Pilot(app) as pilot:
        with pytest.raises(AssertionError, match="there is 'A', 'B', 'C'"):
            await pilot.select("D")
    assert turns == [Turn(1)] * 3 + [Turn(-1)] * 3


@pytest.mark.parametrize(
    ("buzzer", "on", "off"),
    [(18, 1, 0), ("18,passive", 0.5, 0), (Buzzer(pin=18, active_low=True), 0, 1)],
)
async def test_a_buzzer_beeps_and_an_answered_alarm_is_silent(buzzer, on, off):
    async with Pilot(app := App(Label("Home"), buzzer=buzzer)) as pilot:
        pin, heard = pilot.panel.pin_factory.pin(18), []
        app.beep(0.2)
        for seconds in (0.1, 0.2):
            await pilot.wait(seconds)
            heard.append(pin.state)
        app.alert("Hot", alarm=True)
        for seconds in (0.1, 0.5, 0.5):
            await pilot.wait(seconds)
            heard.append(pin.state)
        await pilot.press()
        assert [*heard, pin.state] == [on, off, on, off, on, off]


@pytest.mark.parametrize("kind", ["Buzzer", "TonalBuzzer", "PWMOutputDevice"])
async def test_a_programs_own_device_is_left_silent_and_open(kind):
    factory = MockFactory(pin_class=MockPWMPin)
    with getattr(gpiozero, kind)(18, pin_factory=factory) as device:
        async with Pilot(app := App(Label(), buzzer=device)) as pilot:
            app.beep(60)
            await pilot.wait(1)
            assert device.is_active
        assert not device.is_active
        assert not device.closed


@pytest.mark.parametrize(("option", "clicks"), [("", 0), (",click", 2)])
async def test_input_clicks_if_asked(option, clicks):
    app = App(Label(), inputs="button,pin=5,name=stop", buzzer=f"buzzer,pin=18{option}")
    async with Pilot(app) as pilot:
        pin, levels = pilot.panel.pin_factory.pin(18), []
        pin.on_change = lambda: levels.append(pin.state)
        await pilot.turn(1)
        await pilot.wait(0.1)
        await pilot.press(input="stop")
        assert levels == [1, 0] * clicks


async def test_a_flag_beats_the_program_which_beats_the_environment(monkeypatch):
    monkeypatch.setenv("LCDUI_BUZZER", "20")
    pins = []

    def note(app):
        pins.append(app._runtime.hardware.buzzer.pin)
        app.exit()

    for flag, own in (None, None), (None, 21), ("22", 21):
        with virtual_clock(), launch_options(display=Emulator(), buzzer=flag, on_start=note):
            await App(Label(), buzzer=own).serve()
    assert pins == [20, 21, 22]


@pytest.mark.parametrize(
    ("given", "words"), [("buzer,pin=5", "buzzer"), (40, "0 to 27"), (True, "give a pin")]
)
async def test_a_wrong_buzzer_is_explained(given, words):
    with pytest.raises(SpecError, match=words):
        parse_buzzer(given)


async def test_a_buzzer_cannot_share_a_pin():
    with pytest.raises(SpecError, match="GPIO 5 is used twice"):
        await App(Label(), display=Emulator(), inputs="button,pin=5", buzzer=5).serve()


async def test_in_a_terminal_n_moves_the_keys_from_one_input_to_the_next():
    program = (
        "from lcdui import App; from lcdui.widgets import Label; app = App(Label());"
        "app.bind('a', lambda e: print('a', e)); app.bind('b', lambda e: print('b', e)); app.run()"
    )
    done = await anyio.run_process([sys.executable, "-c", program], input=b"n n1n2q")
    lines = [line for line in done.stdout.decode().splitlines() if line[:2] in ("a ", "b ")]
    assert lines == ["a Press()", "b Key(name='1')"]


async def test_holding_one_button_on_cancels_work_whose_widget_takes_the_press():
    async def work():
        async with app.showing(Toggle("Pause"), cancellable=True):
            await anyio.sleep_forever()

    app = App(Menu(Action("Work", work)), inputs="button,pin=5")
    async with Pilot(app) as pilot:
        for shown in ("Pause", "Work"):  # The hold that starts the work does not also end it.
            await push_button(app._inputs[0], "pin", pilot.panel.pin_factory, 4)
            await pilot.wait(0.1)
            pilot.expect_text(shown)

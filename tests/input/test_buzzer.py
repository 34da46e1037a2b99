"""Pitches and clicks, as they come out of the buzzer's pin."""

import gpiozero
import pytest
from gpiozero.pins.mock import MockFactory, MockPWMPin

from lcdui import App
from lcdui.testing import Pilot
from lcdui.widgets import Label

pytestmark = pytest.mark.asyncio


async def listen(pilot, pin, *waits):
    """The pin's frequency after each wait, or 0 if it is silent."""
    heard = []
    for seconds in waits:
        await pilot.wait(seconds)
        heard.append(round(pin.frequency or 1) if pin.state else 0)
    return heard


@pytest.mark.parametrize(
    ("buzzer", "heard"), [("18,passive", [440, 660, 0, 660, 0]), ("18", [1, 1, 0, 1, 0])]
)
@pytest.mark.parametrize("waits", [False, True])
async def test_notes_play_in_turn_and_a_repeated_one_is_heard_twice(buzzer, heard, waits):
    async with Pilot(app := App(Label(), buzzer=buzzer)) as pilot:
        for place, pitch in enumerate((440, 660, 660)):

            async def play(pitch=pitch):
                app.beep(0.2, pitch=pitch)

            app.after(place * 0.2 if waits else 0, play)
        pin = pilot.panel.pin_factory.pin(18)
        assert await listen(pilot, pin, 0.1, 0.2, 0.11, 0.1, 0.1) == heard


async def test_beeps_alarms_and_clicks_keep_the_usual_pitch():
    async with Pilot(app := App(Label(), buzzer="18,passive,click")) as pilot:
        pin = pilot.panel.pin_factory.pin(18)
        app.beep(0.1, pitch=440)
        assert await listen(pilot, pin, 0.05, 0.1) == [440, 0]
        app.beep()
        assert await listen(pilot, pin, 0.05, 0.1) == [2000, 0]
        app.beep(60, pitch=440)
        alarm = app.alert("Hot", alarm=True)
        assert await listen(pilot, pin, 0.1, 0.5) == [2000, 440]
        alarm.close()
        assert await listen(pilot, pin, 0.1) == [0]


@pytest.mark.parametrize(
    ("kind", "heard"),
    [("TonalBuzzer", [440, 660, 500, 400, 880]), ("PWMOutputDevice", [100, 660, 2000, 100, 880])],
)
async def test_a_programs_own_device_plays_what_it_can_reach(kind, heard):
    with getattr(gpiozero, kind)(18, pin_factory=MockFactory(pin_class=MockPWMPin)) as device:
        pin = getattr(device, "pwm_device", device).pin
        async with Pilot(app := App(Label(), buzzer=device)) as pilot:
            for pitch in None, 660, 2000, 100, 880:
                app.beep(0.2, pitch=pitch)
            assert await listen(pilot, pin, 0.1, 0.2, 0.2, 0.2, 0.2) == heard
        assert (pin.state, pin.frequency) == (0, None if kind == "TonalBuzzer" else 100)


@pytest.mark.parametrize("option", ["", ",click"])
async def test_clicks_are_turned_on_and_off_while_it_runs(option):
    app = App(Label(), buzzer=f"18{option}")
    assert app.buzzer_clicks is bool(option)
    async with Pilot(app) as pilot:
        pin, levels = pilot.panel.pin_factory.pin(18), []
        pin.on_change = lambda: levels.append(pin.state)
        for app.buzzer_clicks in False, True, False:
            await pilot.turn(1)
            await pilot.wait(0.1)
        assert (levels, app.buzzer_clicks) == ([1, 0], False)
        app.beep()
        assert await listen(pilot, pin, 0.05) == [1]


@pytest.mark.parametrize("pitch", [0, -440, 1e6, float("nan"), "A4", True])
async def test_a_wrong_pitch_is_explained(pitch):
    with pytest.raises(ValueError, match="pitch is in hertz"):
        App(Label()).beep(pitch=pitch)

"""Conditions on fields, and what they drive: guards, alarms and the light."""

from datetime import datetime

import pytest

pytestmark = pytest.mark.asyncio

SETTINGS = """
    [menu.s.limit]
    type = "number"
    min = 0
    max = 9
    default = 5
    [menu.s.bed]
    type = "time"
    default = "21:00"
    [menu.s.above]
    type = "toggle"
    [menu.s.soak]
    type = "duration"
    default = "1:30"
"""
HOLDS, DOES_NOT, UNKNOWN = "holds", "does not", "unknown"
SUNDAY_NIGHT = datetime(2030, 1, 6, 23, 30)


@pytest.mark.parametrize(
    ("condition", "value", "verdict"),
    [
        ('m.v = "idle"', "Idle", HOLDS),
        ('m.v = ["idle", "off"]', "busy", DOES_NOT),
        ("m.v = 5", "5.0", HOLDS),
        ("m.v = 5", "unavailable", UNKNOWN),
        ('m.v = [5, "unavailable"]', "off", DOES_NOT),
        ("m.v = true", "ON", HOLDS),
        ("m.v = false", "ajar", UNKNOWN),
        ('m.v = "jam"', ["low", "jam"], HOLDS),
        ('m.v = "idle"', None, UNKNOWN),
        ('m.v = { not = "idle" }', None, UNKNOWN),
        ('m.v = { not = ["idle", "off"] }', "off", DOES_NOT),
        ("m.v = { above = 9 }", "10", HOLDS),
        ("m.v = { above = 9 }", 9, DOES_NOT),
        ("m.v = { below = 2 }", "unavailable", UNKNOWN),
        ("m.v = { below = 2 }", False, UNKNOWN),
        ("m.v = { above = 1, below = 3 }", 3, DOES_NOT),
        ("m.v = { between = [1, 3] }", 3, HOLDS),
        ('m.v = { below = "{s.limit}" }', 4, HOLDS),
        ('s.limit = { below = "{m.v}" }', None, UNKNOWN),
        ("m.v = { known = false }", None, HOLDS),
        ("m = { known = true }", None, HOLDS),
        ("m.v = 1, s.limit = 6", None, DOES_NOT),
        ("s.limit = { not = 5 }", None, DOES_NOT),
        ("s.above = false", None, HOLDS),
        ('s.soak = { above = "1:29" }', None, HOLDS),
        ('time.clock = { between = ["22:00", "06:30"] }', None, HOLDS),
        ("time.clock = { between = [06:30:00, 23:30:00] }", None, DOES_NOT),
        ('time.clock = { between = ["{s.bed}", "06:30"] }', None, HOLDS),
        ('time.clock = "23:30"', None, HOLDS),
        ('time.weekday = ["sat", "Sunday"]', None, HOLDS),
        ('time.weekday = { between = ["mon", "fri"] }', None, DOES_NOT),
    ],
)
async def test_a_guard_lets_through_only_what_is_known_not_to_hold(
    served, machine, condition, value, verdict
):
    menu = f'[menu.go]\nrun = {{ post = "URL/go" }}\ndisabled = {{ {condition} }}\n{SETTINGS}'
    async with served(menu, {"v": value}, "pcf8574,size=40x2", now=SUNDAY_NIGHT) as pilot:
        await pilot.press()
        assert len(machine.posted) == (verdict == DOES_NOT)
        assert ("Not available:" in pilot.text) == (verdict == UNKNOWN)
        assert pilot.errors == []


async def test_the_gate_asks_the_machine_again(served, machine):
    menu = '[menu.go]\nrun = { post = "URL/go" }\ndisabled = { m.door = "open" }'
    async with served(menu, {"door": "shut"}) as pilot:
        machine.state = {"door": "open"}
        await pilot.press()
        pilot.expect_text("Not available")
        assert machine.posted == []


FROST = """
    sleep_after = 5
    [home.n]
    type = "note"
    text = "All well"
    [alarm.frost]
    when = { m.t = { below = 2 } }
    text = "Frost: {m.t:.0f}°C {m.gone}"
    after = 3
    run = { post = "URL/call", json = { t = "{m.t}" } }
    [menu.log]
    type = "alarms"
"""


async def test_an_alarm_is_watched_in_the_dark_and_kept_in_the_log(served, machine):
    async with served(FROST, {"t": 5}, now=SUNDAY_NIGHT, raise_errors=True) as pilot:
        await pilot.wait(60)
        machine.state = {"t": 1.2}
        await pilot.wait(2.5)
        assert pilot.app.asleep
        await pilot.wait(2)
        machine.state = {"t": 8}
        await pilot.wait(30)
        pilot.expect_text("Frost: 1°C ?")
        assert machine.posted == [("/call", b'{"t": 1.2}')]
        await pilot.press()
        pilot.expect_text("All well")
        await pilot.press()
        await pilot.choose("Log")
        pilot.expect_text("23:31 Frost: 1°C ?")


async def test_an_alarms_command_gets_the_value_that_raised_it(served, machine):
    answers = iter([{"t": 1}])
    machine.routes["/"] = lambda ask: ask.reply(next(answers, {"t": 20}))
    async with served(FROST.replace("after = 3", ""), {}) as pilot:
        await pilot.wait(2)
        assert machine.posted == [("/call", b'{"t": 1}')]


async def test_an_alarm_for_a_feed_that_has_fallen_silent(served, machine):
    menu = '[alarm.silent]\nwhen = { m = { known = false } }\n[home.log]\ntype = "alarms"'
    async with served(menu, {"t": 5}, now=SUNDAY_NIGHT) as pilot:
        await pilot.wait(3)
        assert pilot.text.split() == ["Log", "0"]
        machine.stop()
        await pilot.wait(1.1)
        pilot.expect_text("⚠ Silent")
        await pilot.press()
        assert pilot.text.split() == ["Log", "1", "23:30", "Silent"]


async def test_an_alarm_and_the_home_screen_follow_a_setting(kiosk):
    menu = """
        knob = "level"
        [home.c]
        type = "reading"
        show = "{level}"
        [alarm.loud]
        when = { level = { above = 1 } }
        [menu.level]
        type = "number"
        min = 0
        max = 9
        store = false
    """
    async with kiosk(menu) as pilot:
        await pilot.turn(1)
        await pilot.wait(3)
        assert pilot.text.split() == ["C", "1"]
        await pilot.turn(1)
        await pilot.wait(0.6)
        pilot.expect_text("⚠ Loud")


async def test_the_light_is_out_at_night(kiosk):
    menu = 'dark_when = { time.clock = { between = ["23:31", "06:00"] } }\n[home.c]\ntype = "clock"'
    async with kiosk(menu, now=SUNDAY_NIGHT) as pilot:
        assert any(pilot.panel.glass.light)
        await pilot.wait(61)
        assert not any(pilot.panel.glass.light)
        await pilot.wait(6.5 * 3600 - 70)
        assert not any(pilot.panel.glass.light)
        await pilot.wait(10)
        pilot.expect_text("06:00")
        assert any(pilot.panel.glass.light)


async def test_each_gesture_has_its_item(kiosk, tmp_path):
    menu = """
        [bind]
        volume = { turn = "level", press = "mute", hold = "off" }
        [menu.level]
        type = "number"
        min = 0
        max = 9
        [menu.mute]
        type = "toggle"
        [menu.off]
        run = ["touch", "off"]
    """
    async with kiosk(menu) as pilot:
        await pilot.turn(2, input="volume")
        await pilot.press(input="volume")
        assert not (tmp_path / "off").exists()
        await pilot.hold(input="volume")
        assert pilot.app.settings.copy() == {"level": 2, "mute": True}
        assert (tmp_path / "off").exists()


async def test_a_duration_keeps_its_value_under_a_new_key_and_reaches_a_command(kiosk, write):
    state = write('{"format": 1, "values": {"old.soak": "26:05"}}', "state.json")
    menu = """
        [menu.go]
        run = ["echo", "{soak}"]
        output = true
        [menu.soak]
        type = "duration"
        was = "Old.soak"
        max = "48:00"
    """
    async with kiosk(menu, state=state) as pilot:
        await pilot.press()
        assert pilot.text.split() == ["26:05"]

import threading

import anyio
import pytest

from lcdui import App, Turn
from lcdui.testing import Emulator, Pilot, virtual_clock
from lcdui.widgets import Column, Confirm, Label, Menu, Number, Toggle

pytestmark = pytest.mark.asyncio
SMALL = "pcf8574,size=16x2"


async def test_idle_time_drops_an_edit_and_goes_home():
    sugar = Number("Sugar", 0, 5)
    app = App(Label("Home"), menu=Menu(Toggle("Fan"), Menu(sugar, title="More")), home_after=60)
    async with Pilot(app, SMALL) as pilot:
        await pilot.press()
        await pilot.choose("More", "Sugar")
        await pilot.turn(2)
        await pilot.wait(59)
        pilot.expect_text("[2]")
        await pilot.wait(2)
        pilot.expect("Home")
        await pilot.press()
        pilot.expect_text("▶Fan")
    assert sugar.value == 0


async def test_idle_time_dismisses_a_question_but_not_work_in_progress():
    status = Label("Working")
    app = App(Label("Home"), home_after=60)

    async def work():
        async with app.showing(status):
            status.text = f"Answer: {await app.ask(Confirm('Go on?', default=True))}"
            await anyio.sleep_forever()

    app.start_task(work)
    async with Pilot(app, SMALL) as pilot:
        await pilot.wait(61)
        pilot.expect("Answer: False")


async def test_the_screen_saver_starts_after_half_an_hour_despite_live_values():
    async def now():
        return int(anyio.current_time())

    async with Pilot(App(Label(now, every=10)), SMALL) as pilot:
        await pilot.wait(1795)
        assert pilot.panel.backlight == 1
        await pilot.wait(10)
        assert pilot.panel.backlight == 0
        pilot.expect()


@pytest.mark.parametrize("action", ["press", "hold", "back", "turn"])
async def test_the_input_that_wakes_the_panel_does_nothing_else(action):
    app = App(Menu(Toggle("Fan"), Toggle("Pump")), sleep_after=10)
    async with Pilot(app, SMALL, inputs="encoder,a=17,b=27,button=22") as pilot:
        await pilot.wait(11)
        await (pilot.turn(1) if action == "turn" else getattr(pilot, action)())
        pilot.expect("▶Fan         off", " Pump        off")
        assert pilot.panel.backlight == 1


async def test_an_alert_wakes_the_panel_and_a_toast_does_not():
    app = App(Label("Home"), sleep_after=10)
    async with Pilot(app, SMALL) as pilot:
        await pilot.wait(11)
        app.toast("Saved")
        await pilot.settle()
        assert pilot.panel.backlight == 0
        app.alert("Fire")
        await pilot.settle()
        assert pilot.panel.backlight == 1
        pilot.expect_text("Fire")


async def test_waking_restores_the_backlight_that_the_app_chose():
    app = App(Column(Label("Home")), sleep_after=10)
    async with Pilot(app, "aip31068,board=grove") as pilot:
        app.display.color = (255, 0, 0)
        await pilot.wait(11)
        await pilot.press()
        assert pilot.panel.glass.light == (1, 0, 0)


async def test_an_oled_is_switched_off_instead():
    async with Pilot(App(Label("Home"), sleep_after=10), "us2066") as pilot:
        await pilot.wait(30)
        assert set(pilot.panel.glass.codes) == {None}


@pytest.mark.parametrize(("options", "light"), [({}, 1), ({"sleep_after": 60}, 0)])
async def test_a_panel_that_nothing_could_wake_sleeps_only_if_asked(options, light, monkeypatch):
    panel = Emulator(SMALL)
    monkeypatch.setattr("lcdui._launch.Board", lambda: panel._board)
    app = App(Label("21°C"), display=f"{SMALL},refresh=0", **options)
    with virtual_clock():
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(app.serve)
            await anyio.sleep(4000)
            assert panel.backlight == light
            app.exit()


async def test_a_still_screen_uses_the_bus_only_to_refresh():
    async with Pilot(App(Menu(Toggle("Fan"))), f"{SMALL},refresh=0") as pilot:
        before = pilot.panel.traffic
        await anyio.sleep(1000)
        assert pilot.panel.traffic == before


async def test_the_rest_of_the_spin_that_wakes_the_panel_does_nothing_either():
    app = App(Menu(Toggle("Fan"), Toggle("Pump")), sleep_after=10)
    async with Pilot(app, SMALL, inputs="encoder,a=17,b=27") as pilot:
        await pilot.wait(11)
        await pilot.turn(12, speed=20)
        pilot.expect("▶Fan         off", " Pump        off")
        await pilot.turn(1)
        pilot.expect(" Fan         off", "▶Pump        off")


async def test_a_key_that_wakes_the_panel_does_not_repeat():
    app = App(Menu(Toggle("Fan"), Toggle("Pump")), sleep_after=10)
    async with Pilot(app, SMALL, inputs="buttons,down=6") as pilot:
        await pilot.wait(11)
        pilot.panel.pin_factory.pin(6).drive_low()
        await pilot.wait(2)
        pilot.expect("▶Fan         off", " Pump        off")


async def test_idle_times_can_be_changed_while_the_app_runs():
    app = App(Label("Home"), home_after=None, sleep_after=None)
    async with Pilot(app, SMALL) as pilot:
        app.push(Label("Away"))
        await pilot.wait(5)
        app.home_after, app.sleep_after = 10, 20
        await pilot.wait(6)
        pilot.expect("Home")
        await pilot.wait(10)
        assert pilot.panel.backlight == 0
        with pytest.raises(ValueError, match="sleep_after is a time in seconds"):
            app.sleep_after = "60"


async def test_an_alert_from_a_thread_at_the_moment_of_falling_asleep_wins():
    class Sleepy(Label):
        def on_panel_sleep(self):
            thread = threading.Thread(target=app.alert, args=["Fire"])
            thread.start()
            thread.join()

    app = App(Sleepy("Home"), sleep_after=10)
    async with Pilot(app, SMALL) as pilot:
        await pilot.wait(11)
        pilot.expect_text("Fire")


async def test_a_detent_that_comes_between_going_home_and_the_next_frame_counts():
    app = App(Column(Toggle("Fan"), Toggle("Pump")))
    async with Pilot(app, SMALL, raise_errors=True) as pilot:
        app.post(Turn(1))
        app.home()
        await pilot.settle()
        pilot.expect(" Fan         off", "▶Pump        off")


async def test_a_screen_that_keeps_awake_holds_off_dimming_and_sleep_while_it_lasts():
    app = App(Label("Home"), dim_after=60)

    async def cook():
        async with app.showing(Label("Cooking"), keep_awake=True):
            await anyio.sleep(3 * 3600)

    async with Pilot(app) as pilot:
        await pilot.wait(3600)
        app.start_task(cook)
        for seconds, text in (1, "Cooking"), (3 * 3600 - 5, "Cooking"), (30, "Home"):
            await pilot.wait(seconds)
            assert (pilot.text.strip(), pilot.panel.backlight) == (text, 1)
        await pilot.wait(1800)
        assert app.asleep


async def test_an_alarm_flashes_a_light_that_the_program_has_put_out():
    async with Pilot(app := App(Label("Night"))) as pilot:
        app.display.backlight = False
        alarm, levels = app.alert("Boiling", alarm=True), []
        await pilot.wait(0.25)
        for _ in range(4):
            levels.append(pilot.panel.backlight)
            await pilot.wait(0.5)
        assert levels == [1, 0, 1, 0]
        alarm.close()
        await pilot.settle()
        assert (pilot.panel.backlight, app.display.backlight) == (0, False)

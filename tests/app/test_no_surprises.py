"""Nothing happens behind a person's back."""

import anyio
import pytest

from lcdui import App, Press, Turn, Widget, launch_options, open_display
from lcdui.testing import Emulator, Pilot, virtual_clock
from lcdui.widgets import Column, Confirm, Label, Menu, Number, Reading, Slider, Toggle
from tests.widgets.menu.helpers import actions, ask, pilot_for, stored

pytestmark = pytest.mark.asyncio


async def test_an_unanswered_alert_stays_lit():
    async with pilot_for(Label("Home"), sleep_after=10) as pilot:
        pilot.app.alert("Fire", seconds=60)
        await pilot.wait(50)
        pilot.app.sleep()
        await pilot.settle()
        pilot.expect_text("Fire")
        assert pilot.panel.backlight == 1
        await pilot.wait(11)
        assert pilot.panel.backlight == 0


async def test_raising_an_alert_again_gives_it_the_new_terms():
    async with pilot_for(Label("Home")) as pilot:
        first = pilot.app.alert("Hot", seconds=2)
        assert pilot.app.alert("Hot", cancellable=False) is first
        await pilot.wait(3)
        await pilot.press()
        pilot.expect_text("Hot")
        await anyio.to_thread.run_sync(lambda: pilot.app.alert("Hot", seconds=1))
        await pilot.wait(1.1)
        pilot.expect("Home")


@pytest.mark.parametrize("in_a_thread", [False, True])
async def test_a_task_that_closes_its_screen_leaves_an_alarm_alone(in_a_thread):
    app = App(Label("Home"))

    async def work():
        app.push(Label("Working"))
        await anyio.sleep(2)
        await app.call(lambda: app.screen.close()) if in_a_thread else app.screen.close()

    app.start_task(work)
    app.after(1, app.alert, "Fire")
    async with Pilot(app) as pilot:
        await pilot.wait(3)
        pilot.expect_text("Fire")
        await pilot.press()
        pilot.expect("Home")


async def test_an_alerts_own_widget_still_closes_it_that_way():
    class Alarm(Label):
        def handle(self, event):
            self.app.screen.close()
            return True

    async with pilot_for(Label("Home")) as pilot:
        pilot.app.after(0, lambda: pilot.app.alert(Alarm("Fire"), cancellable=False))
        await pilot.wait(1)
        pilot.expect("Fire")
        await pilot.turn(1)
        pilot.expect("Home")


@pytest.mark.parametrize("kind", [Number, Slider])
@pytest.mark.parametrize("end", ["idle", "home", "stop"])
async def test_a_live_edit_that_is_left_stays_and_is_stored(kind, end, tmp_path):
    told, path = [], tmp_path / "s.json"
    axis = kind("X", 0, 9, key="x", live=True, on_change=told.append)
    menu = Menu(Menu(axis, title="Move"))
    async with pilot_for(Label("Home"), menu=menu, state=path, home_after=60) as pilot:
        await pilot.press()
        await pilot.choose("Move", "X")
        await pilot.turn(2)
        if end != "stop":
            pilot.app.home() if end == "home" else await pilot.wait(61)
            await pilot.settle()
            pilot.expect("Home")
    assert (told, axis.value, stored(path)) == ([1, 2], 2, {"x": 2})


async def test_a_dialog_tells_no_from_no_answer():
    question = Confirm("Go on?")
    async with pilot_for(Label("Home"), home_after=5) as pilot:
        answers = await ask(pilot, question)
        await pilot.press()
        assert (answers, question.answered) == ([False], True)
        answers = await ask(pilot, question)
        await pilot.wait(6)
        assert (answers, question.answered) == ([False], False)


@pytest.mark.parametrize("seconds", [0.1, 0.8])
@pytest.mark.parametrize("what", ["alert", "question"])
async def test_a_press_belongs_to_the_screen_on_which_it_began(what, seconds):
    ran = []
    async with pilot_for(Menu(*actions("Pour", ran=ran)), knob=True) as pilot:
        button = pilot.panel.pin_factory.pin(22)
        button.drive_low()
        await pilot.wait(0.05)
        pilot.app.alert("Empty?") if what == "alert" else await ask(pilot, Confirm("Empty?"))
        await pilot.wait(seconds)
        button.drive_high()
        await pilot.wait(0.1)
        pilot.expect_text("Empty?")
        await pilot.press()
        pilot.expect("▶Pour")
    assert not ran


async def nudged_press(pilot, direction, lead=0.09):
    await pilot.wait(0.3)
    await pilot._hands().knob.click(direction)
    await anyio.sleep(lead)
    await pilot._hands().knob.push(0.08)
    await pilot.wait(0.1)


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("label", "ABC")
async def test_the_detent_of_a_push_does_not_count(label, direction):
    ran = []
    async with pilot_for(Menu(*actions(*"ABC", ran=ran)), knob=True) as pilot:
        await pilot.select(label)
        await nudged_press(pilot, direction)
        pilot.expect_text(f"▶{label}")
    assert ran == [label]


@pytest.mark.parametrize(("turns", "direction"), [(2, 1), (3, 1), (3, -1), (0, -1)])
async def test_nor_does_it_change_a_value(turns, direction):
    level = Number("Level", 0, 3)
    async with pilot_for(Menu(level), knob=True) as pilot:
        await pilot.press()
        await pilot.turn(turns)
        await nudged_press(pilot, direction)
        pilot.expect(f"▶Level         {turns}")


@pytest.mark.parametrize("first", ["home", "asleep", "toast"])
async def test_a_push_whose_nudge_brought_the_menu_up_runs_nothing(first):
    ran = []
    menu = Menu(*actions(*"AB", ran=ran))
    root, options = (Label("Home"), {"menu": menu}) if first == "home" else (menu, {})
    async with pilot_for(root, knob=True, **options) as pilot:
        if first != "home":
            pilot.app.sleep() if first == "asleep" else pilot.app.toast(Label("Tea", height=4))
        await nudged_press(pilot, 1)
        pilot.expect_text("▶A")
    assert not ran


async def test_a_deliberate_turn_counts_however_it_came():
    ran = []
    async with pilot_for(Menu(*actions(*"ABCDEFGH", ran=ran)), knob=True) as pilot:
        await nudged_press(pilot, 1, lead=0.15)
        await pilot.turn(1)
        await pilot.press()
        pilot.app.post(Turn(1))
        pilot.app.post(Press())
        await pilot.wait(1)
        await pilot.turn(3, speed=20)
        await pilot._hands().knob.push(0.08)
        await pilot.wait(0.1)
    assert ran == list("BCDG")


@pytest.mark.parametrize(("farewell", "light"), [(None, 0), ("", 0), ("Stopped", 1)])
@pytest.mark.parametrize("how", ["exit", "cancel"])
async def test_stopping_while_asleep_lights_the_panel_only_to_be_read(farewell, light, how):
    async with pilot_for(Label("Home"), farewell=farewell) as pilot:
        pilot.app.sleep()
        await pilot.settle()
        if how == "exit":
            pilot.app.exit(farewell)
            await pilot.settle()
    assert pilot.panel.backlight == light


@pytest.mark.parametrize("how", ["home", "sleep", "another page"])
async def test_a_pin_menu_in_a_container_of_ones_own_locks_again(how):
    admin = Menu(Toggle("Wipe"), title="Admin", pin="1")

    class Tabs(Widget):
        page = Menu(admin)

        def render(self, canvas):
            canvas.draw(self.page)

    async with pilot_for(tabs := Tabs()) as pilot:
        await pilot.press()
        await pilot.keys("1")
        pilot.expect_text("Wipe")
        if how == "another page":
            tabs.page = Label()
            await pilot.settle()
            del tabs.page
            tabs.invalidate()
        else:
            getattr(pilot.app, how)()
            pilot.app.wake()
        await pilot.settle()
        pilot.expect("▶Admin         🔒")


@pytest.mark.parametrize("sign_first", [False, True])
async def test_launch_options_are_for_the_main_panel_alone(sign_first):
    main, other = Emulator(), Emulator()

    async def sign():
        async with open_display(other) as lcd:
            await lcd.show("Sign")
            await anyio.sleep(1)

    with virtual_clock(), launch_options(display=main):
        app = App(Label("Menu"))
        app.after(2, app.exit)
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(sign) if sign_first else app.start_task(sign)
            tasks.start_soon(app.serve)
    assert (main.rows[0].strip(), other.rows[0].strip()) == ("Menu", "Sign")


async def test_idle_time_does_not_undo_what_the_program_set_during_a_live_edit():
    axis = Number("X", 0, 99, 10, live=True)
    async with pilot_for(Menu(axis), home_after=5) as pilot:
        await pilot.press()
        await pilot.turn(2)
        axis.value = 0
        await pilot.wait(6)
        pilot.expect("▶X             0")


@pytest.mark.parametrize("value", [12, 98])
async def test_a_nudge_leaves_a_value_between_two_steps_alone(value):
    told = []
    level = Number("Level", 0, 100, value, step=5, on_change=told.append)
    async with pilot_for(Menu(level), knob=True) as pilot:
        await pilot.press()
        await nudged_press(pilot, 1)
    assert (level.value, level.editing, told) == (value, False, [])


@pytest.mark.parametrize("over", ["its own alarm", "a question"])
async def test_a_task_closes_the_screen_that_it_pushed(over):
    async def pour():
        pilot.app.push(Label("Pouring"))
        if over == "its own alarm":
            pilot.app.alert("Hot?")
        await anyio.sleep(1)
        pilot.app.screen.close()

    async with pilot_for(Label("Home")) as pilot:
        pilot.app.start_task(pour)
        if over == "a question":
            await ask(pilot, Confirm("Hot?"))
        await pilot.wait(2)
        pilot.expect_text("Hot?")
        await pilot.press()
        pilot.expect("Home")


async def test_a_thread_can_close_one_screen_after_another():
    def close_both():
        pilot.app.screen.close()
        pilot.app.screen.close()

    async with pilot_for(Label("Home")) as pilot:
        pilot.app.push(Label("One"))
        pilot.app.push(Label("Two"))
        await pilot.app.call(close_both)
        await pilot.settle()
        pilot.expect("Home")


@pytest.mark.asyncio
async def test_setting_the_value_of_what_shows_text_changes_the_text():
    class Own(Label):
        def __init__(self):
            super().__init__("Mine")
            self.value = 3

    reading, label, own = Reading("Water", 1, format="{:.1f}°C"), Label("Old"), Own()
    async with Pilot(App(Column(reading, label, own))) as pilot:
        reading.value = label.value = 5
        await pilot.settle()
        pilot.expect(" Water         5.0°C", "5", "Mine")
    assert (reading.value, own.value) == (5, 3)

import pytest

from lcdui import App, Turn
from lcdui.testing import Pilot
from lcdui.widgets import Label, Menu, Number, Slider, Toggle

pytestmark = pytest.mark.asyncio
SMALL = "pcf8574,size=16x2"


async def test_a_toast_covers_the_foot_of_the_screen_for_a_while():
    app = App(Label("Boiler\n61°C"))
    async with Pilot(app, SMALL) as pilot:
        app.toast("Saved")
        await pilot.settle()
        pilot.expect("Boiler", "---- Saved -----")
        await pilot.wait(2)
        pilot.expect("Boiler", "61°C")


async def test_a_long_toast_can_be_read_to_its_end():
    app = App(Label("Home"))
    async with Pilot(app, SMALL) as pilot:
        app.toast("The grinder is jammed, so open the lid")
        await pilot.settle()
        pilot.expect("Home", "The grinder is j")
        await pilot.wait_for("so open the lid")
        await pilot.wait(0.7)
        pilot.expect("Home", " so open the lid")
        await pilot.wait(1)
        pilot.expect("Home")


async def test_input_takes_a_toast_away_and_still_counts():
    app = App(Menu(Toggle("Fan"), Toggle("Pump")))
    async with Pilot(app, SMALL) as pilot:
        app.toast("Saved")
        await pilot.turn(1)
        pilot.expect(" Fan         off", "▶Pump        off")


async def test_a_press_runs_nothing_behind_a_toast_that_hides_it():
    app = App(Menu(Toggle("Fan")))
    async with Pilot(app, "pcf8574,size=16x1") as pilot:
        app.toast("This fills the only row")
        await pilot.press()
        pilot.expect("▶Fan         off")


async def test_a_flood_of_toasts_ends_soon_with_the_newest():
    app = App(Label("Home"))
    async with Pilot(app, SMALL) as pilot:
        for number in range(10_000):
            app.toast(number)
        await pilot.wait(3.5)
        pilot.expect_text("9999")
        await pilot.wait(2)
        pilot.expect("Home")


async def test_an_alert_gives_the_screen_back_as_it_was():
    app = App(Menu(Toggle("Fan"), Number("Sugar", 0, 5)))
    async with Pilot(app, SMALL) as pilot:
        await pilot.choose("Sugar")
        await pilot.turn(2)
        before = pilot.rows
        app.alert("No water")
        await pilot.turn(1)
        pilot.expect("   ⚠ No water", "      ▶OK")
        await pilot.press()
        assert pilot.rows == before


async def test_alerts_show_by_priority_and_then_by_age():
    app = App(Label("Home"))
    async with Pilot(app, SMALL) as pilot:
        app.alert("Descale")
        app.alert("Fire", priority=9)
        app.alert("Refill")
        app.alert("Descale")
        app.push(Label("Pushed"))
        for text in ("Fire", "Descale", "Refill", "Pushed"):
            await pilot.settle()
            pilot.expect_text(text)
            await pilot.press()
        pilot.expect("Home")


async def test_an_alert_can_time_out_or_refuse_the_knob():
    app = App(Label("Home"))
    async with Pilot(app, SMALL) as pilot:
        app.alert("Door open", seconds=5, cancellable=False)
        await pilot.press()
        await pilot.hold()
        pilot.expect("  ⚠ Door open")
        await pilot.wait(5)
        pilot.expect("Home")


async def test_awaiting_an_alert_waits_for_the_person():
    home = Label("Home")
    app = App(home)

    async def warn():
        await app.alert("Empty the tray")
        home.text = "Thank you"

    app.start_task(warn)
    async with Pilot(app, SMALL) as pilot:
        await pilot.wait(60)
        assert home.text == "Home"
        await pilot.press()
        pilot.expect("Thank you")


async def test_a_flood_of_alerts_keeps_the_most_urgent():
    app = App(Label("Home"))
    async with Pilot(app, SMALL) as pilot:
        for number in range(1000):
            app.alert(f"Minor {number}")
        app.alert("Fire", priority=1)
        await pilot.settle()
        pilot.expect_text("Fire")
        for _ in range(32):
            await pilot.press()
        pilot.expect("Home")


async def test_a_toast_keeps_clear_of_the_cursor_and_the_editor():
    app = App(Menu(Toggle("Fan"), Number("Sugar", 0, 5)))
    async with Pilot(app, SMALL) as pilot:
        app.toast("Sixteen cells ok")
        await pilot.settle()
        pilot.expect("▶Fan         off", "Sixteen cells ok")
        await pilot.turn(1)
        for row in ("▶Sugar         0", " Sugar       [0]"):
            app.toast("Saved")
            await pilot.settle()
            pilot.expect("---- Saved -----", row)
            await pilot.press()


async def test_a_toast_replaces_its_earlier_self_with_its_time_afresh():
    app = App(Label("Home"))
    async with Pilot(app, SMALL) as pilot:
        for volume in (9, 10):
            app.toast(f"Volume {volume}")
            await pilot.settle()
            pilot.expect_text(f"Volume {volume}")
            await pilot.wait(1.8)
            pilot.expect_text(f"Volume {volume}")
        await pilot.wait(0.3)
        pilot.expect("Home")


async def test_a_widget_toast_is_live_goes_first_and_is_never_stale():
    app, level = App(Label("Home")), Label("Low")
    async with Pilot(app, SMALL) as pilot:
        app.toast("Saved")
        app.toast(level)
        await pilot.settle()
        level.text = "High"
        await pilot.settle()
        pilot.expect("Home", "High")
        await pilot.wait(2.1)
        pilot.expect_text("Saved")
        await pilot.wait(2)
        app.alert("Fire")
        app.toast("Muted", key="sound")
        await pilot.press()
        pilot.expect("Home")


async def test_a_bound_slider_shows_a_bar():
    app, volume = App(Label("Home")), Slider("Volume", 0, 100, value=99)
    app.bind("volume", volume)
    async with Pilot(app, SMALL) as pilot:
        app.post(Turn(1), input="volume")
        await pilot.settle()
        pilot.expect("Home", "Volume [███] 100")


@pytest.mark.parametrize("cancellable", [True, False])
async def test_a_long_alert_is_paged_by_time_and_by_the_knob(cancellable):
    app = App(Label("Home"))
    async with Pilot(app, SMALL) as pilot:
        app.alert("Overheating in the boiler, switch it off now", cancellable=cancellable)
        await pilot.wait(2.1)
        last = pilot.rows
        pilot.expect(" switch it off ▲", "now         ▶OK" if cancellable else "      now")
        await pilot.turn(-1)
        await pilot.wait(5)
        pilot.expect(" ⚠ Overheating", "in the boiler, ▼")
        await pilot.turn(1)
        assert pilot.rows == last


@pytest.mark.parametrize("length", range(12, 20))
async def test_the_warning_sign_is_never_alone(length):
    app = App(Label("Home"))
    async with Pilot(app, SMALL) as pilot:
        app.alert("W" * length + " in the boiler")
        await pilot.settle()
        assert "W" * 12 in pilot.rows[0]

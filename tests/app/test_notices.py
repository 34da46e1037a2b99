import pytest

from lcdui import App
from lcdui.testing import Pilot
from lcdui.widgets import Label, Menu, Number, Toggle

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
        pilot.expect_text("The grinder is")
        await pilot.wait(2.1)
        pilot.expect_text("the lid")
        await pilot.wait(2)
        pilot.expect("Home")


async def test_input_takes_a_toast_away_and_still_counts():
    app = App(Menu(Toggle("Fan"), Toggle("Pump")))
    async with Pilot(app, SMALL) as pilot:
        app.toast("Saved")
        await pilot.turn(1)
        pilot.expect(" Fan         off", "▶Pump        off")


async def test_a_press_runs_nothing_behind_a_toast_that_hides_it():
    app = App(Menu(Toggle("Fan")))
    async with Pilot(app, SMALL) as pilot:
        app.toast("This fills both of the rows")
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

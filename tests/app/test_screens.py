import anyio
import pytest

from lcdui import App, Dialog, Glyph, Key, LcduiError, Press, Turn, Widget, load_app
from lcdui.testing import Pilot
from lcdui.widgets import Action, Column, Confirm, Label, Menu, Toggle

pytestmark = pytest.mark.asyncio
SMALL = "pcf8574,size=16x2"
KNOB = "encoder,a=17,b=27,button=22"


class Counter(Widget):
    count = 0

    def render(self, canvas):
        canvas.text(f"{self.count}", align="right")

    def handle(self, event):
        if isinstance(event, Turn):
            self.count += event.steps
        return isinstance(event, Turn)


async def test_the_first_program_works_from_pins_to_glass():
    async with Pilot(load_app("examples/coffee.py"), inputs=KNOB) as pilot:
        pilot.expect("Fresh coffee all day", "▶Espresso", " Settings          →")
        await pilot.press()
        await pilot.wait(2.5)
        pilot.expect("Brewing", "█" * 10)
        await pilot.wait(3)
        await pilot.choose("Settings", "Sugar")
        await pilot.turn(2)
        await pilot.press()
        assert pilot.rows[2].split() == ["▶Sugar", "3"]
        assert pilot.panel.violations == []


async def test_a_widget_of_ones_own_paints_and_takes_input():
    async with Pilot(App(Counter()), SMALL) as pilot:
        await pilot.turn(3)
        pilot.expect("               3")


async def test_a_glyph_travels_inside_text():
    heart = Glyph("..... .#.#. ##### ##### .###. ..#.. ..... ....#", fallback="v")
    async with Pilot(App(Label(f"I {heart} tea")), SMALL) as pilot:
        assert pilot.panel.glass.dots(2, 0) == heart.bitmap


@pytest.mark.parametrize("leave", ["press", "hold", "back"])
async def test_a_pushed_screen_can_be_left_with_the_knob_alone(leave):
    app = App(Label("Home"))
    async with Pilot(app, SMALL) as pilot:
        screen = app.push(Label("About"))
        await pilot.settle()
        pilot.expect("About")
        await getattr(pilot, leave)()
        pilot.expect("Home")
        assert screen.closed


async def test_the_home_screen_cannot_be_left():
    async with Pilot(App(Label("Home")), SMALL) as pilot:
        await pilot.hold()
        await pilot.back()
        await pilot.press()
        pilot.expect("Home")


async def test_the_menu_opens_over_home_and_leads_back():
    async with Pilot(App(Label("21°C"), menu=Menu(Toggle("Heat"))), SMALL) as pilot:
        await pilot.press()
        pilot.expect("▶Heat        off", " Back          ←")
        await pilot.choose("Back")
        pilot.expect("21°C")


async def test_focus_moves_between_widgets_with_the_knob():
    async with Pilot(App(Column(Toggle("Fan"), Toggle("Pump"))), SMALL) as pilot:
        await pilot.turn(1)
        await pilot.press()
        pilot.expect(" Fan         off", "▶Pump         on")


async def test_overlapping_blocks_may_end_in_any_order():
    app = App(Label("Home"))

    async def show(text, seconds):
        async with app.showing(Label(text)):
            await anyio.sleep(seconds)

    async with Pilot(app, SMALL) as pilot:
        app.start_task(show, "First", 1)
        app.start_task(show, "Second", 2)
        await pilot.wait(1.5)
        pilot.expect("Second")
        await pilot.wait(1)
        pilot.expect("Home")


@pytest.mark.parametrize("cancellable", [False, True])
async def test_a_long_press_ends_only_a_cancellable_block(cancellable):
    home = Label("Home")
    app = App(home)

    async def work():
        async with app.showing(Label("Working"), cancellable=cancellable) as screen:
            await anyio.sleep(5)
        home.text = "Cancelled" if screen.cancelled else "Done"

    async with Pilot(app, SMALL) as pilot:
        app.start_task(work)
        await pilot.press()
        pilot.expect("Working")
        await pilot.hold()
        pilot.expect("Cancelled" if cancellable else "Working")


async def test_a_dialog_returns_its_answer_or_its_dismissal():
    class AnyKey(Dialog):
        dismissed = "nothing"

        def handle(self, event):
            if isinstance(event, Key):
                self.answer(event.name)
            return isinstance(event, Key)

    home = Label()
    app = App(home)

    async def ask():
        home.text = await app.ask(AnyKey())

    async with Pilot(app, SMALL) as pilot:
        app.start_task(ask)
        await pilot.settle()
        await pilot.keys("7")
        pilot.expect("7")
        app.start_task(ask)
        await pilot.hold()
        pilot.expect("nothing")


async def test_input_that_outruns_the_frames_goes_to_the_right_screen():
    home = Label("Waiting")

    async def wipe():
        home.text = "Wiped" if await app.ask(Confirm("Sure?")) else "Kept"

    app = App(Column(home, Menu(Action("Wipe", wipe), Toggle("Other"))))
    async with Pilot(app, SMALL) as pilot:
        for event in (Press(), Turn(1), Press()):
            app.post(event)
        await pilot.settle()
        pilot.expect("Wiped", "▶Wipe          ▼")


async def test_the_root_can_be_replaced():
    app = App(Label("Before"))
    async with Pilot(app, SMALL) as pilot:
        app.root = Label("After")
        await pilot.settle()
        pilot.expect("After")


async def test_one_widget_can_show_on_two_panels():
    label = Label("One")
    async with Pilot(App(label), SMALL) as first, Pilot(App(label)) as second:
        label.text = "Both"
        await first.settle()
        await second.settle()
        first.expect("Both")
        second.expect("Both")


async def test_screens_that_are_never_closed_are_refused_in_the_end():
    app = App(Label("Home"))
    async with Pilot(app):
        with pytest.raises(LcduiError, match="screens are open"):
            for _ in range(100):
                app.push(Label("More"))


async def test_text_in_place_of_a_widget_says_what_to_do():
    with pytest.raises(TypeError, match="put text in a Label"):
        App("Hello")

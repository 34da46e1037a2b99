import asyncio
import sys
import threading

import anyio
import pytest

from lcdui import App, Press, Turn, Widget
from lcdui.testing import Pilot
from lcdui.widgets import Action, Column, Label, Menu, Number, Toggle

pytestmark = pytest.mark.asyncio
SMALL = "pcf8574,size=16x2"


async def test_a_timer_does_not_drift_however_long_its_calls_take():
    label, app = Label(0), App(Label())
    app.root = label

    async def count():
        label.text = int(label.text) + 1
        await anyio.sleep(0.3)

    app.every(1, count)
    async with Pilot(app, SMALL) as pilot:
        await pilot.wait(1000.5)
        pilot.expect("1001")


async def test_a_delayed_call_can_be_cancelled():
    label = Label("Quiet")
    app = App(label)
    async with Pilot(app, SMALL) as pilot:
        app.after(1, setattr, label, "text", "First")
        app.after(2, setattr, label, "text", "Second").cancel()
        await pilot.wait(3)
        pilot.expect("First")


async def test_a_screens_tasks_end_with_it():
    home = Label(0)
    app = App(home)

    async def count():
        home.text = int(home.text) + 1

    async with Pilot(app, SMALL) as pilot:
        screen = app.push(Label("Counting"))
        screen.every(1, count)
        await pilot.wait(2.5)
        await pilot.back()
        screen.every(1, count)
        await pilot.wait(5)
        pilot.expect("3")


async def test_while_shown_runs_only_while_the_widget_shows():
    class Seconds(Widget):
        count = 0

        async def while_shown(self):
            while True:
                await anyio.sleep(1)
                self.count += 1

        def render(self, canvas):
            canvas.text(f"{self.count} s")

    app = App(Seconds())
    async with Pilot(app, SMALL) as pilot:
        await pilot.wait(2.5)
        app.push(Label("Cover"))
        await pilot.wait(60)
        await pilot.back()
        await pilot.wait(1.5)
        pilot.expect("3 s")


async def test_a_plain_function_runs_off_the_loop():
    label = Label()
    here = threading.get_ident()

    def work():
        label.text = "loop" if threading.get_ident() == here else "thread"

    async with Pilot(App(Column(label, Action("Go", work))), SMALL) as pilot:
        await pilot.press()
        pilot.expect("thread", "▶Go")


async def test_a_lambda_may_return_a_coroutine():
    label = Label()

    async def brew(drink):
        label.text = drink

    async with Pilot(App(Column(label, Action("Go", lambda: brew("Tea")))), SMALL) as pilot:
        await pilot.press()
        pilot.expect("Tea", "▶Go")


def raise_in_thread():
    raise OSError(5, "No water")


async def raise_in_task():
    async with anyio.create_task_group():
        raise RuntimeError("No water")


async def await_something_cancelled():
    future = asyncio.get_running_loop().create_future()
    future.cancel("No water")
    await future


@pytest.mark.parametrize("callback", [raise_in_thread, raise_in_task, await_something_cancelled])
async def test_a_failing_callback_is_shown_and_the_appliance_goes_on(callback, caplog):
    async with Pilot(App(Menu(Action("Brew", callback), Toggle("Milk")))) as pilot:
        await pilot.press()
        pilot.expect_text("Error: No water")
        await pilot.wait(4)
        await pilot.choose("Milk")
        pilot.expect(" Brew", "▶Milk             on")
    assert [bool(record.exc_info) for record in caplog.records] == [True]


async def test_a_timer_that_keeps_failing_is_reported_once(caplog):
    app = App(Label("Home"))
    app.every(1, raise_in_task)
    async with Pilot(app, SMALL) as pilot:
        await pilot.wait(60)
        pilot.expect("Home")
    assert len(caplog.records) == 1


async def test_a_widget_that_cannot_paint_spoils_only_its_own_area(caplog):
    class Broken(Widget):
        def render(self, canvas):
            canvas.tick(0.1)
            raise ValueError("no data")

    async with Pilot(App(Column(Broken(), Toggle("Fan"))), SMALL) as pilot:
        await pilot.wait(2)
        await pilot.press()
        pilot.expect("Error: no data", "▶Fan          on")
    assert len(caplog.records) == 1


async def test_a_widget_that_cannot_handle_input_is_reported():
    class Broken(Widget):
        def handle(self, event):
            raise ValueError("bad knob")

    async with Pilot(App(Broken())) as pilot:
        await pilot.turn(1)
        pilot.expect_text("Error: bad knob")
        assert pilot.running


async def test_a_hung_callback_holds_up_neither_the_panel_nor_the_exit():
    release, calls = threading.Event(), []

    def hang():
        calls.append(threading.current_thread())
        release.wait()

    try:
        async with Pilot(App(Menu(Action("Hang", hang), Toggle("Milk"))), patience=0.05) as pilot:
            for _ in range(3):
                await pilot.press()
            await pilot.choose("Milk")
            assert pilot.rows[1] == "▶Milk             on"
        assert [thread.daemon for thread in calls] == [True]
    finally:
        release.set()


async def test_updates_from_many_threads_end_with_the_last_of_each():
    labels = [Label() for _ in range(4)]
    app = App(Column(*labels))

    def count(label):
        for number in range(5001):
            label.text = number

    async with Pilot(app) as pilot:
        for label in labels:
            app.start_task(count, label)
        await pilot.wait(0.1)
        pilot.expect("5000", "5000", "5000", "5000")


async def test_a_flood_of_updates_costs_no_more_frames_than_the_glass_can_show():
    class Counted(Label):
        _frames = 0

        def render(self, canvas):
            self._frames += 1
            super().render(canvas)

    label = Counted()
    async with Pilot(App(label)) as pilot:
        for number in range(10_000):
            label.text = number
            await anyio.sleep(0.0001)
        await pilot.settle()
        pilot.expect("9999")
    assert label._frames < 60


async def test_a_flood_of_input_is_bounded_and_loses_no_detent():
    app = App(Number("Count", 0, 100))
    async with Pilot(app, SMALL) as pilot:
        await pilot.press()
        for _ in range(20):
            app.post(Turn(1))
            app.post(Turn(-1))
        for _ in range(50_000):
            app.post(Turn(0))
        for _ in range(42):
            app.post(Turn(1))
        for _ in range(50_000):
            app.post(Press())
        assert len(app._runtime.inbox.arrivals) < 300
        await pilot.settle()
        pilot.expect(" Count      [42]")


async def test_sys_exit_in_a_callback_stops_the_app_with_its_status():
    app = App(Action("Quit", lambda: sys.exit(3)), display=Pilot(App(Label())).panel)
    app.start_task(app.post, Press())
    with pytest.raises(SystemExit, match="3"):
        await app.serve()


async def test_calling_the_callback_by_mistake_is_explained():
    with pytest.raises(TypeError, match=r"leave off the \(\)"):
        App(Label()).start_task(raise_in_task())

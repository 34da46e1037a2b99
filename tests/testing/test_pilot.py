import asyncio
import sys
import threading
import time
from datetime import UTC, datetime

import anyio
import pytest
import pytest_asyncio

from lcdui import App, HardwareError, LcduiError, Widget
from lcdui.testing import Emulator, Pilot
from lcdui.widgets import Action, Clock, Label, Menu, Ticker, Toggle

pytestmark = pytest.mark.asyncio
SMALL = "pcf8574,size=16x2"


def with_action(callback):
    return App(Menu(Action("Go", callback), Toggle("Milk")), display=SMALL)


def fail():
    raise ValueError("no beans")


@pytest_asyncio.fixture
async def pilot():
    async with Pilot(with_action(fail)) as pilot:
        yield pilot


async def test_a_mismatch_draws_both_screens_and_marks_the_row():
    async with Pilot(App(Label("Boiler\n61°C")), SMALL) as pilot:
        pilot.expect("Boiler", ...)
        with pytest.raises(AssertionError) as failure:
            pilot.expect("Boiler", "62°C")
        with pytest.raises(AssertionError):
            pilot.expect("Boiler")
        with pytest.raises(AssertionError):
            pilot.expect("Boiler", "61°C", "")
    assert str(failure.value).splitlines() == [
        "the glass differs",
        " expected            on the glass",
        "┌────────────────┐  ┌────────────────┐",
        "│Boiler          │  │Boiler          │",
        "│62°C            │  │61°C            │  <",
        "└────────────────┘  └────────────────┘",
    ]


async def test_a_missing_label_lists_those_there_are(pilot):
    with pytest.raises(AssertionError, match=r"'Mlik'; there is 'Go', 'Milk'\n┌"):
        await pilot.choose("Mlik")


async def test_choosing_wakes_a_sleeping_app_first(pilot):
    await pilot.wait(1801)
    with pytest.raises(AssertionError, match="asleep"):
        pilot.expect_text("Milk")
    await pilot.choose("Milk")
    pilot.expect_text("Milk on")


async def test_an_error_in_a_callback_is_kept_and_explains_a_failure(pilot):
    await pilot.press()
    assert [str(error) for error in pilot.errors] == ["no beans"]
    with pytest.raises(AssertionError, match=r"logged ValueError\('no beans'\)"):
        pilot.expect_text("Brewing")


async def test_raise_errors_fails_at_the_action():
    async with Pilot(with_action(fail), raise_errors=True) as pilot:
        with pytest.raises(ValueError, match="no beans"):
            await pilot.press()


async def test_raise_errors_sees_a_widget_that_cannot_paint():
    class Broken(Widget):
        def render(self, canvas):
            fail()

    app = App(Broken())
    with pytest.raises(ValueError, match="no beans"):
        async with Pilot(app, raise_errors=True):
            pass
    async with Pilot(app) as pilot:
        assert pilot.running


async def test_each_of_two_pilots_has_its_own_errors():
    async with Pilot(with_action(fail)) as one, Pilot(with_action(fail)) as other:
        await one.press()
        assert (len(one.errors), len(other.errors)) == (1, 0)


async def test_an_action_returns_after_a_slow_callback_in_a_thread():
    def slow():
        time.sleep(0.05)
        app.toast("Done")

    async with Pilot(app := with_action(slow), patience=60) as pilot:
        await pilot.press()
        pilot.expect_text("Done")


async def test_half_an_hour_passes_without_its_frames_but_with_its_timers():
    app, calls = App(Ticker("A line that is too long for the panel"), sleep_after=None), []

    async def count():
        calls.append(1)

    app.every(60, count)
    async with Pilot(app) as pilot:
        before = pilot.panel.traffic.seconds
        await pilot.wait(10)
        watched = pilot.panel.traffic.seconds - before
        await pilot.wait(1800)
        assert pilot.panel.traffic.seconds - before < 4 * watched
    assert len(calls) == 31


async def test_wait_for_lets_just_enough_time_pass():
    app = App(label := Label("Heating"))
    app.after(30, setattr, label, "text", "Hot")
    async with Pilot(app) as pilot:
        started = anyio.current_time()
        with pytest.raises(AssertionError, match=r"(?s)'Hot' did not appear within 5 s.*Heating"):
            await pilot.wait_for("Hot", within=5)
        await pilot.wait_for("Hot")
        assert anyio.current_time() - started == pytest.approx(30, abs=0.3)


async def test_wait_for_in_real_time_gives_a_stranger_time_to_answer():
    async with Pilot(App(label := Label("Asking"))) as pilot:
        threading.Timer(0.3, setattr, [label, "text", "Answered"]).start()
        started, really_started = anyio.current_time(), time.monotonic()
        await pilot.wait_for("Answered", real_time=True)
        assert anyio.current_time() - started <= time.monotonic() - really_started


async def test_a_fault_through_the_panel_heals(pilot):
    rows = pilot.rows
    pilot.panel.cut_power()
    assert pilot.rows != rows
    await pilot.wait(600)
    pilot.expect(*rows)


async def test_an_app_that_cannot_start_raises_its_own_error():
    (panel := Emulator()).unplug()
    with pytest.raises(HardwareError, match="0x27"):
        async with Pilot(App(Label("Hi")), panel):
            pytest.fail("it started")
    assert not asyncio.current_task().cancelling()


async def test_a_crash_cuts_the_block_short():
    class Fatal(BaseException):
        pass

    async def crash():
        raise Fatal

    (app := App(Label("Hi"))).after(5, crash)
    with anyio.fail_after(60), pytest.raises(Fatal):
        async with Pilot(app):
            await anyio.Event().wait()


@pytest.mark.parametrize(
    ("stop", "code"), [(lambda app: app.exit(), 0), (lambda _: sys.exit(3), 3)]
)
async def test_an_app_may_exit(stop, code):
    async with Pilot(app := with_action(lambda: stop(app))) as pilot:
        assert pilot.exit_code is None
        await pilot.press()
        assert (pilot.running, pilot.exit_code) == (False, code)
        with pytest.raises(AssertionError, match="not running"):
            await pilot.wait_for("More")


async def test_a_failing_test_stops_the_app_and_leaves_no_task():
    before = asyncio.all_tasks()
    with pytest.raises(ZeroDivisionError):
        async with Pilot(with_action(fail)) as pilot:
            raise ZeroDivisionError
    assert not pilot.running
    assert asyncio.all_tasks() == before


async def test_the_pilot_moves_the_pins_of_an_encoder():
    async with Pilot(with_action(fail), inputs="encoder,a=17,b=27,button=22") as pilot:
        pilot.app.post = None  # The short cut is closed.
        await pilot.choose("Milk")
        pilot.expect_text("Milk on")


async def test_mistakes_are_named(pilot):
    with pytest.raises(TypeError, match=r"App\(widget\)"):
        Pilot(Label("Hi"))
    with pytest.raises(TypeError, match=r"expect\(\*rows\)"):
        pilot.expect(pilot.rows)
    with pytest.raises(ValueError, match="nan"):
        await pilot.wait(float("nan"))
    with pytest.raises(ValueError, match="speed"):
        await pilot.turn(1, speed=0)
    with pytest.raises(LcduiError, match="async with"):
        await Pilot(App(Label("Hi"))).press()


async def test_a_clock_starts_when_it_is_told_and_follows_virtual_time():
    app = App(Clock("It is %H:%M", tz=UTC))
    async with Pilot(app, now=datetime(2026, 3, 9, 7, 30, tzinfo=UTC)) as pilot:
        pilot.expect_text("It is 07:30")
        await pilot.wait(20 * 60)
        pilot.expect_text("It is 07:50")


@pytest.mark.parametrize(
    ("action", "argument", "advice"),
    [
        ("keys", "1234", r"write keys\(\*'1234'\)"),
        ("keys", 1, r"write keys\(\*'1'\)"),
        ("turn", "left", "whole number of detents"),
        ("wait", "5", "a time in seconds"),
    ],
)
async def test_an_action_that_no_person_could_take_is_refused(action, argument, advice):
    async with Pilot(App(Label("Idle"))) as pilot:
        with pytest.raises((TypeError, ValueError), match=advice):
            await getattr(pilot, action)(argument)

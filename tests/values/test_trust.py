"""Which answers the gate trusts: not old PINs or changes on their way, but slow and idle feeds."""

import anyio
import pytest

from lcdui import Feed, Turn
from lcdui._remote.model import Refused, Visitor
from lcdui.widgets import Action, Label, Menu, Number, PinEntry, Reading, Text, Toggle
from tests.remote.rig import remote_for
from tests.values.probe import Probe
from tests.widgets.menu.helpers import actions, pilot_for

pytestmark = pytest.mark.asyncio
SHELL = Visitor()


async def test_a_pin_that_is_not_known_yet_is_not_the_default():
    pin = PinEntry("PIN", "12", length=2, source=Probe("77", delay=2).read)
    async with pilot_for(Menu(Toggle("Inside"), pin=pin)) as pilot:
        pilot.expect_text("Locked")
        await pilot.wait(3)
        await pilot.keys(*"77")
        await pilot.wait_for("Inside", within=5)


@pytest.mark.parametrize("old", ["", "11"])
async def test_a_pin_from_the_machine_is_read_again_before_it_lets_anyone_in(old):
    machine = Probe(old)
    pin = Feed(machine.read, every=3600)
    staff = Menu(Toggle("Inside", key="in"), title="Staff", pin=lambda: pin.value)
    async with remote_for(Menu(staff)) as (pilot, remote):
        await pin.read()
        machine.value = "77"
        await pilot.press()
        await pilot.keys(*old)
        assert "Inside" not in pilot.text
        with pytest.raises(Refused):
            await remote.admitted(remote.set("in", True, SHELL))


@pytest.mark.parametrize("through", [lambda f: f, Feed], ids=["function", "feed"])
@pytest.mark.parametrize("how", ["source", "tentative"])
async def test_a_guard_waits_for_a_change_of_the_setting_that_it_reads(how, through):
    async def move_bolt(is_locked):
        await anyio.sleep(1)  # With a source it then reports that it has jammed.

    ran = []
    if how == "source":
        lock = Toggle("Lock", source=Probe(False).read, on_change=move_bolt)
    else:
        lock = Toggle("Lock", True, tentative=True, on_change=move_bolt)
    spin = Action("Spin", lambda: ran.append(1), disabled=through(lambda: not lock.value))
    async with pilot_for(Menu(lock, spin)) as pilot:
        pilot.app.bind("spin", spin)
        await pilot.press()
        await pilot.press(input="spin")
        await pilot.wait_for("Not available", within=6)
    assert not ran


async def test_a_limit_that_the_machine_then_refuses_moves_nothing():
    async def refuse(_):
        await anyio.sleep(1)
        raise OSError("no")

    most = Number("Most", 0, 99, source=Probe(80).read, on_change=refuse)
    heat = Number("Heat", 0, lambda: most.value, 70, key="heat")
    async with pilot_for(Menu(most, heat)) as pilot:
        await most.change(30)
        await pilot.wait(5)
        assert (heat.value, dict(pilot.app.settings)) == (70, {})


async def test_an_assigned_value_lasts_until_the_next_reading_and_holds_up_no_guard():
    door, ran = Toggle("Door", source=Probe(False).read), []
    spin = Action("Spin", lambda: ran.append(1), disabled=lambda: door.value)
    async with pilot_for(Menu(spin, door)) as pilot:
        door.value = True
        await pilot.settle()
        pilot.expect("▷(Spin)", " Door         on")
        await pilot.wait(1)
        door.value = False
        await pilot.press()
    assert ran == [1]


async def test_a_guard_that_went_stale_under_a_question_is_fetched_and_not_held_against_it():
    ran, busy = [], Feed(Probe(False, 0.1).read, stale_after=3)
    wipe = Action("Wipe", lambda: ran.append(1), confirm=True)
    async with pilot_for(Menu(Menu(wipe, title="Staff", pin="1", disabled=busy))) as pilot:
        await pilot.wait(1)
        await pilot.press()
        await pilot.keys("1")
        await pilot.press()
        await pilot.wait(5)
        await pilot.choose("Yes")
        await pilot.wait(1)
        pilot.expect_text("▶Wipe")
    assert ran == [1]


async def test_a_slow_guard_is_waited_for_at_the_knob_but_not_after_a_shell_has_given_up():
    ran = []
    spin = Action("Spin", lambda: ran.append(1), key="spin", disabled=Feed(Probe(False, 7).read))
    async with remote_for(Menu(spin)) as (pilot, remote):
        await pilot.wait(8)
        with pytest.raises(Refused, match="no answer"):
            await remote.admitted(remote.run("spin", SHELL))
        await pilot.wait(20)
        assert not ran
        await pilot.press()
        await pilot.wait(15)
    assert ran == [1]


async def test_a_slow_reading_on_the_glass_is_listed():
    async with remote_for(Menu(Reading("R", Probe(7, 1.9).read, key="r"))) as (pilot, remote):
        await pilot.wait(2.5)
        assert (await remote.entries(SHELL))[-1]["value"] == 7


async def test_a_condition_may_be_any_object_and_may_allow_for_a_reading_that_fails():
    faults, ran, link = [], [], Reading("Link", Probe(OSError()).read)
    spin, connect = actions("Spin", "Connect", ran=ran)
    spin.disabled, connect.hidden = faults, lambda: link.value is not None
    async with pilot_for(Menu(spin, connect, link), "20x4") as pilot:
        await pilot.wait(5)
        faults.append("dry")
        await pilot.choose("Spin", "Connect")
    assert ran == ["Connect"]


async def test_a_page_that_is_pushed_after_the_lock_has_shut_is_not_left():
    async def report():
        await anyio.sleep(60)
        pilot.app.push(Text("Takings"))

    async with pilot_for(Menu(Action("Report", report), pin="1"), sleep_after=30) as pilot:
        await pilot.keys("1")
        await pilot.press()
        await pilot.wait(70)
        await pilot.press()
        pilot.expect_text("PIN")


async def test_a_bound_knob_starts_from_a_recent_reading_and_rests_at_the_end():
    machine, told = Probe(20), []

    async def set_level(level):
        told.append(level)
        machine.value = level

    level = Number("Level", 0, 81, source=machine.read, every=60, on_change=set_level)
    async with pilot_for(Menu(level)) as pilot:
        pilot.app.bind("level", level)
        await pilot.wait(50)
        machine.value = 80
        await pilot.turn(4, input="level")
    assert told == [81]


@pytest.mark.parametrize("guards_itself", [False, True])
async def test_a_machine_that_fades_eats_no_detents(guards_itself):
    machine, target = Feed(), [40]

    async def fade():
        machine.put(min(target[-1], (machine.value or 39) + 1))

    def no_leaps(value):
        if guards_itself and abs(value - level.value) > 5:
            raise ValueError("Too far")

    level = Number("L", 0, 99, step=5, source=machine, on_change=target.append, validate=no_leaps)
    async with pilot_for(Label()) as pilot:
        pilot.app.every(0.1, fade)
        pilot.app.bind("level", level)
        for _ in range(10):
            pilot.app.post(Turn(1), input="level")
            await pilot.wait(0.25)
        assert target[-1] == 90


async def test_a_stop_ends_the_outcomes_that_were_waiting_their_turn():
    level = Number("Level", 0, 9, on_change=anyio.sleep)
    async with pilot_for(Menu(level)) as pilot:
        outcomes = [level.change(8)]
        await pilot.settle()
        outcomes.append(level.change(9))
    assert [(each.state, each.reason) for each in outcomes] == [("failed", "Cancelled")] * 2


async def test_a_subclass_may_own_the_value_and_the_name_kind():
    class Relay(Toggle):
        value = property(lambda _: True)

        def __init__(self, **options):
            self.kind = self.on = "latching"
            super().__init__("Relay", **options)

    relay = Relay(on_change=(told := []).append)
    async with pilot_for(Menu(relay)) as pilot:
        pilot.expect("▶Relay        on")
        await pilot.press()
    assert (told, relay.kind) == ([False], "latching")


async def test_a_widget_that_cannot_list_its_children_does_not_block_a_stop_button():
    class Faulty(Label):
        children = property(lambda _: 1 / 0)

    ran = []
    async with pilot_for(Menu(Toggle("Fan"), Faulty())) as pilot:
        pilot.app.bind("stop", *actions("Stop", ran=ran))
        await pilot.press(input="stop")
    assert ran == ["Stop"]

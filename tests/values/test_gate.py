"""What the table leaves out: old answers, ways round, locks and outcomes."""

from functools import partial
from itertools import product

import anyio
import pytest

from lcdui import Feed, Press, Turn
from lcdui._remote.model import Refused, Visitor
from lcdui.widgets import (
    Action,
    Choice,
    Column,
    FilePicker,
    Item,
    Label,
    ListEntry,
    Menu,
    Number,
    Row,
    Text,
    TextEntry,
    Toggle,
)
from tests.remote.rig import followed, keys_of, remote_for
from tests.values.probe import Probe
from tests.widgets.menu.helpers import actions, pilot_for

pytestmark = pytest.mark.asyncio
SHELL = Visitor()


async def test_an_answer_that_was_under_way_at_the_press_is_not_believed():
    door, ran = Probe(False, delay=2), []
    (spin,) = actions("Spin", ran=ran)
    spin.disabled = Feed(door.read, every=2)
    async with pilot_for(Menu(spin)) as pilot:
        await pilot.wait(5)
        door.value = True
        await pilot.press()
        await pilot.wait(1)
        assert spin.running and pilot.rows[0][-1] in "◴◷◶◵"
        await pilot.wait_for("Not available", within=4)
    assert not ran


async def test_a_guard_that_hangs_refuses_in_time_and_its_late_yes_runs_nothing():
    door, ran = Probe(False), []
    spin, stop = actions("Spin", "Stop", ran=ran)
    spin.disabled = Feed(door.read, every=60)
    async with pilot_for(Menu(spin, stop), "20x4") as pilot:
        door.delay = 20
        await pilot.press()
        await pilot.choose("Stop")
        assert ran == ["Stop"]
        await pilot.wait_for("Not available: no answer", within=8)
        await pilot.wait(30)
    assert ran == ["Stop"]


async def test_an_item_of_ones_own_passes_the_gate():
    class Tally(Item):
        count = 0

        def activate(self):
            self.count += 1

    door = Probe(False)
    tally = Tally("Cars", disabled=Feed(door.read, every=60))
    async with pilot_for(Menu(tally)) as pilot:
        await pilot.press()
        door.value = True
        await pilot.press()
    assert tally.count == 1


async def test_a_limit_that_fails_refuses_though_its_last_answer_is_drawn():
    most = Probe(95)
    heat = Number("Heat", 40, Feed(most.read), 50, key="heat")
    async with remote_for(Menu(heat)) as (pilot, remote):
        most.value = OSError("no reply")
        await pilot.wait(3600)
        pilot.app.wake()
        await pilot.settle()
        pilot.expect("▶Heat         50")
        with pytest.raises(ValueError, match="Not available: no reply"):
            heat.change(90)
        with pytest.raises(Refused, match="no reply"):
            await remote.admitted(remote.set("heat", 90, SHELL))


async def test_a_fixed_limit_holds_while_the_other_is_unknown():
    heat = Number("Heat", 40, Feed(), key="heat")
    async with pilot_for(Menu(heat)) as pilot:
        with pytest.raises(ValueError, match="-9999 is not from 40 up"):
            heat.value = -9999
        with pytest.raises(ValueError, match="no value yet"):
            heat.change(50)
        pilot.expect("▶Heat         40")


async def test_an_edit_that_is_cancelled_while_the_gate_waits_changes_nothing():
    door, told = Probe(False), []
    level = Number("Level", 0, 9, on_change=told.append, disabled=Feed(door.read))
    async with pilot_for(Menu(level)) as pilot:
        door.delay = 2
        await pilot.press()
        await pilot.turn(1)
        await pilot.press()
        await pilot.hold()
        await pilot.wait(9)
        pilot.expect("▶Level         0")
    assert not told


async def test_changes_that_wait_keep_their_order_and_no_detent_is_lost():
    told = []
    level = Number("Level", 0, 99, on_change=told.append, disabled=Feed(Probe(False, 0.4).read))
    async with pilot_for(Label()) as pilot:
        pilot.app.bind("level", level)
        await pilot.turn(10, input="level")
        await pilot.wait(2)
    assert (level.value, told[-1], sorted(told)) == (10, 10, told)


async def test_an_outcome_says_what_happened():
    async def heat_to(value):
        await anyio.sleep(1)
        if value == 9:
            raise OSError("too hot")

    door = Probe(False)
    heat = Number("Heat", 0, 9, on_change=heat_to, disabled=Feed(door.read))
    async with pilot_for(Label()) as pilot:
        pilot.app.keep(Menu(heat))
        assert (outcome := heat.change(1)).state == "waiting"
        assert (await outcome).state == "done"
        outcomes = [await each for each in [heat.change(2), heat.change(9)]]
        door.value = True
        outcomes.append(await heat.change(3))
    assert [(each.state, each.reason) for each in outcomes] == [
        ("failed", "a later change took its place"),
        ("failed", "too hot"),
        ("refused", "Not available"),
    ]


async def test_a_thread_waits_for_the_verdict_and_on_the_loop_an_unheard_one_is_logged(caplog):
    door, seen = Probe(False, 1), []
    heat = Number("Heat", 0, 9, disabled=Feed(door.read))

    def work():
        heat.change(1)
        seen.append(heat.value)
        door.value = True
        try:
            heat.change(2)
        except ValueError as error:
            seen.append(str(error))

    async with pilot_for(Label()) as pilot:
        pilot.app.keep(Menu(heat))
        pilot.app.start_task(work)
        await pilot.wait(60)
        heat.change(3)
        await pilot.wait(3)
    assert (seen, caplog.messages) == ([1, "Not available"], ["refused 'Heat': Not available"])


async def test_a_callback_that_returns_an_outcome_does_not_wait_for_itself():
    level = Number("Level", 0, 9, on_change=lambda value: level.change(min(value, 5)))
    async with pilot_for(Menu(level)) as pilot:
        outcome = level.change(9)
        await pilot.settle()
        assert (outcome.state, level.value) == ("done", 5)


async def test_clean_up_switches_off_past_every_guard():
    told = []
    heater = Toggle("Heat", disabled=Feed(), source=Feed(), on_change=told.append)
    async with pilot_for(Menu(heater)) as pilot:
        pilot.app.on_stop(lambda: heater.change(False))
    assert told == [False]


async def test_every_writer_goes_through_a_subclasss_change():
    class Capped(Number):
        def change(self, value):
            super().change(min(value, 2))

    level = Capped("Level", 0, 9, key="level")
    async with remote_for(Menu(level)) as (pilot, remote):
        remote.set("level", 9, SHELL)
        assert level.value == 2
        await pilot.press()
        await pilot.turn(3)
        await pilot.press()
        pilot.expect("▶Level         2")


@pytest.mark.parametrize("is_nested", [False, True])
async def test_what_has_left_a_column_is_out_of_everyones_reach(is_nested):
    ran = []
    wipe = Action("Wipe", lambda: ran.append(1), confirm=True, key="wipe")
    holder = Row(Label("-")) if is_nested else Column(Label("-"))
    async with remote_for(Column(holder) if is_nested else holder) as (pilot, remote):
        holder.children = [wipe]
        await pilot.settle()
        await pilot.press()
        holder.children = []
        await pilot.choose("Yes")
        with pytest.raises(Refused, match="no item"):
            remote.run("wipe", SHELL, confirmed=True)
    assert not ran


async def test_a_remote_has_what_load_returned_only_while_that_menu_is_open():
    inner = Menu(title="In", load=lambda: [Action("Go", print, key="go")])
    async with remote_for(Menu(inner)) as (pilot, remote), followed(remote) as (watcher, _):
        await pilot.press()
        assert await keys_of(remote) == ["go"]
        await pilot.hold()
        assert (await keys_of(remote), "go" in watcher.entries) == ([], False)


async def test_a_watcher_follows_remote_and_feeds_as_they_change():
    busy = Feed()
    inner = Menu(Toggle("A", key="a", disabled=busy), title="In")
    async with remote_for(Menu(inner)) as (pilot, remote), followed(remote) as (watcher, _):
        for state in (False, True):
            busy.put(state)
            await pilot.settle()
            assert watcher.entries["a"]["disabled"] is state
        for inner.remote in (False, None):
            await pilot.settle()
            assert ("a" in watcher.entries) is (inner.remote is None)


@pytest.mark.parametrize(
    ("make", "given", "reason"),
    [
        (lambda _: Number("N", 0, 50, step=5), [7], "not one of the steps"),
        (lambda _: Number("N", 0, lambda: 50), [70], "not from 0 to 50"),
        (lambda _: Number("N", 0, Feed()), [7], "no value yet"),
        (lambda _: Number("N", 0, 9, disabled=True), [7], "Not available"),
        (lambda _: Number("N", 0, 9, remote=False), [7], "on the panel"),
        (lambda _: TextEntry("T"), ["a\x1b[2J"], "cannot be printed"),
        (lambda _: TextEntry("T", "ab", min_length=2), [""], "At least 2"),
        (lambda _: Choice("C", lambda: [*"ab"]), ["z"], "not an option"),
        (lambda folder: FilePicker("F", folder), ["gone.mp3"], "no file"),
        (lambda _: ListEntry("In", lambda: Number("N", 0, 50, step=5)), [[7]], "steps"),
    ],
)
async def test_a_list_from_a_remote_passes_its_fields_checks(make, given, reason, tmp_path):
    entries = ListEntry("List", partial(make, tmp_path), key="list")
    async with remote_for(Menu(entries)) as (_, remote):
        with pytest.raises(Refused, match=reason):
            remote.set("list", given, SHELL)


@pytest.mark.parametrize(
    ("left", "place", "ending"),
    [
        *product([(), ("Wipe",), ("Takings",), ("Pour",)], ["root", "showing"], ["sleep", "home"]),
        ((), "alert", "home"),  # An alert covers every page, and keeps the panel lit.
    ],
)
async def test_a_lock_closes_with_whatever_was_opened_behind_it(left, place, ending):
    ran = []
    staff = Menu(
        Action("Wipe", lambda: ran.append(1), confirm=True),
        Action("Takings", lambda: pilot.app.push(Text("Secret"))),
        Action("Pour", lambda: ran.append(1), ask=Number("Cups", 1, 9)),
        pin="12",
    )

    async def show():
        async with pilot.app.showing(staff):
            await anyio.sleep_forever()

    async with pilot_for(staff if place == "root" else Label()) as pilot:
        if place == "showing":
            pilot.app.start_task(show)
        elif place == "alert":
            pilot.app.alert(staff)
        await pilot.settle()
        await pilot.keys(*"12")
        await pilot.choose(*left)
        getattr(pilot.app, ending)()
        pilot.app.wake()
        await pilot.settle()
        pilot.expect_text("PIN")
    assert not ran


async def test_an_action_asks_for_a_value_whose_limit_still_holds_when_it_runs():
    most, poured = Feed(), []
    most.put(9)
    cups = Number("Cups", 1, most)
    pour = Action("Pour", lambda: poured.append(cups.value), ask=cups, confirm=True)
    async with pilot_for(Menu(pour)) as pilot:
        for limit in (9, 2):
            for event in (Press(), Turn(2), Press()):
                pilot.app.post(event)
                await pilot.settle()
            most.put(limit)
            await pilot.choose("Yes")
    assert poured == [3]

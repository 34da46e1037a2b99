"""What the table leaves out: old answers, ways round, locks, outcomes and slow machines."""

import threading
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
    MultiChoice,
    Number,
    PinEntry,
    Row,
    Slider,
    Text,
    TextEntry,
    Toggle,
)
from tests.remote.rig import followed, keys_of, remote_for
from tests.widgets.menu.helpers import actions, pilot_for, stored

pytestmark = pytest.mark.asyncio
SHELL = Visitor()


class Probe:
    """It samples at once, and answers after `delay`."""

    def __init__(self, value, delay=0):
        self.value, self.delay = value, delay

    async def read(self):
        value = self.value
        await anyio.sleep(self.delay)
        if isinstance(value, Exception):
            raise value
        return value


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


async def test_a_guard_waits_until_the_machine_has_confirmed_the_setting_that_it_reads():
    bolt, ran = Probe(False), []
    lock = Toggle("Lock", source=bolt.read, on_change=lambda _: None)  # It has jammed.
    (spin,) = actions("Spin", ran=ran)
    spin.disabled = lambda: not lock.value
    async with pilot_for(Menu(lock, spin)) as pilot:
        await pilot.choose("Lock", "Spin")
        await pilot.wait_for("Not available", within=4)
    assert not ran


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


async def test_a_pin_that_is_not_known_yet_is_not_the_default():
    stored_pin = Probe("77", delay=2)
    pin = PinEntry("PIN", "12", length=2, source=stored_pin.read)
    async with pilot_for(Menu(Toggle("Inside"), pin=pin)) as pilot:
        pilot.expect_text("Locked")
        await pilot.wait(3)
        await pilot.keys(*"77")
        pilot.expect_text("Inside")


@pytest.mark.parametrize("ending", ["press", "hold", "idle"])
@pytest.mark.parametrize("kind", [Number, Slider])
async def test_a_remote_that_sets_the_old_value_during_a_live_edit_reaches_the_machine(
    kind, ending, tmp_path
):
    told, path = [], tmp_path / "s.json"
    heat = kind("Heat", 40, 90, step=10, live=True, on_change=told.append, key="heat")
    async with remote_for(Menu(heat), state=path) as (pilot, remote):
        await pilot.press()
        await pilot.turn(5)
        remote.set("heat", 40, SHELL)
        await (pilot.wait(301) if ending == "idle" else getattr(pilot, ending)())
        assert pilot.rows[0].endswith(" 40")
    assert (told[-2:], stored(path)) == ([90, 40], {"heat": 40})


class Player:
    """It reports each change half a second late, perhaps rounded down to an even number."""

    def __init__(self, app, how):
        self.volume = self.reported = 40
        self.feed = Feed() if how != "polled" else Feed(self.read, every=0.2)
        self._app, self._grain = app, 2 if how == "rounded" else 1
        self.feed.put(40)

    async def read(self):
        return self.reported

    async def set(self, volume):
        self.volume = volume
        self._app().after(0.5, self.report, volume - volume % self._grain)

    async def report(self, volume):
        self.reported = volume
        self.feed.put(volume)


@pytest.mark.parametrize("how", ["pushed", "polled", "rounded"])
@pytest.mark.parametrize("turns", [[10], [5, -2, 7], [3, -3, 10]])
@pytest.mark.parametrize("input", [None, "volume"])
async def test_a_slow_machine_eats_no_detents(input, turns, how):
    player = Player(lambda: pilot.app, how)
    volume = Number("Volume", 0, 99, source=player.feed, on_change=player.set, live=True)
    async with pilot_for(Menu(volume)) as pilot:
        pilot.app.bind("volume", volume)
        for turn in turns:
            if input is None:
                await pilot.press()
            await pilot.turn(turn, input=input)
            if input is None:
                await pilot.press()
        await pilot.wait(4)
        assert (player.volume, pilot.rows[0][-2:]) == (50, "50")
        await player.report(20)
        await pilot.wait(0.3)
        assert pilot.rows[0][-2:] == "20"


async def test_a_change_stands_until_the_machine_agrees_or_has_had_a_fair_time():
    machine = Feed()
    machine.put(1)
    level = Number("Level", 0, 9, source=machine, on_change=lambda _: None)
    async with pilot_for(Menu(level)) as pilot:
        level.change(5)
        await pilot.wait(2.9)
        assert level.value == 5
        await pilot.wait(0.2)
        pilot.expect("▶Level         1")
        level.change(5)
        for reading in (5, 2):
            await pilot.settle()
            machine.put(reading)
        await pilot.settle()
        pilot.expect("▶Level         2")


async def test_a_tentative_change_shows_at_once_and_counts_when_it_is_taken(tmp_path):
    async def take(value):
        await anyio.sleep(1)
        if value == 9:
            raise OSError("too hot")

    path, heat = tmp_path / "s.json", Number("Heat", 0, 9, key="h", tentative=True, on_change=take)
    async with pilot_for(Menu(heat), state=path) as pilot:
        for wanted, before in (5, 0), (9, 5):
            heat.change(wanted)
            await pilot.settle()
            assert (pilot.rows[0][-1], heat.value) == (str(wanted), before)
            await pilot.wait(5)
            assert (pilot.rows[0][-1], heat.value) == ("5", 5)
    assert stored(path) == {"h": 5}


async def test_a_value_whose_on_change_failed_is_sent_again():
    tries = []
    fan = Toggle("Fan", on_change=lambda value: tries.append(value) or 1 / (len(tries) - 1))
    async with pilot_for(Menu(fan)):
        assert [(await fan.change(True)).state for _ in range(3)] == ["failed", "done", "done"]
    assert tries == [True, True]


async def test_nobody_is_handed_a_settings_own_list():
    told = []
    days = MultiChoice("Days", [*"abc"], ["a"], on_change=told.append)
    async with pilot_for(Menu(days)) as pilot:
        (chosen := days.value).append("b")
        assert days.value == ["a"]
        await days.change(chosen)
        told[0].clear()
        chosen.clear()
        await pilot.settle()
        pilot.expect("▶Days        2/3")


async def test_options_may_be_assigned_from_a_thread_during_a_paint():
    def swap_midway():
        thread = threading.Thread(target=setattr, args=(choice, "options", ["z"]))
        thread.start()
        thread.join()

    class Option(str):
        __hash__ = str.__hash__

        def __eq__(self, other):
            if swaps:
                swaps.pop()()
            return str(self) == str(other)

    swaps = []
    choice = Choice("It", [*map(Option, "abc")], "c")
    async with pilot_for(Menu(choice)) as pilot:
        swaps.append(swap_midway)
        await pilot.press()
        await pilot.turn(-1)
        await pilot.press()
        assert (pilot.rows[0].split(), pilot.errors) == (["▶It", "z"], [])


async def test_setting_many_options_costs_no_more_for_each():
    async def cost(number):
        looks = []

        class Option(int):
            def __hash__(self):
                return looks.append(1) or int(self)

            def __eq__(self, other):
                return looks.append(1) or int(self) == other

            def __str__(self):
                return looks.append(1) or f"n{int(self)}"

        options = [*map(Option, range(number))]
        many = MultiChoice("Many", lambda: options, key="many")
        async with remote_for(Menu(many)) as (pilot, remote):
            looks.clear()
            remote.set("many", [f"N{n}" for n in reversed(range(number))], SHELL)
            await pilot.settle()
            pilot.expect_text(f"{number}/{number}")
        return len(looks) / number

    assert await cost(400) <= await cost(40) * 1.1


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

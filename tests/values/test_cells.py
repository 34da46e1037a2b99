"""The glass, the machine and the file agree, however slow the machine is."""

import threading

import anyio
import pytest

from lcdui import Feed
from lcdui._remote.model import Visitor
from lcdui.widgets import (
    Choice,
    Menu,
    MultiChoice,
    Number,
    Slider,
    Toggle,
)
from tests.remote.rig import remote_for
from tests.widgets.menu.helpers import pilot_for, stored

pytestmark = pytest.mark.asyncio
SHELL = Visitor()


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

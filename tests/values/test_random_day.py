"""A seeded day in the life of a washer: every writer, guards that fail, and idle time."""

import asyncio
import random
from collections import Counter
from contextlib import suppress

import anyio
import pytest

from lcdui import Feed, Hold, Key, Press, Turn
from lcdui._remote.model import Refused, Visitor
from lcdui.widgets import Action, Menu, Number, Toggle
from tests.remote.rig import remote_for
from tests.widgets.menu.helpers import stored


class Washer:
    """Its door is polled, and its `busy` lamp is pushed. It notes whatever should not have run."""

    def __init__(self):
        self.door, self.is_busy, self.has_pin = "shut", False, False
        self.state = {"heat": 0, "rinse": False, "speed": 0}
        self.reported_speed, self.rinse_jams = 0, False
        self.runs, self.faults = Counter(), []
        self.busy = Feed(stale_after=200)
        self.lamp_at = -1e9
        door = Toggle("Door", source=self.read_door, every=5)
        self.items = {
            "spin": Action("Spin", self.spin, key="spin", disabled=lambda: door.value),
            "heat": Number("Heat", 0, 9, key="heat", live=True, on_change=self.heat),
            "rinse": Toggle("Rinse", key="rinse", tentative=True, on_change=self.rinse),
            "speed": Number(
                *("Speed", 0, 9),
                key="speed",
                live=True,
                source=self.speed,
                on_change=self.set_speed,
            ),
        }
        self.menu = Menu(
            Menu(*self.items.values(), title="Wash", disabled=self.busy),
            Menu(Action("Reset", self.reset, confirm=True, key="reset"), title="Staff", pin="5"),
            Menu(door, title="State"),
        )

    def note(self, what, *, is_allowed):
        self.runs[what] += 1
        if not is_allowed:
            self.faults.append(what)

    @property
    def is_free(self):
        return not self.is_busy and anyio.current_time() - self.lamp_at <= 200

    async def read_door(self):
        while self.door == "hangs":
            await anyio.sleep(1)
        if self.door == "fails":
            raise OSError("no reply")
        return self.door == "open"

    async def spin(self):
        self.note("spin", is_allowed=self.door == "shut" and self.is_free)

    async def reset(self):
        self.note("reset", is_allowed=self.has_pin)

    async def heat(self, value):
        # The way back from a live edit is never barred, or the heater would stay up.
        self.note("heat", is_allowed=self.is_free or value == self.items["heat"].value)
        self.state["heat"] = value

    async def rinse(self, value):
        self.note("rinse", is_allowed=self.is_free)
        if self.rinse_jams:
            raise OSError("jammed")
        self.state["rinse"] = value

    async def speed(self):
        return self.reported_speed

    async def set_speed(self, value):
        self.note("speed", is_allowed=self.is_free or not self.items["speed"].editing)
        self.state["speed"] = value
        asyncio.get_running_loop().call_later(0.5, setattr, self, "reported_speed", value)


async def take_a_step(chance, washer, pilot, remote):
    key = chance.choice(list(washer.items))
    value = chance.random() < 0.5 if key == "rinse" else chance.randrange(-1, 11)
    weights = {"knob": 12, "bound": 3, "remote": 3, "change": 2, "staff": 0.5, "door": 2, "lamp": 2}
    weights |= {"jam": 1, "wait": 2, "idle": 0.3, "sleep": 0.8}
    match chance.choices(list(weights), list(weights.values()))[0]:
        case "knob":
            pilot.app.post(
                chance.choice([*[Press()] * 5, *[Turn(1)] * 3, Turn(-1), Turn(-2), Hold()])
            )
        case "bound":
            pilot.app.post(chance.choice([Press(), Turn(1), Turn(-1)]), input=key)
        case "remote" if key == "spin":
            remote.run(chance.choice(["spin", "reset"]), Visitor(), confirmed=True)
        case "remote":
            remote.set(key, value, Visitor())
        case "change" if key != "spin":
            washer.items[key].change(value)
        case "staff":  # Somebody gives the PIN, and leaves the question on Yes.
            pilot.app.home()
            pilot.app.wake()
            washer.has_pin = True
            for event in (Turn(1), Press(), Key("5"), Press(), Turn(1)):
                pilot.app.post(event)
                await pilot.settle()
        case "door":
            washer.door = chance.choice(["shut", "shut", "open", "fails", "hangs"])
        case "lamp":
            washer.is_busy, washer.lamp_at = chance.random() < 0.25, anyio.current_time()
            washer.busy.put(washer.is_busy)
        case "jam":
            washer.rinse_jams = chance.random() < 0.3
        case "wait":
            await pilot.wait(chance.choice([0.3, 2, 15]))
        case "idle":
            await pilot.wait(130)
            washer.has_pin = False
        case "sleep":
            pilot.app.sleep()
            washer.has_pin = False


async def live_a_day(seed, path):
    washer, chance = Washer(), random.Random(seed)
    async with remote_for(washer.menu, state=path, home_after=100) as (pilot, remote):
        for key, item in washer.items.items():
            pilot.app.bind(key, item)
        for _ in range(250):
            with suppress(Refused, ValueError):
                await take_a_step(chance, washer, pilot, remote)
            await pilot.wait(0.05)
            assert washer.faults == [], f"seed {seed}\n{pilot.text}"
        await pilot.wait(130)
        washer.busy.put(False)
        pilot.app.wake()
        await pilot.settle()
        await pilot.choose("Wash")
        glass = {}
        for key in washer.state:
            await pilot.select(key.title())
            glass[key] = next(row for row in pilot.rows if "▶" in row).strip(" ▲▼↕").split()[-1]
        assert all(isinstance(error, OSError) for error in pilot.errors)
    machine = washer.state
    assert glass == {
        **{k: str(v) for k, v in machine.items()},
        "rinse": ["off", "on"][machine["rinse"]],
    }
    assert {"heat": 0, "rinse": False, "speed": machine["speed"]} | stored(path) == machine
    return washer.runs


@pytest.mark.asyncio
@pytest.mark.parametrize("first", [0, 6])
async def test_nothing_runs_past_a_guard_and_glass_machine_and_file_agree_at_rest(first, tmp_path):
    runs = Counter()
    for seed in range(first, first + 6):
        runs += await live_a_day(seed, tmp_path / f"{seed}.json")
    assert runs.keys() == {"spin", "reset", "heat", "rinse", "speed"}

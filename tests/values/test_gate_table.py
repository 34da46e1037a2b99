"""Every writer against every kind and every guard.

Each case first lets the writer get as far as it can, as by opening an editor or a question. Then
the guard comes into force, and then the writer finishes.
"""

from contextlib import suppress
from datetime import date, time, timedelta
from typing import NamedTuple

import anyio
import pytest

from lcdui import Press, Turn
from lcdui._remote.model import Refused, Visitor
from lcdui.widgets import (
    Action,
    Choice,
    DateEntry,
    DurationEntry,
    FilePicker,
    IPEntry,
    ListEntry,
    Menu,
    MultiChoice,
    Number,
    PinEntry,
    Slider,
    TextEntry,
    TimeEntry,
    Toggle,
)
from tests.remote.rig import remote_for

pytestmark = pytest.mark.asyncio
PRESS, UP = Press(), Turn(1)


class Kind(NamedTuple):
    make: object
    old: object
    new: object
    typed: object  # The new value, as a remote sends it.
    editing: list  # What the knob does, short of the last press.
    bound: object = None  # What a bound input sends to get the new value.


def kinds(folder):
    folder.mkdir()
    (song := folder / "a.mp3").touch()
    return {
        "toggle": Kind(lambda **o: Toggle("It", **o), False, True, "on", [], PRESS),
        "number": Kind(lambda **o: Number("It", 0, 9, **o), 0, 1, "1", [PRESS, UP], UP),
        "slider": Kind(lambda **o: Slider("It", 0, 9, **o), 0, 1, "1", [PRESS, UP], UP),
        "choice": Kind(lambda **o: Choice("It", [*"ab"], **o), "a", "b", "b", [PRESS, UP], UP),
        "multi": Kind(
            lambda **o: MultiChoice("It", ["a"], **o), [], ["a"], "a", [PRESS, PRESS, UP]
        ),
        "text": Kind(
            lambda **o: TextEntry("It", alphabet="a", **o), "", "a", "a", [PRESS, PRESS, Turn(-1)]
        ),
        "pin": Kind(lambda **o: PinEntry("It", length=1, **o), "", "0", "0", [PRESS, PRESS]),
        "time": Kind(
            lambda **o: TimeEntry("It", **o),
            *(time(0, 0), time(0, 1), "00:01", [PRESS, PRESS, UP, PRESS], UP),
        ),
        "duration": Kind(
            lambda **o: DurationEntry("It", **o),
            *(timedelta(0), timedelta(minutes=1), "0:01", [PRESS, PRESS, UP, PRESS], UP),
        ),
        "date": Kind(
            lambda **o: DateEntry("It", "2030-01-01", **o),
            *(date(2030, 1, 1), date(2030, 1, 2), "2030-01-02", [*[PRESS] * 3, UP, PRESS]),
        ),
        "ip": Kind(
            lambda **o: IPEntry("It", **o),
            *("0.0.0.0", "0.0.0.1", "0.0.0.1", [*[PRESS] * 4, UP, PRESS]),
        ),
        "file": Kind(
            lambda **o: FilePicker("It", folder, pattern="*.mp3", **o), None, song, "a.mp3", [PRESS]
        ),
        "list": Kind(
            lambda **o: ListEntry("It", lambda: Toggle("On"), **o),
            *([], [False], "[false]", [PRESS, PRESS, Turn(9), PRESS, Turn(2)]),
        ),
        "action": Kind(None, None, "ran", None, [], PRESS),
        "question": Kind(None, None, "ran", None, [PRESS, UP]),
    }


class Appliance:
    """An item in a submenu. Its twin, which has its key, and a door's row are in other menus."""

    def __init__(self, name, kind, guard):
        self.told, self.is_in_force, self.kind, self.guard = [], False, kind, guard
        door = Toggle("Door", source=self.read_door, every=60)
        rule = {
            "function": lambda: self.is_in_force,
            "failing function": lambda: 1 / (not self.is_in_force) < 0,
            **dict.fromkeys(["door opens", "door fails", "door hangs"], lambda: door.value),
        }
        options = {"key": "it", "disabled": rule.get(guard, False)}
        if kind.make is None:
            self.item = Action("It", self.run, confirm=name == "question", **options)
            self.twin = Action("Twin", self.run, key="it")
        else:
            source = self.read_value if guard == "source fails" else None
            options |= {"on_change": self.told.append, "validate": self.validate, "source": source}
            self.item, self.twin = kind.make(**options), kind.make(key="it")
        above = (lambda: door.value) if guard == "door opens, above" else False
        self.menu = Menu(self.item, title="In", disabled=above)
        self.outer = Menu(self.menu, title="Out", pin=lambda: "7" * self.is_locked)
        self.root = Menu(self.outer, Menu(door, self.twin, title="Far"))
        self.is_locked = False

    async def run(self):
        self.told.append("ran")

    async def read_door(self):
        if self.is_in_force and self.guard == "door hangs":
            await anyio.sleep_forever()
        if self.is_in_force and self.guard == "door fails":
            raise OSError("no reply")
        return self.is_in_force

    async def read_value(self):
        if self.is_in_force:
            raise OSError("no reply")
        return self.kind.old

    def validate(self, _):
        if self.is_in_force and self.guard == "validate":
            raise ValueError("Too hot")

    async def enforce(self, pilot):
        self.is_in_force = True
        match self.guard.split():
            case ["disabled" | "hidden" as state]:
                setattr(self.item, state, True)
            case ["menu" | "twin" as whose, "disabled" | "hidden" as state]:
                setattr(self.outer if whose == "menu" else self.twin, state, True)
            case ["removed"]:
                self.menu.items.clear()
            case ["menu", "removed"]:
                self.outer.items.clear()
            case ["locked"]:
                self.is_locked = True
                pilot.app.sleep()
                pilot.app.wake()
            case ["off", whose]:
                {"item": self.item, "menu": self.outer, "twin": self.twin}[whose].remote = False
            case ["source", "fails"]:
                await pilot.wait(1.5)


async def send(pilot, *events, input=None):
    for event in events:
        pilot.app.post(event, input=input)
        await pilot.settle()


ALL = ("knob", "binding", "remote", "change")
# Whom each guard stops. A binding and the program need no PIN, and no row to be seen.
GUARDS = {
    "none": (),
    **dict.fromkeys(["disabled", "function", "failing function", "menu disabled"], ALL),
    **dict.fromkeys(["door opens", "door fails", "door hangs", "door opens, above"], ALL),
    **dict.fromkeys(["validate", "source fails"], ALL),
    **dict.fromkeys(["hidden", "menu hidden", "removed", "menu removed"], ("knob", "remote")),
    "locked": ("knob", "remote"),
    **dict.fromkeys(["off item", "off menu", "off twin", "twin disabled", "twin hidden"], "remote"),
}


def applies(writer, kind, guard):
    if kind.make is None and (writer == "change" or guard in ("validate", "source fails")):
        return False
    return writer != "binding" or kind.bound is not None


@pytest.mark.parametrize("guard", GUARDS)
@pytest.mark.parametrize("writer", ALL)
async def test_a_guard_stops_those_writers_and_no_others(writer, guard, tmp_path):
    got, expected = {}, {}
    for name, kind in kinds(tmp_path / "music").items():
        if applies(writer, kind, guard):
            got[name] = await outcome(writer, Appliance(name, kind, guard))
            expected[name] = [] if writer in GUARDS[guard] else [kind.new]
    assert got == expected


async def outcome(writer, appliance):
    """What the machine was told."""
    item, kind = appliance.item, appliance.kind
    if writer == "remote" and "removed" in appliance.guard:
        appliance.twin.key = None  # Or the key would still have a place.
    async with remote_for(appliance.root) as (pilot, remote):
        await send(pilot, PRESS, PRESS)  # Whoever writes, every guard has said yes once.
        if writer == "knob":
            await send(pilot, *kind.editing)
        else:
            pilot.app.home()
            await pilot.wait(5)
        if writer == "binding":
            pilot.app.bind("it", item)
        await appliance.enforce(pilot)
        with suppress(Refused, ValueError):
            if writer == "knob":
                await send(pilot, PRESS)
            elif writer == "binding":
                await send(pilot, kind.bound, input="it")
            elif writer == "change":
                item.change(kind.new)
            elif kind.make is None:
                await remote.admitted(remote.run("it", Visitor(is_person=True), confirmed=True))
            else:
                await remote.admitted(remote.set("it", kind.typed, Visitor(is_person=True)))
        await pilot.wait(9)
        if not appliance.told:
            assert "it" not in pilot.app.settings
    return appliance.told

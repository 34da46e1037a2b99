from datetime import date, time
from enum import Enum
from functools import partial

import pytest

from lcdui.widgets import (
    Choice,
    DateEntry,
    IPEntry,
    Menu,
    MultiChoice,
    Number,
    PinEntry,
    Slider,
    TextEntry,
    TimeEntry,
    Toggle,
)
from tests.widgets.menu.helpers import pilot_for, store, stored

pytestmark = pytest.mark.asyncio
Mode = Enum("Mode", "ECO FAST")
MODES = {"Eco": Mode.ECO, "Fast": Mode.FAST}

# How to make it, a value, that value in the file, and values that do not fit.
KINDS = {
    "toggle": (partial(Toggle, "It"), True, True, ["on", 2]),
    "number": (partial(Number, "It", 0, 1, step=0.1), 0.3, 0.3, [2, "0.5", True]),
    "slider": (partial(Slider, "It", 0, 9), 7, 7, [-1, float("nan")]),
    "choice": (partial(Choice, "It", {"S": 1, "L": 2}), 2, 2, [3, "XL"]),
    "objects": (partial(Choice, "It", MODES), Mode.FAST, "Fast", ["Slow"]),
    "multi": (partial(MultiChoice, "It", MODES), [Mode.FAST], ["Fast"], ["Fast", ["Slow"], 3]),
    "text": (partial(TextEntry, "It", max_length=5), "Café", "Café", ["sixsix", 5]),
    "hex": (partial(TextEntry, "It", min_length=2, alphabet="AB"), "AB", "AB", ["A", "AC"]),
    "pin": (partial(PinEntry, "It"), "0042", "0042", [42, "123", "1a23", "١٢٣٤"]),
    "time": (partial(TimeEntry, "It"), time(7, 30), "07:30", ["24:61", 730]),
    "seconds": (partial(TimeEntry, "It", seconds=True), time(0, 0, 9), "00:00:09", ["noon"]),
    "date": (
        partial(DateEntry, "It", "2030-01-01", min="2030-01-01"),
        date(2031, 2, 3),
        "2031-02-03",
        ["2031-02-30", "2029-01-01", 7],
    ),
    "ip": (partial(IPEntry, "It"), "10.0.0.7", "10.0.0.7", ["10.0.0.256", 7, "::1"]),
}


@pytest.mark.parametrize("kind", KINDS)
async def test_a_value_survives_a_restart(kind, tmp_path):
    make, value, in_file, _ = KINDS[kind]
    path, told = tmp_path / "state.json", []
    first, second = make(key="it", on_change=told.append), make(key="it", on_change=told.append)
    async with pilot_for(Menu(first), state=path) as pilot:
        first.value = value
        await pilot.wait(1)
        assert stored(path) == {"it": in_file}
    async with pilot_for(Menu(Menu(second, title="Unopened")), state=path):
        assert second.value == value and type(second.value) is type(value)
    assert not told


@pytest.mark.parametrize("kind", KINDS)
async def test_a_value_that_does_not_fit_is_refused_or_reported(kind, tmp_path, caplog):
    make, _, _, misfits = KINDS[kind]
    for misfit in [*misfits, None, {"a": []}]:
        item = make(key="it")
        default = item.value
        with pytest.raises(ValueError, match="'It': "):
            item.value = misfit
        caplog.clear()
        path = store(tmp_path / "state.json", it=misfit)
        async with pilot_for(Menu(item), state=path) as pilot:
            pilot.expect_text("It was reset")
        assert item.value == default and "'it' no longer fits" in caplog.text


async def test_only_a_confirmed_value_is_written(tmp_path):
    path = tmp_path / "state.json"
    async with pilot_for(Menu(Slider("It", 0, 9, key="it", live=True)), state=path) as pilot:
        await pilot.press()
        await pilot.turn(3)
        await pilot.wait(2)
        assert not path.exists()
        await pilot.press()
        await pilot.wait(1)
        assert stored(path) == {"it": 3}


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Number("It", 5, 0), "swap them"),
        (lambda: Slider("It", 0, 5, step=0), "step must be above 0"),
        (lambda: Choice("It", ["Small"], "Smal"), "did you mean 'Small'"),
        (lambda: MultiChoice("It", []), "has no options"),
        (lambda: TextEntry("It", min_length=5, max_length=4), "max_length of 'It'"),
        (lambda: TextEntry("It", alphabet=""), "alphabet of 'It'"),
        (lambda: PinEntry("It", length=0), "length of 'It'"),
        (lambda: DateEntry("It", min="2031-01-01", max="2030-01-01"), "swap them"),
        (lambda: Menu(title="It", pin=1234), "digits in quotes"),
        (lambda: Menu(title="It", pin=""), "digits in quotes"),
    ],
)
async def test_impossible_options_are_named(make, words):
    with pytest.raises(ValueError, match=words):
        make()

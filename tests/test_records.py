"""A record cannot be told from the frozen dataclass that it stands for."""

import copy
import inspect
import pickle
from dataclasses import FrozenInstanceError, asdict, dataclass, field, fields, replace
from functools import partial
from typing import ClassVar

import pytest

from lcdui import Turn
from lcdui._records import record
from lcdui.hardware import ST7032

frozen = partial(dataclass, frozen=True)


def family(for_base, for_child):
    @for_base()
    class Base:
        kind: ClassVar[str] = "base"
        first: int
        second: str = "b"

        def __post_init__(self):
            object.__setattr__(self, "first", abs(self.first))

    @for_child(kw_only=True)
    class Child(Base):
        third: float
        second: str = "c"

    return Base, Child


def behaviour(base, child):
    one = child(-1, third=3.0)
    return [
        [(str(inspect.signature(cls)), cls.__match_args__) for cls in (base, child)],
        [(each.name, each.type, each.default, each.kw_only) for each in fields(child)],
        (repr(one), hash(one), asdict(one), repr(replace(one, first=-5)), repr(base(1, "x"))),
        [one == other for other in (copy.copy(one), child(2, third=3.0), base(1, "c"), None)],
    ]


@pytest.mark.parametrize("makers", [(record, record), (record, frozen), (frozen, record)])
def test_it_behaves_as_a_dataclass_and_mixes_with_them(makers):
    assert behaviour(*family(*makers)) == behaviour(*family(frozen, frozen))


@pytest.mark.parametrize(
    ("args", "kwargs"),
    [((), {}), ((1, 2, 3, 4, 5, 6), {}), ((1,), {"steps": 1}), ((1,), {"sped": 1})],
)
def test_wrong_arguments_are_refused(args, kwargs):
    with pytest.raises(TypeError, match="Turn"):
        Turn(*args, **kwargs)


def test_it_is_frozen_but_a_plain_subclass_may_add_attributes():
    mine = type("Mine", (Turn,), {})(1)
    mine.note = "kept"
    assert mine.note == "kept"
    for turn, name in ((Turn(1), "steps"), (Turn(1), "note"), (mine, "steps")):
        with pytest.raises(FrozenInstanceError):
            setattr(turn, name, 2)
        with pytest.raises(FrozenInstanceError):
            delattr(turn, name)


def test_it_survives_pickling():
    things = [Turn(2, vertical=True), ST7032(volts=5)]
    assert pickle.loads(pickle.dumps(things)) == things


def test_field_options_are_refused():
    with pytest.raises(TypeError, match="needs @dataclass"):

        @record()
        class Listed:
            items: list = field(default_factory=list)

"""What sort of sensor a reading is, from what it has given and what has been declared."""

import json
from datetime import UTC, date, datetime
from decimal import Decimal
from enum import IntEnum
from fractions import Fraction

import pytest

from lcdui._remote.model import Visitor
from lcdui._remote.mqtt import classes
from lcdui._remote.mqtt.entities import Entities
from lcdui._remote.mqtt.topics import Topics
from lcdui._remote.mqtt.units import Measure, spelt_for
from lcdui.apps.kiosk import check_menu, load_menu
from lcdui.widgets import Menu, Reading
from lcdui.widgets._menu import sensor
from tests.remote.rig import remote_for

TOPICS = Topics("shed", "ha/2")
SENSOR, BINARY = (TOPICS.config(each, "a-2eb") for each in ("sensor", "binary_sensor"))
NAMES = ("unit_of_measurement", "device_class", "state_class")
WATTS = {"unit_of_measurement": "W", "device_class": "power", "state_class": "measurement"}
Mode = IntEnum("Mode", ["ECO"])


class ArrayFlag:
    """As NumPy's bool is."""

    dtype, shape = "bool", ()

    def item(self):
        return True


def told(entities, value, text=None, **more):
    entry = {"id": "a.b", "type": "reading", "label": "A", "hidden": False, "disabled": False}
    entry |= {"value": value, "text": str(value) if text is None else text} | more
    (topic, config), (_, state), _ = entities.messages(entry, "T").items()
    kind = ["binary"] * (topic == BINARY)
    return " ".join([*kind, *filter(None, map(json.loads(config).get, NAMES)), state])


@pytest.mark.parametrize(
    ("shown", "unit"),
    [
        *(({f"3 {u}": 3}, u) for u in ("m3", "m3/h", "ug/m3", "CO2 ppm", "mmH2O", "l/100km")),
        *(({text: 3}, "") for text in ("3 of 5", "3:30", "3 h 5 min", "3h2", "3m2s", "3/5", "$3")),
        *(({text: 1234.5}, "W") for text in ("1,234.5 W", "1 234.5W", "1.234,5 W", "1_234 W")),
        ({"-21,5°C": -21.5}, "°C"),
        ({"1.500 kW": 1500}, ""),
        ({"2 days": 2, "1 day": 1}, "days"),
        ({"2 kW": 2, "1 kWh": 1}, "kWh"),
        ({"20°C": 20, "68°F": 68}, "°F"),
        ({"20°C": 20, "21": 21}, ""),
        ({"900 W": 900, "1.5 kW": 1500, "0 mW": 0, "Off": 0}, "W"),
        ({"0 W": 0, "1.5 kW": 1500}, "W"),
        ({"0%": 0, "50%": 0.5, "0% ": 0.001}, ""),
        ({"90%": 90, "100%": 103}, "%"),
    ],
)
def test_the_unit_that_texts_teach(shown, unit):
    measure = Measure()
    for text, number in shown.items():
        measure.learn(text, number)
    assert measure.unit == unit


def test_decimals_that_wobble_change_nothing():
    measure = Measure()
    for number in (20.5, 20, 20.25):
        measure.learn(f"{number} W", number)
        assert measure.places == 1


def test_spellings():
    units = {"m3/h": "m³/h", "ug/m3": "\u00b5g/m³", "\u03bcs": "\u00b5s", "l/min": "L/min"}
    units |= {"gal": "gal", "mmol/l": "mmol/L", "inH2O": "inH₂O", "m^2": "m²"}
    assert {unit: spelt_for("any", unit) for unit in units} == units
    assert [spelt_for("temperature", each) for each in ("C", "℉", "K")] == ["°C", "°F", "K"]


NOON = datetime(2030, 1, 2, 12, tzinfo=UTC)
CASES = [
    ({}, [(Fraction(1, 4), "measurement 0.25"), ("n/a", "measurement None")]),
    ({}, [(Decimal(1979), "measurement 1979"), (Decimal("nan"), "measurement None"), ("x", "x")]),
    ({}, [(Decimal("1e3"), "measurement 1000.0"), (Decimal("snan"), "measurement None")]),
    ({}, [("12", "12"), (Mode.ECO, "1"), (10**400, "None")]),
    ({}, [(ArrayFlag(), "binary ON"), (None, "binary None"), ("x", "binary None")]),
    ({"format": "{} %"}, [(Decimal(5), "% measurement 5"), ("x", "% measurement None")]),
    ({"state_class": ""}, [(5, "5"), ("x", "x")]),
    ({"state_class": "total"}, [(None, "total None"), ("12", "total 12"), (True, "total 1")]),
    ({"format": "{} W", "state_class": "total"}, [(5, "W total 5")]),
    ({"format": "{} kWh", "state_class": "total"}, [(5, "kWh energy total 5")]),
    ({"format": "{} kWh", "state_class": ""}, [(5, "kWh energy 5")]),
    ({"format": "{} kWh", "device_class": ""}, [(5, "kWh measurement 5")]),
    ({"format": "{} EUR", "device_class": "monetary"}, [(5, "EUR monetary total 5")]),
    ({"device_class": "temperature"}, [("21.5 C", "°C temperature measurement 21.5")]),
    (
        {"format": "{}°", "device_class": "wind_direction"},
        [(None, "wind_direction None"), (5, "° wind_direction measurement_angle 5")],
    ),
    (
        {"device_class": "door"},
        [(None, "binary door None"), ("Yes", "binary door ON"), (0, "binary door OFF")],
    ),
    ({"device_class": "door"}, [(7, "binary door None"), ("ajar", "binary door None")]),
    ({"device_class": "power"}, [("on", "binary power ON"), (False, "binary power OFF")]),
    ({"device_class": "power"}, [(1, "power measurement 1"), ("off", "power measurement None")]),
    ({"device_class": "enum", "format": "<{}>"}, [("eco", "enum eco"), (2, "enum 2")]),
    ({"device_class": "date", "format": "{:%d}"}, [(date(2030, 1, 2), "date 2030-01-02")]),
    (
        {"device_class": "timestamp"},
        [
            (NOON, "timestamp 2030-01-02T12:00:00+00:00"),
            (NOON.timestamp(), f"timestamp {NOON.astimezone().isoformat()}"),
            ("soon", "timestamp None"),
        ],
    ),
]


@pytest.mark.asyncio
async def test_the_sort_follows_the_values_and_the_declared_classes():
    readings = [Reading("A", None, key=str(n), **options) for n, (options, _) in enumerate(CASES)]
    async with remote_for(Menu(*readings)) as (_, remote):
        for reading, (options, steps) in zip(readings, CASES, strict=True):
            entities = Entities(TOPICS)
            for reading.value, expected in steps:
                entry = await remote.get(reading.key, Visitor())
                json.dumps(entry, allow_nan=False)
                assert told(entities, **entry | {"id": "a.b"}) == expected, options


@pytest.mark.asyncio
async def test_a_shell_still_gets_flags_and_decimals_as_text():
    menu = Menu(Reading("A", True, key="a"), Reading("B", Decimal("1.50"), key="b"))
    async with remote_for(menu) as (_, remote):
        entries = [await remote.get(key, Visitor()) for key in "ab"]
    assert [(each["value"], each["typed"]) for each in entries] == [("True", True), ("1.50", 1.5)]


def test_a_handle_needs_only_a_value_and_a_text():
    assert told(Entities(TOPICS), True, "open") == "binary ON"
    assert told(Entities(TOPICS), 5, "5 W") == "W power measurement 5"


@pytest.mark.parametrize(
    ("topic", "old", "declared", "recalled"),
    [
        (SENSOR, WATTS, {}, "W power measurement None"),
        (SENSOR, WATTS, {"device_class": "power"}, "W power measurement None"),
        (SENSOR, WATTS, {"device_class": "", "state_class": "total"}, "W total None"),
        (SENSOR, {"state_class": "total"}, {}, "total None"),
        (SENSOR, {}, {}, "None"),
        (SENSOR, dict(zip(NAMES, ("\ud800", ["x"], {}), strict=True)), {}, "None"),
        (BINARY, WATTS, {}, "binary power None"),
        (BINARY, {"device_class": "water"}, {}, "binary None"),
    ],
)
def test_a_reading_with_no_value_keeps_its_entity(topic, old, declared, recalled):
    told(entities := Entities(TOPICS), None, **declared)
    assert entities.recall(topic, json.dumps(old).encode()) == "a.b"
    assert told(entities, None, **declared) == recalled


@pytest.mark.parametrize(
    ("first", "then"),
    [
        ((1500, "1.5 kW"), "W power measurement 1500"),
        ((5, "5 V"), "V voltage measurement 5"),
        (("idle",), "idle"),
        ((True,), "binary ON"),
    ],
)
def test_the_first_value_ends_what_was_recalled(first, then):
    told(entities := Entities(TOPICS), None)
    entities.recall(SENSOR, json.dumps(WATTS).encode())
    assert told(entities, *first) == then
    assert entities.recall(SENSOR, json.dumps(WATTS).encode()) is None


def test_nothing_else_is_recalled():
    told(entities := Entities(TOPICS), None, device_class="water")
    for payload in (b"", b"\xff", b"[]", b"[" * 50_000, b"{}" + b" " * 70_000):
        assert entities.recall(SENSOR, payload) is None
    for topic in (BINARY, SENSOR.replace("shed", "hut"), TOPICS.config("sensor", "b"), "a-2eb"):
        assert entities.recall(topic, b"{}") is None
    entities.forget("a.b")
    assert entities.recall(SENSOR, b"{}") is None


def test_the_widgets_and_the_core_know_the_same_classes():
    assert set(classes.ONLY_BINARY) == set(sensor.BINARY) - set(sensor.NUMERIC)
    assert set(classes.BINARY_OR_NUMERIC) == set(sensor.BINARY) & set(sensor.NUMERIC)
    assert classes.NOT_NUMERIC == sensor.NOT_NUMERIC
    assert classes.STATE_CLASSES == sensor.STATE_CLASSES


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"device_class": "temprature"}, "did you mean 'temperature'"),
        ({"state_class": "sum"}, "choose from measurement"),
        ({"state_class": True}, "is text, not True"),
        ({"device_class": "door", "state_class": "total"}, "takes no state_class"),
    ],
)
def test_a_bad_class_is_refused_at_once(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Reading("A", 1, **options)


def test_check_tells_of_bad_and_idle_classes(tmp_path):
    def write(keys):
        path.write_text(f'[menu.a]\ntype = "reading"\nrun = ["true"]\n{keys}')
        return path

    path = tmp_path / "menu.toml"
    (mistake,), _ = check_menu(write('device_class = "watter"'))
    assert mistake.endswith('"watter" is not one of Home Assistant\'s; did you mean "water"?')
    _, (warning,) = check_menu(write('state_class = "total"\nremote = false'))
    assert "remotes cannot reach" in warning
    _, (warning,) = check_menu(write('device_class = "door"\nstate_class = "total"'))
    assert 'state_class: warning: does nothing, as "door" is not for numbers' in warning
    load_menu(path)

"""Home Assistant enforces a number's range but not its step."""

import json

import pytest

from lcdui import Feed
from lcdui._remote.model import Refused, Visitor
from lcdui._remote.mqtt.entities import Entities
from lcdui._remote.mqtt.topics import Topics
from lcdui._remote.mqtt.values import value_in
from lcdui.widgets import Choice, Menu, Number
from tests.remote.mqtt.rig import running, until
from tests.remote.rig import remote_for


def number(low, high, step, value=None):
    item = {"id": "k", "type": "number", "label": "N", "hidden": False, "disabled": False}
    return item | {"min": low, "max": high, "step": step, "value": value, "unit": ""}


def feed_of(value):
    (feed := Feed()).put(value)
    return feed


@pytest.mark.parametrize(
    ("entry", "sent", "taken"),
    [
        (number(0, 100, 5), "42", "40"),
        (number(0, 100, 5), "42.5", "45"),
        (number(0, 100, 5), "47,5", "50"),
        (number(0, 5000, 5), "1,001", "1,001"),
        (number(0, 100, 5), '" 43 "', "45"),
        (number(0, 100, 5), "4.2e1", "40"),
        (number(1, 100, 5), "42", "41"),
        (number(-10, 10, 5), "-7.5", "-5"),
        (number(0, 1, 0.1), "0.35", "0.4"),
        (number(0, 12, 5), "10.9", "10"),
        (number(0, 12, 5), "11", "12"),
        (number(0, 100, 5, value=42), "42.0", "42.0"),
        *((number(0, 100, 5), each, each) for each in ("101", "-1", "nan", "4_2", "1e999", "ON")),
    ],
)
def test_a_command_in_the_range_goes_to_the_nearest_step(entry, sent, taken):
    assert value_in(sent, entry) == taken


@pytest.mark.asyncio
async def test_only_mqtt_takes_the_nearest_step(broker):
    house, item = await broker.house(), Number("N", 0, 100, step=5, key="n")
    async with running(Menu(item), broker.url):
        await house.sees("online")
        house.set("n", "42")
        await until(lambda: house.state("n") == "40" or house.said("error"))
        assert (item.value, house.said("error")) == (40, [])
        house.set("n", "101")
        await until(lambda: "not from 0 to 100" in house.held.get("lcdui/shed/error", ""))
    async with remote_for(Menu(Number("N", 0, 100, step=5, key="n"))) as (_, remote):
        with pytest.raises(Refused, match="steps"):
            remote.set("n", "42", Visitor())


@pytest.mark.asyncio
async def test_what_moves_is_announced_again_before_its_state(broker):
    house, top, asked, machine = await broker.house(), feed_of(50), [50], feed_of(20)
    items = {
        "fed": Number("A", 0, top, 40, key="fed"),
        "asked": Number("A", 0, lambda: asked[0], 40, key="asked"),
        "given": Number("A", 0, 50, 40, unit=" °C", key="given"),
        "machine": Number("A", 5, 30, source=machine, key="machine"),
        "choice": Choice("A", ["a", "b"], key="choice"),
    }
    async with running(Menu(*items.values()), broker.url):
        await house.sees("online")
        top.put(30)
        asked[0] = 30
        items["given"].max, items["given"].value = 90, 80
        machine.put(35)
        items["choice"].options, items["choice"].value = ["b", "c"], "c"
        states = dict(zip(items, ["30", "30", "80", "35", "c"], strict=True))
        await until(lambda: {key: house.state(key) for key in items} == states)
        for key, state in states.items():
            before = house.heard[: house.heard.index((f"lcdui/shed/{key}/state", state))]
            config = json.loads([text for at, text in before if at.endswith(f"/{key}/config")][-1])
            if key == "choice":
                assert config["options"] == ["b", "c"]
            elif key == "machine":
                assert config["min"] == 5 and config["max"] >= 35
            else:
                assert config["max"] == (90 if key == "given" else 30)
        items["given"].unit = " °F"
        await until(lambda: house.configs["number/given"]["unit_of_measurement"] == "°F")


def test_a_range_widens_seldom_and_only_while_the_value_is_beyond_it():
    entities = Entities(Topics("shed", "homeassistant"))

    def announced(value, high=30):
        config, *_ = entities.messages(number(5, high, 0.5, value), "T").values()
        return json.loads(config)["min"], json.loads(config)["max"]

    noise = [30 + n / 100 for n in range(300)]
    ranges = list(map(announced, noise))
    assert all(low <= value <= high for value, (low, high) in zip(noise, ranges, strict=True))
    assert len(set(ranges)) <= 5
    low, _ = announced(-1.3)
    assert low <= -1.3 and low % 0.5 == 0  # The steps stay where they were.
    assert announced(None) == announced(20) == (5, 30)
    assert announced(20, high=25) == (5, 25)

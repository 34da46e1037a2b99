"""What goes wrong is told on the `error` topic or in the log, with a real broker."""

import json
from pathlib import Path

import anyio
import pytest

from lcdui import Feed
from lcdui.widgets import Action, Menu, Number, Reading, TextEntry, Toggle
from tests.remote.mqtt.rig import running, until

pytestmark = pytest.mark.asyncio


def dry(*_):
    raise OSError("No water")


async def test_each_failure_is_told_with_its_key_in_the_apps_language(broker):
    house, keys = await broker.house(), [f"fill{n}" for n in range(3)]
    pump = Toggle("Pump", key="pump", on_change=dry, tentative=True)
    menu = Menu(pump, Number("N", 0, 9, key="n"), *(Action(key, dry, key=key) for key in keys))
    async with running(menu, broker.url, language="de"):
        await house.sees("online")
        for key, payload in [("pump", "ON"), ("n", "10"), *((key, "PRESS") for key in keys)]:
            house.set(key, payload)
        await until(lambda: len(house.said("error")) == 5 and house.state("pump") == "OFF")
    told = dict(line.split(": ", 1) for line in house.said("error"))
    assert "is not" not in (refusal := told.pop("lcdui/shed/n/set")) and "10" in refusal
    assert told == {f"lcdui/shed/{key}/set": "Fehlgeschlagen: No water" for key in ("pump", *keys)}


async def test_values_that_a_slider_passes_through_are_no_failures(broker):
    async def slowly(value):
        await until(lambda: number.value == 5)
        taken.append(value)

    house, taken = await broker.house(), []
    async with running(Menu(number := Number("N", 0, 9, key="n", on_change=slowly)), broker.url):
        await house.sees("online")
        for value in range(1, 6):
            house.set("n", value)
        await until(lambda: 5 in taken)
        await house.is_answered()
    assert len(taken) < 5 and len(house.said("error")) == 1


async def test_a_step_that_changes_nothing_has_the_state_sent_again(broker):
    house = await broker.house()
    async with running(Menu(Number("N", 0, 50, 40, step=5, key="n")), broker.url):
        await house.sees("online")
        house.set("n", "42")
        await house.is_answered()
        assert house.said("n/state")[:2] == ["40", "40"]


async def test_a_limit_that_becomes_a_function_is_followed(broker):
    house, number, most = await broker.house(), Number("N", 0, 50, key="n"), [60]
    async with running(Menu(Toggle("Fan"), Menu(number, title="Unseen")), broker.url):
        await house.sees("online")
        number.max = lambda: most[0]
        for most[0] in (60, 70):
            await until(lambda: house.configs["number/n"]["max"] == most[0])


@pytest.mark.parametrize("topic", ["homeassistant/status", "ha/status"])
async def test_with_a_prefix_its_birth_is_heard_on_both_topics(broker, topic):
    house = await broker.house()
    async with running(Menu(TextEntry("Name", key="name")), broker.url + "&prefix=ha"):
        await house.sees("online")
        house.send(topic, "online")
        await until(lambda: house.said("availability") == ["online"] * 2)


async def test_a_reading_with_no_value_yet_keeps_the_entity_of_the_last_run(broker):
    house = await broker.house()
    for door in (True, Feed()):
        async with running(Menu(Reading("Door", door, key="door")), broker.url):
            await house.sees("online")
            await house.is_answered()
        await house.sees("offline")
    configs = [(topic, text) for topic, text in house.heard if topic.endswith("/door/config")]
    assert {topic.split("/")[1] for topic, text in configs if text} == {"binary_sensor"}
    assert "binary_sensor/door" in house.configs and house.state("door") == "None"


async def test_a_refused_subscription_is_logged_once(idle_broker, tmp_path, caplog):
    # Its `acl_file` would grant the subscription, and then deliver nothing.
    plugin = next(Path("/usr/lib").glob("**/mosquitto_dynamic_security.so"))
    kinds = ("publishClientSend", "publishClientReceive", "subscribe", "unsubscribe")
    refusal = {"acltype": "subscribeLiteral", "topic": "lcdui/shed/+/set", "allow": False}
    rules = {
        "defaultACLAccess": dict.fromkeys(kinds, True),
        "roles": [{"rolename": "unit", "acls": [refusal]}],
        "groups": [{"groupname": "all", "roles": [{"rolename": "unit"}]}],
        "anonymousGroup": "all",
    }
    (path := tmp_path / "rules.json").write_text(json.dumps(rules))
    guarded = ["allow_anonymous true", f"plugin {plugin}", f"plugin_opt_config_file {path}"]
    async with running(Menu(Toggle("Fan")), f"mqtt://127.0.0.1:{idle_broker.guarded_port}?id=shed"):
        for _ in range(2):
            house = await idle_broker.start(guarded).house()
            await house.sees("online")
            await anyio.sleep(0.05)
            idle_broker.stop()
    (line,) = (each for each in caplog.messages if "subscription" in each)
    assert "lcdui/shed/+/set" in line

"""An app and a house, with a real broker between them."""

import json

import pytest

from lcdui import Press, __version__
from lcdui.widgets import (
    Action,
    Choice,
    Heading,
    Menu,
    Number,
    PinEntry,
    Reading,
    TextEntry,
    Toggle,
)
from tests.remote.mqtt.rig import running, until
from tests.values.own_kind import lamp_and_cover

pytestmark = pytest.mark.asyncio


def fan():
    return Toggle("Fan", key="fan")


async def test_it_appears_as_one_device_and_comes_online_last(broker):
    house = await broker.house()
    menu = Menu(fan(), Heading("Air"), Reading("Heat", lambda: 21, key="a.b"), title="Shed")
    async with running(menu, broker.url + "&prefix=ha/2"):
        await house.sees("online")
        assert house.heard[-1] == ("lcdui/shed/availability", "online")
        assert house.said("a.b/state") == ["21"]
        late = await broker.house()
    assert list(house.configs) == ["switch/fan", "sensor/a-2eb", "light/-light", "notify/-message"]
    assert late.configs == house.configs
    assert (late.state("fan"), late.state("a.b")) == ("OFF", "21")
    assert "ha/2/switch/shed/fan/config" in late.held
    device = {"identifiers": ["lcdui.shed"], "name": "Shed", "model": "lcdui"}
    assert late.configs["switch/fan"] == {
        "name": "Fan",
        "unique_id": "lcdui.shed.fan",
        "command_topic": "lcdui/shed/fan/set",
        "state_topic": "lcdui/shed/fan/state",
        "availability": [
            {"topic": "lcdui/shed/availability"},
            {"topic": "lcdui/shed/fan/availability"},
        ],
        "availability_mode": "all",
        "device": device | {"sw_version": __version__},
        "origin": {"name": "lcdui", "sw_version": __version__},
    }
    await house.sees("offline")
    assert (await broker.house()).held["lcdui/shed/availability"] == "offline"


async def test_changes_go_both_ways(broker):
    told, house = [], await broker.house()
    item = Toggle("Fan", key="a/+ é#", on_change=told.append)
    async with running(Menu(item), broker.url) as (app, panel):
        await house.sees("online")
        config = house.configs["switch/a-2f-2b-20-c3-a9-23"]
        house.send(config["command_topic"], "ON")
        await until(lambda: house.held[config["state_topic"]] == "ON" and told == [True])
        await until(lambda: panel.rows[0].endswith(" on"))
        assert app.settings["a/+ é#"] is True
        app.post(Press())
        await until(lambda: house.held[config["state_topic"]] == "OFF")


async def test_messages_reach_the_glass(broker):
    house = await broker.house()
    async with running(Menu(fan()), broker.url) as (_, panel):
        await house.sees("online")
        house.send(house.configs["notify/-message"]["command_topic"], "Tea is up")
        await until(lambda: "Tea is up" in "".join(panel.rows))
        house.send("lcdui/shed/alert", "Door open")
        await until(lambda: "Door open" in panel.rows[0])


async def test_a_bad_command_gets_the_reason_and_the_value_that_is_held(broker, caplog):
    house, item, ran = await broker.house(), Number("N", 0, 9, 4, key="n"), []
    cases = [
        ("n", "10", "is not from 0 to 9"),
        ("n", "four", "not a number"),
        ("n", b"\xff", "UTF-8"),
        ("n", "5" + " " * 4096, "4096 bytes at most"),
        ("%ff", "5", "no item"),
        ("go", "OFF", "send PRESS"),
    ]
    async with running(Menu(item, Action("Go", lambda: ran.append(1), key="go")), broker.url):
        await house.sees("online")
        for key, payload, reason in cases:
            house.set(key, payload)
            await until(lambda reason=reason: reason in house.held.get("lcdui/shed/error", ""))
        assert house.said("n/state")[:5] == ["4"] * 5
        house.set("n", "5" + " " * 1_000_000)  # The broker has been told not to pass this on.
        await house.is_answered()
        assert len(house.said("error")) == len(cases) + 1
        assert (item.value, ran, house.said("availability")) == (4, [], ["online"])
    assert caplog.text.count("refused the MQTT command") == 1


async def test_what_is_guarded_is_neither_told_nor_obeyed(broker):
    ran, house = [], await broker.house()
    pin = PinEntry("PIN", "471147", length=6, key="pin")
    items = {
        "wifi": TextEntry("Wi-Fi", "hunter22", masked=True, key="wifi"),
        "own": TextEntry("Own", "private", remote=False, key="own"),
        "limit": TextEntry("Limit", "seventy", key="limit"),
    }
    menu = Menu(
        *(items["wifi"], items["own"], Menu(items["limit"], pin, title="Service", pin=pin)),
        Action("Wipe", lambda: ran.append("wipe"), confirm=True, key="wipe"),
        Action("Boil", lambda: ran.append("boil"), confirm=True, remote=True, key="boil"),
    )
    async with running(menu, broker.url):
        await house.sees("online")
        for key in (*items, "wipe", "boil"):
            house.set(key, "PRESS")
        await until(lambda: ran)
        await house.is_answered()
    assert list(house.configs) == ["button/boil", "light/-light", "notify/-message"]
    values = [item.value for item in items.values()]
    assert (ran, values) == (["boil"], ["hunter22", "private", "seventy"])
    assert not any(value in str(house.heard) for value in values)


@pytest.mark.parametrize("state", ["hidden", "disabled"])
async def test_a_hidden_or_disabled_item_is_unavailable(broker, state):
    house, item = await broker.house(), Toggle("A", key="a", **{state: True})
    async with running(Menu(fan(), item), broker.url):
        await house.sees("online")
        house.set("a", "ON")
        await house.is_answered()
        assert (house.said("a/availability"), item.value) == (["offline"], False)
        setattr(item, state, False)
        await until(lambda: house.said("a/availability") == ["offline", "online"])


async def test_a_retained_command_is_not_obeyed_nor_is_its_clearing(broker):
    ran, house = [], await broker.house()
    name = TextEntry("Name", "Shed", key="name")
    house.set("name", "Old", retain=True)
    house.set("go", "PRESS", retain=True)
    house.send("lcdui/shed/alert", "Stale", retain=True)
    await house.catch_up()
    menu = Menu(name, Action("Go", lambda: ran.append(1), key="go"))
    async with running(menu, broker.url) as (app, _):
        await until(lambda: "retained command" in house.held.get("lcdui/shed/error", ""))
        house.set("name", "", retain=True)
        await house.is_answered()
        assert (name.value, ran, app._runtime.remote.about()["alerts"]) == ("Shed", [], [])


async def test_a_command_sent_while_it_was_away_is_not_obeyed_later(broker):
    house, item = await broker.house(), fan()
    for _ in range(2):
        async with running(Menu(item), broker.url):
            await house.sees("online")
            await house.is_answered()
            assert item.value is False
        await house.sees("offline")
        house.set("fan", "ON")
        await house.catch_up()
    assert ", c0," not in broker.log.read_text()  # As Mosquitto marks a session that it keeps.


async def test_items_that_have_gone_are_removed_and_nobody_elses(broker):
    house = await broker.house()
    house.send(other := "homeassistant/switch/barn/old/config", "{}", retain=True)
    menu = Menu(fan(), Toggle("Old", key="old"), Toggle("Kind", key="kind"))
    async with running(menu, broker.url):
        await house.sees("online")
    menu = Menu(fan(), Number("Kind", 0, 9, key="kind"))
    async with running(menu, broker.url):
        await until(lambda: not any("shed/old" in topic for topic in house.held))
        await until(lambda: "switch/kind" not in house.configs and house.state("kind") == "0")
        menu.items = menu.items[1:]
        await until(lambda: not any("fan" in topic for topic in house.held))
        assert set((await broker.house()).held) - {"mark", other} == {
            *("homeassistant/number/shed/kind/config", "homeassistant/notify/shed/-message/config"),
            *("lcdui/shed/kind/state", "lcdui/shed/kind/availability", "lcdui/shed/availability"),
            *("homeassistant/light/shed/-light/config", "lcdui/shed/lit"),
        }
        assert other in house.held


async def test_a_config_follows_its_item_and_the_language(broker):
    house, options = await broker.house(), ["a"]
    menu = Menu(Choice("Mode", lambda: list(options), key="mode"), fan(), title="Shed")
    async with running(menu, broker.url, translations={"de": {"Shed": "Schuppen"}}) as (app, _):
        await house.sees("online")
        options.append("b")
        app.language = "de"
        await until(lambda: house.configs["select/mode"]["options"] == ["a", "b"])
        await until(lambda: {c["device"]["name"] for c in house.configs.values()} == {"Schuppen"})


async def test_all_is_sent_again_when_home_assistant_starts(broker, monkeypatch):
    monkeypatch.setattr("lcdui._remote.mqtt.session.TIME_TO_READ_A_CONFIG", 0.1)
    house = await broker.house()
    async with running(Menu(TextEntry("Name", key="name")), broker.url):
        await until(lambda: house.said("name/state") == ["", ""])  # A broker keeps no empty one.
        first = house.heard[1:]
        house.heard.clear()
        for status in ("offline", "online", "online"):
            house.send("homeassistant/status", status)
        await until(lambda: house.said("name/state") == ["", ""])
        assert house.heard[3:] == first


async def test_a_flood_ends_at_its_last_value_and_the_knob_works_meanwhile(broker):
    house, item, number = await broker.house(), fan(), Number("N", 0, 999, key="n")
    async with running(Menu(item, number), broker.url) as (app, _):
        await house.sees("online")
        seen = []
        item.on_change = lambda _: seen.append(number.value)
        number.on_change = lambda value: seen or item.value or app.post(Press())
        for value in range(1, 900):
            house.set("n", value)
        await until(lambda: house.state("n") == "899")
        assert seen[0] < 899


async def test_a_kind_of_ones_own_is_text_and_a_refusal_that_had_to_wait_is_told(broker):
    house, (lamp, cover) = await broker.house(), lamp_and_cover()
    async with running(Menu(lamp), broker.url):
        await house.sees("online")
        assert "text/lamp" in house.configs
        house.set("lamp", '"00ff00"')
        await until(lambda: house.state("lamp") == "00FF00")
        cover.append("on")
        house.set("lamp", "0000ff")
        await until(lambda: any("disabled now" in text for text in house.said("error")))
    assert lamp.value == (0, 255, 0)


async def test_the_light_is_an_entity_that_reports_what_the_panel_does(broker):
    house = await broker.house()
    async with running(Menu(Toggle("Light", key="light")), broker.url) as (app, panel):
        await house.sees("online")
        config = house.configs["light/-light"]
        assert "brightness_command_topic" not in config  # A PCF8574 cannot dim.

        async def reports(on, mode):
            wanted = {"on": on, "mode": mode, "percent": None}
            await until(lambda: json.loads(house.held[config["state_topic"]]) == wanted)
            await until(lambda: any(panel.glass.light) == on)

        house.send(config["command_topic"], "OFF")
        await reports(False, "off")
        house.send(config["command_topic"], "ON")
        house.send(config["effect_command_topic"], "auto")
        await reports(True, "auto")
        app.sleep()
        await reports(False, "auto")
        assert house.state("light") == "OFF"

"""What Home Assistant is told of each kind of item, and the names that it is told under."""

import json
import re

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from lcdui._remote.model import Visitor
from lcdui._remote.mqtt.entities import Entities
from lcdui._remote.mqtt.identity import unit_id
from lcdui._remote.mqtt.topics import Topics, object_id
from lcdui._remote.mqtt.values import value_in
from lcdui.widgets import (
    Choice,
    DateEntry,
    DurationEntry,
    IPEntry,
    ListEntry,
    Menu,
    MultiChoice,
    Number,
    Reading,
    Slider,
    TextEntry,
    TimeEntry,
    Toggle,
)
from tests.remote.rig import remote_for

TOPICS = Topics("shed", "homeassistant")
QUOTED = {"max": 255, "command_template": "{{ value | tojson }}"}
COMMON = {"name", "unique_id", "device", "origin", "availability", "availability_mode", "icon"}


async def announced(remote, entities=None):
    """The platform, what is special in the config, and the state, of the item with the key k."""
    entry = await remote.get("k", Visitor())
    (topic, config), (_, state), _ = (entities or Entities(TOPICS)).messages(entry, "T").items()
    special = json.loads(config).items()
    special = {name: each for name, each in special if name not in COMMON and "topic" not in name}
    return topic.split("/")[1], special, state


def limits(low, high, step, mode="box"):
    return {"min": low, "max": high, "step": step, "mode": mode}


COUNTED = {"state_class": "measurement"}


def measured(unit, places, device_class=None):
    config = COUNTED | {"unit_of_measurement": unit, "suggested_display_precision": places}
    return config | ({"device_class": device_class} if device_class else {})


@pytest.mark.asyncio
@pytest.mark.parametrize(
    ("item", "platform", "config", "state"),
    [
        (Toggle("A", on="yes", off="no", key="k"), "switch", {}, "OFF"),
        (
            Number("A", 5, 30, 7.25, step=0.25, unit=" °C", key="k"),
            *("number", limits(5, 30, 0.25) | {"unit_of_measurement": "°C"}, "7.25"),
        ),
        (Number("A", 3, 3, key="k"), "number", limits(3, 4, 1), "3"),
        (Slider("A", 0, 9, key="k"), "number", limits(0, 9, 1, "slider"), "0"),
        (Number("A", 0, 1, step=0.0004, key="k"), "number", limits(0, 1, 0.0012), "0.0"),
        (Choice("A", ["none", "Low"], key="k"), "select", {"options": ["(none)", "Low"]}, "(none)"),
        (Choice("A", [1, "1"], "1", key="k"), "select", {"options": ["1", "1 (2)"]}, "1 (2)"),
        (Choice("A", list, key="k"), "select", {"options": []}, "None"),
        (TextEntry("A", min_length=8, key="k"), "text", QUOTED | {"max": 32}, ""),
        (TextEntry("A", "x" * 300, max_length=300, key="k"), "text", QUOTED, "x" * 254 + "…"),
        (MultiChoice("A", ["a", "b", "c"], ["a", "c"], key="k"), "text", QUOTED, "a, c"),
        (MultiChoice("A", ["a,b", "c"], ["a,b"], key="k"), "text", QUOTED, '["a,b"]'),
        (ListEntry("A", lambda: Number("N", 0, 9), [1, 2], key="k"), "text", QUOTED, "[1, 2]"),
        (Reading("A", 21.46, format="{:.1f} K", key="k"), "sensor", measured("K", 1), "21.46"),
        (Reading("A", 0.5, format="{:.0%}", key="k"), "sensor", COUNTED, "0.5"),
        (Reading("A", 0, format="{:.0%}", key="k"), "sensor", COUNTED, "0"),
        (Reading("A", 1234, format="{:,} l", key="k"), "sensor", measured("l", 0), "1234"),
        (Reading("A", "idle", key="k"), "sensor", {}, "idle"),
        (Reading("A", lambda: 1 / 0, key="k"), "sensor", {}, "None"),
    ],
)
async def test_each_kind_of_item(item, platform, config, state):
    async with remote_for(Menu(Toggle("Top"), Menu(item, title="Unseen"))) as (_, remote):
        assert await announced(remote) == (platform, config, state)


@pytest.mark.asyncio
@pytest.mark.parametrize(
    ("kind", "sent"),
    [(TimeEntry, "07:30:00"), (DateEntry, "2026-12-31"), (IPEntry, "192.168.1.20")],
)
async def test_a_time_a_date_and_an_address_are_text_that_fits_its_pattern(kind, sent):
    async with remote_for(Menu(kind("A", key="k"))) as (_, remote):
        remote.set("k", sent, Visitor())
        platform, config, state = await announced(remote)
        assert platform == "text"
        assert len(state) >= 5 and sent.startswith(state)
        fits = [bool(re.match(config["pattern"], each)) for each in (sent, state, "", "soon")]
        assert fits == [True, True, True, False]


@pytest.mark.asyncio
async def test_a_duration_is_text_and_may_pass_a_day():
    async with remote_for(Menu(DurationEntry("A", key="k"))) as (_, remote):
        remote.set("k", value_in('"36:05"', await remote.get("k", Visitor())), Visitor())
        platform, _, state = await announced(remote)
        assert (platform, state) == ("text", "36:05")


@pytest.mark.asyncio
async def test_a_sensor_keeps_its_unit_and_is_then_never_a_word():
    reading, entities = Reading("A", 20, format="{} W", key="k"), Entities(TOPICS)
    async with remote_for(Menu(reading)) as (_, remote):
        assert await announced(remote, entities) == ("sensor", measured("W", 0, "power"), "20")
        for content in ("n/a", float("nan"), None):
            reading.text = content
            assert await announced(remote, entities) == (
                "sensor",
                measured("W", 0, "power"),
                "None",
            )


@pytest.mark.asyncio
@pytest.mark.parametrize(
    ("item", "payload", "value"),
    [
        (Choice("A", {"1": 0, "2": 1, "3": 2}, key="k"), "2", 1),  # By its label, first.
        (Choice("A", {"Low": "lo", "High": "hi"}, key="k"), "hi", "hi"),
        (Choice("A", ["Low", "None"], key="k"), "(None)", "None"),
        (MultiChoice("A", {"1": 0, "2": 1, "3": 2}, key="k"), '"1, 2"', [0, 1]),
        (MultiChoice("A", ["a,b", "c"], key="k"), json.dumps('["a,b"]'), ["a,b"]),
        (MultiChoice("A", ["a"], ["a"], key="k"), '""', []),
        (TextEntry("A", "old", key="k"), '""', ""),
        (TextEntry("A", key="k"), '"caf\\u00e9 "', "café "),
        (TextEntry("A", key="k"), '"so" it is', '"so" it is'),
        (ListEntry("A", lambda: Number("N", 0, 9), key="k"), '"[3]"', [3]),
    ],
)
async def test_what_a_command_means(item, payload, value):
    async with remote_for(Menu(item)) as (_, remote):
        remote.set("k", value_in(payload, await remote.get("k", Visitor())), Visitor())
        assert item.value == value


@given(st.text(min_size=1))
@example("a/+/#%2F-2e\0\udc80é")
def test_any_key_has_a_legal_spelling_that_is_its_own(key):
    topic, id = TOPICS.item(key, "set"), object_id(key)
    assert re.fullmatch(r"lcdui/shed/[\w.~%-]+/set", topic, re.ASCII)
    assert TOPICS.key_in(topic) == key
    assert re.fullmatch(r"[\w-]+", id, re.ASCII)
    read = re.sub(rb"-(..)", lambda match: bytes([int(match[1], 16)]), id.encode())
    assert read.decode(errors="surrogatepass") == key


def test_spellings_never_change():
    assert TOPICS.item("heat.day max", "set") == "lcdui/shed/heat.day%20max/set"
    assert object_id("heat.day_max") == "heat-2eday_max"


def board(root, files):
    for name, text in ({"etc/machine-id": "cloned"} | files).items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return root


def port(name, address, kind="0", device="device/uevent"):
    files = {"address": address, "addr_assign_type": kind, device: ""}
    return {f"sys/class/net/{name}/{file}": text for file, text in files.items()}


@pytest.mark.parametrize(
    "files",
    [
        lambda n: {"sys/firmware/devicetree/base/serial-number": f"1000{n}\0"},
        lambda n: {"proc/cpuinfo": f"Model\t: Pi\nSerial\t\t: 1000{n}\n"},
        lambda n: {"proc/cpuinfo": "Serial\t\t: 0000\n"} | port("eth0", f"b8:27:eb:00:00:0{n}"),
        lambda n: {
            "sys/class/ieee80211/phy0/macaddress": f"b8:27:eb:00:00:0{n}",
            "sys/class/ieee80211/phy0/device/uevent": "",
        },
    ],
)
def test_an_id_follows_the_board_and_not_the_card(files, tmp_path, caplog):
    passing = port("docker0", "02:01", device="uevent") | port("wlan0", "02:02", kind="3")
    first = unit_id("Kettle 2", board(tmp_path / "first", files(1)))
    assert re.fullmatch(r"kettle-2-[0-9a-f]{8}", first)
    assert unit_id("Kettle 2", board(tmp_path / "rebooted", files(1) | passing)) == first
    assert unit_id("Kettle 2", board(tmp_path / "clone", files(2))) != first
    assert unit_id("Kettle.2", tmp_path / "first") != first
    assert not caplog.text


def test_ids_never_change(tmp_path):
    assert (
        unit_id("kettle", board(tmp_path, {"proc/cpuinfo": "Serial\t: 1\n"})) == "kettle-72e16a6f"
    )


def test_a_board_with_no_mark_says_what_to_do(tmp_path, caplog):
    assert unit_id("чайник", tmp_path) == unit_id("чайник", tmp_path) != unit_id("печь", tmp_path)
    assert "?id=NAME" in caplog.text

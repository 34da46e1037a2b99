"""Readings in Python and in a menu file, as a house on a real broker has them."""

from decimal import Decimal

import pytest

from lcdui import Feed, launch_options
from lcdui._concurrency import background_tasks
from lcdui.apps.kiosk import load_menu
from lcdui.testing import Emulator
from lcdui.widgets import Menu, Reading
from tests.remote.mqtt.rig import running, until

pytestmark = pytest.mark.asyncio

NAMES = ("unit_of_measurement", "device_class", "state_class")


def sensors(house):
    """Each one's platform, unit, classes and state, by its key."""
    found = {}
    for name, config in house.configs.items():
        if "sensor" in (platform := name.partition("/")[0]):
            key = config["state_topic"].split("/")[2]
            told = [platform, *filter(None, map(config.get, NAMES)), house.state(key) or ""]
            found[key] = " ".join([found.get(key, ""), *told]).strip()
    return found


async def test_numbers_get_statistics_and_units_give_classes(broker):
    house = await broker.house()
    menu = Menu(
        Reading("A", 7, key="bare"),
        Reading("A", 1.25, format="{} m3", key="digit"),
        Reading("A", Decimal("1.50"), key="decimal"),
        Reading("A", True, key="flag"),
        Reading("A", 21.5, format="{}°C", key="heat"),
        Reading("A", 900, format="{} W", key="power"),
        Reading("A", 1234, format="{:,} kWh", key="meter"),
        Reading("A", "1979", key="song"),
    )
    async with running(menu, broker.url):
        await house.sees("online")
    assert sensors(house) == {
        "bare": "sensor measurement 7",
        "digit": "sensor m3 measurement 1.25",
        "decimal": "sensor measurement 1.50",
        "flag": "binary_sensor ON",
        "heat": "sensor °C temperature measurement 21.5",
        "power": "sensor W power measurement 900",
        "meter": "sensor kWh energy total_increasing 1234",
        "song": "sensor 1979",
    }


async def test_classes_can_be_declared_and_an_entity_follows_its_reading(broker):
    house, late, scale = await broker.house(), Feed(), ["°C"]
    heat = Reading("A", 20, format=lambda value: f"{value}{scale[0]}", key="heat")
    menu = Menu(
        heat,
        Reading("A", late, key="late"),
        Reading("A", 3, format="{} m3", device_class="water", key="water"),
        Reading("A", 3, format="{} kWh", state_class="measurement", key="stored"),
        Reading("A", "no", device_class="door", key="door"),
    )
    late.put(None)
    async with running(menu, broker.url):
        await house.sees("online")
        assert sensors(house)["late"] == "sensor None"
        scale[0], heat.value = "°F", 68
        late.put(False)
        await until(lambda: (house.state("late"), house.state("heat")) == ("OFF", "68"))
    assert sensors(await broker.house()) == {
        "heat": "sensor °F temperature measurement 68",
        "late": "binary_sensor OFF",
        "water": "sensor m³ water total_increasing 3",
        "stored": "sensor kWh measurement 3",
        "door": "binary_sensor door OFF",
    }


FILE = """
feed.m = { file = "answer", every = 0.1 }
[home]
tank = { type = "bar", value = "{m.level}", state_class = "total" }
[menu]
count = { type = "reading", run = ["echo", "0.00000010"] }
code = { type = "reading", run = ["echo", "007"] }
word = { type = "reading", run = ["echo", "true"] }
door = { type = "reading", run = ["echo", "1"], device_class = "door" }
gas = { type = "reading", run = ["echo", "12.5"], unit = " m3", device_class = "gas" }
share = { type = "reading", run = ["echo", "0"], format = "{:.0%}" }
pump = { type = "reading", value = "{m.pump}" }
level = { type = "reading", value = "{m.level}" }
song = { type = "reading", value = "{m.song}" }
shown = { type = "reading", show = "{m.song}" }
"""


async def test_a_menu_files_readings(broker, tmp_path):
    (tmp_path / "menu.toml").write_text(FILE)
    (tmp_path / "answer").write_text('{"pump": true, "level": 40, "song": "1979"}')
    house, app = await broker.house(), load_menu(tmp_path / "menu.toml")
    with launch_options(display=Emulator("pcf8574,size=16x2"), inputs=[], mqtt=broker.url):
        async with background_tasks() as tasks:
            tasks.start_soon(app.serve)
            await house.sees("online")
            await until(lambda: "None" not in str(sensors(house)))
            first = sensors(house)
            (tmp_path / "answer").write_text('{"level": "n/a", "song": "Today"}')
            later = {
                "home.tank": "sensor total None",
                "pump": "binary_sensor None",
                "level": "sensor measurement None",
                "song": "sensor Today",
                "shown": "sensor Today",
            }
            await until(lambda: sensors(house) == first | later)
            app.exit()
            await until(lambda: app._runtime is None)
    assert first == {
        "home.tank": "sensor total 40",
        "count": "sensor measurement 0.00000010",
        "code": "sensor 007",
        "word": "sensor true",
        "door": "binary_sensor door ON",
        "gas": "sensor m³ gas total_increasing 12.5",
        "share": "sensor measurement 0",
        "pump": "binary_sensor ON",
        "level": "sensor measurement 40",
        "song": "sensor measurement 1979",
        "shown": "sensor measurement 1979",
    }

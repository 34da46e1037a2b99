"""What the broker should hold for an item: Home Assistant's config, a state and availability.

Each entity has a config of its own, since a platform that an older Home Assistant lacks would void
a whole device's. For the same reason times and dates are text.
"""

import json
import math
from decimal import Decimal

from lcdui import __version__
from lcdui._remote.model import Entry
from lcdui._remote.mqtt.sensors import PLATFORMS, Config, Sensor
from lcdui._remote.mqtt.topics import OFFLINE, ONLINE, Topics, object_id
from lcdui._remote.mqtt.values import LONGEST_STATE, options_of, range_of, state_of

_LONGEST_KEY = 1000  # Its spelling must fit in a topic.
_LEAST_STEP = Decimal("0.001")
_PATTERNS = {  # Each lets an unknown value, which is empty, pass.
    "time": r"^(\d\d?:\d\d(:\d\d)?)?$",
    "date": r"^(\d{4}-\d\d-\d\d)?$",
    "ip": r"^(\d{1,3}(\.\d{1,3}){3})?$",
}
_ICONS = {"time": "mdi:clock-outline", "date": "mdi:calendar", "ip": "mdi:ip-network"}


class Entities:
    def __init__(self, topics: Topics) -> None:
        self.topics = topics
        self._sensors: dict[str, tuple[str, Sensor]] = {}  # With their keys, by object id.

    def messages(self, entry: Entry, title: str) -> dict[str, str]:
        """Payloads by topic, the config first."""
        key, kind, topics = entry["id"], entry["type"], self.topics
        if kind in ("menu", "heading") or entry.get("needs_yes") or len(key) > _LONGEST_KEY:
            return {}
        id, messages = object_id(key), {}
        if kind == "reading":
            _, sensor = self._sensors[id] = self._sensors.get(id) or (key, Sensor())
            platform, config, state = sensor.take(entry)
        else:
            self._sensors.pop(id, None)
            platform, config = _control(entry)
            config["command_topic"] = topics.item(key, "set")
            state = "" if kind == "action" else state_of(entry)
        if kind != "action":
            config["state_topic"] = topics.item(key, "state")
            messages[config["state_topic"]] = state
        available = topics.item(key, "availability")
        messages[available] = OFFLINE if entry["hidden"] or entry["disabled"] else ONLINE
        config |= {
            "name": entry["label"].strip() or key,
            "availability": [{"topic": topics.own("availability")}, {"topic": available}],
            "availability_mode": "all",
        }
        return self._announced(platform, id, title, config) | messages

    def notifier(self, title: str) -> dict[str, str]:
        config = {
            "name": "Message",
            "command_topic": self.topics.own("toast"),
            "availability_topic": self.topics.own("availability"),
        }
        return self._announced("notify", "-message", title, config)  # No key is spelt so.

    def light(self, light: Entry, title: str) -> dict[str, str]:
        """Home Assistant sends ON before a brightness or an effect, so ON cannot undo those."""
        order, lit = self.topics.own("light"), self.topics.own("lit")
        config: Config = {
            "name": "Light",
            "availability_topic": self.topics.own("availability"),
            "command_topic": order,
            "on_command_type": "first",
            "state_topic": lit,
            "state_value_template": "{{ 'ON' if value_json.on else 'OFF' }}",
            "effect_command_topic": order,
            "effect_list": ["auto"],
            "effect_state_topic": lit,
            "effect_value_template": "{{ 'auto' if value_json.mode == 'auto' else 'off' }}",
        }
        if light["percent"] is not None:
            config |= {
                "brightness_command_topic": order,
                "brightness_scale": 100,
                "brightness_state_topic": lit,
                "brightness_value_template": "{{ value_json.percent }}",
            }
        return self._announced("light", "-light", title, config) | {lit: json.dumps(light)}

    def recall(self, topic: str, payload: bytes) -> str | None:
        """Keep the entity of a reading that has had no value yet as a retained config has it.

        Returns the key to announce again, or None if the message is not such a config.
        """
        id = topic.removesuffix("/config").rpartition("/")[2]
        for platform in PLATFORMS:
            if id in self._sensors and topic == self.topics.config(platform, id):
                key, sensor = self._sensors[id]
                return key if sensor.recall(platform, payload) else None
        return None

    def forget(self, key: str) -> None:
        self._sensors.pop(object_id(key), None)

    def _announced(self, platform: str, id: str, title: str, config: Config) -> dict[str, str]:
        unit, version = self.topics.unit, {"sw_version": __version__}
        config |= {
            "unique_id": f"lcdui.{unit}.{id}",  # Neither has a dot.
            "device": {"identifiers": [f"lcdui.{unit}"], "name": title, "model": "lcdui"} | version,
            "origin": {"name": "lcdui"} | version,
        }
        return {self.topics.config(platform, id): json.dumps(config, ensure_ascii=False)}


def _control(entry: Entry) -> tuple[str, Config]:
    match kind := entry["type"]:
        case "action":
            return "button", {}
        case "toggle":
            return "switch", {}
        case "choice":
            return "select", {"options": list(options_of(entry))}
        case "number":
            step, (low, high) = Decimal(str(entry["step"])), range_of(entry)
            config = {
                "min": low,
                "max": high if high > low else low + entry["step"],  # 2025.1 refuses equal ones.
                "step": float(step * math.ceil(_LEAST_STEP / step)),
                "mode": "slider" if entry.get("slider") else "box",
            }
            unit = {"unit_of_measurement": entry["unit"]} if entry["unit"] else {}
            return "number", config | unit
        case "time" | "date" | "ip":
            return "text", {"pattern": _PATTERNS[kind], "icon": _ICONS[kind]}
    # No `min`, which would refuse a state that is still empty. Commands come in quotes, because
    # an empty payload is what clearing a retained one looks like.
    longest = max(entry["max_length"], len(state_of(entry))) if kind == "text" else LONGEST_STATE
    return "text", {"max": min(longest, LONGEST_STATE), "command_template": "{{ value | tojson }}"}

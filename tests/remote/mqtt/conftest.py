import pytest

from tests.remote.mqtt.rig import Mosquitto


@pytest.fixture
def idle_broker(require_tool, tmp_path, monkeypatch):
    for name in ("LCDUI_MQTT_PASSWORD", "LCDUI_MQTT_PASSWORD_FILE"):
        monkeypatch.delenv(name, raising=False)
    for name, seconds in {"FIRST_PAUSE": 0.02, "LONGEST_PAUSE": 0.04, "STEADY_TIME": 0.1}.items():
        monkeypatch.setattr(f"lcdui._remote.mqtt.link.{name}", seconds)
    broker = Mosquitto(require_tool("mosquitto", "/usr/sbin/mosquitto"), tmp_path)
    yield broker
    broker.stop()


@pytest.fixture
def broker(idle_broker):
    return idle_broker.start()

"""Other devices' topics. Each call has a connection of its own, so none can queue in an outage."""

from collections.abc import AsyncGenerator
from contextlib import closing
from importlib import import_module
from typing import TYPE_CHECKING

import anyio

from lcdui._concurrency import run_in_daemon
from lcdui._libraries import require_library
from lcdui._remote.mqtt.url import parse_broker

if TYPE_CHECKING:
    from lcdui._remote.mqtt.connection import Connection

_LARGEST_PACKET = 4 << 20  # An MQTT 5 broker drops more, and does not say so.


async def mqtt_messages(
    broker: str, topic: str, *, timeout: float = 10.0
) -> AsyncGenerator[bytes, None]:
    """The payloads on a topic, starting with a retained one. `broker` is a URL as for `--mqtt`.

    It raises OSError or LcduiError once the broker is lost, or has not agreed within `timeout`.
    """
    deadline = anyio.current_time() + timeout
    with anyio.fail_after(timeout):
        connection = await _connect(broker)
    with closing(connection):
        with anyio.fail_after(deadline - anyio.current_time()):
            await connection.subscribe_surely(topic)
        async for message in connection.messages():
            yield bytes(message.payload)


async def mqtt_publish(broker: str, topic: str, payload: bytes, *, retain: bool = False) -> None:
    """Return once the broker has taken the message. Otherwise it raises OSError or LcduiError."""
    with closing(await _connect(broker)) as connection:
        await connection.send_surely(topic, payload, retain=retain)


async def _connect(url: str) -> "Connection":
    def prepare() -> None:
        require_library("paho-mqtt", "MQTT")
        import_module("lcdui._remote.mqtt.connection")  # Paho is slow to import.

    broker = parse_broker(url)
    await run_in_daemon(prepare)
    from lcdui._remote.mqtt.connection import connect, new_client_id

    return await connect(broker, new_client_id(), None, _LARGEST_PACKET)

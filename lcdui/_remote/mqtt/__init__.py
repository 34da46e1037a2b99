"""An app on an MQTT broker: plain topics, and the configs by which Home Assistant finds them.

`entities` says what the broker should hold for an item, `session` keeps it so and takes commands,
and `link` starts a session over each new `connection`. Only the last two need paho.
`client` is apart from all that: it reads and writes other devices' topics.
"""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from lcdui._concurrency import background_tasks, run_in_daemon
from lcdui._errors import Brief, LcduiError, with_brief
from lcdui._libraries import require_library
from lcdui._remote.mqtt.login import check_login
from lcdui._remote.mqtt.url import parse_broker

if TYPE_CHECKING:
    from lcdui._remote.model import Remote


@asynccontextmanager
async def serve_mqtt(remote: "Remote", url: str) -> AsyncIterator[None]:
    """A mistake in what was asked for raises at once. Nothing waits for the broker."""
    try:
        broker = parse_broker(url)
        check_login(broker)
    except LcduiError as error:
        with_brief(error, Brief.FAILED, "MQTT")
        raise
    require_library("paho-mqtt", "MQTT")

    async def serve() -> None:
        link = await run_in_daemon(partial(import_module, f"{__name__}.link"))  # Paho is slow.
        await link.Link(remote, broker).keep_up()

    async with background_tasks() as tasks:
        tasks.start_soon(serve)
        yield

"""Stay connected to a broker for ever, and say once what is wrong."""

import logging
import random
from functools import partial

import anyio

from lcdui._concurrency import background_tasks, run_in_daemon
from lcdui._errors import LcduiError, describe
from lcdui._remote.model import Remote
from lcdui._remote.mqtt.complaints import Complaints
from lcdui._remote.mqtt.connection import connect, new_client_id
from lcdui._remote.mqtt.entities import Entities
from lcdui._remote.mqtt.identity import unit_id
from lcdui._remote.mqtt.session import Session
from lcdui._remote.mqtt.topics import Topics
from lcdui._remote.mqtt.url import Broker

log = logging.getLogger("lcdui")

FIRST_PAUSE, LONGEST_PAUSE = 0.25, 10.0
STEADY_TIME = 5.0  # A connection that ends sooner has not ended the outage.


class Link:
    def __init__(self, remote: Remote, broker: Broker) -> None:
        self._remote, self._broker = remote, broker
        self._client_id = new_client_id()
        self._pause = FIRST_PAUSE
        self._told: set[str] = set()  # What the log has had of this outage.
        self._complaints = Complaints(remote)

    async def keep_up(self) -> None:
        unit = self._broker.id or await run_in_daemon(partial(unit_id, self._remote.name))
        entities = Entities(Topics(unit, self._broker.prefix))
        while True:
            try:
                await self._serve(entities)
            except Exception as error:  # Whatever a broker sends, the panel carries on.
                self._tell(error)
            await anyio.sleep(self._pause * random.uniform(0.5, 1))
            self._pause = min(self._pause * 2, LONGEST_PAUSE)

    async def _serve(self, entities: Entities) -> None:
        availability = entities.topics.own("availability")
        connection = await connect(self._broker, self._client_id, availability)
        try:
            async with background_tasks() as tasks:
                tasks.start_soon(self._end_outage, entities.topics)
                await Session(self._remote, connection, entities, self._complaints).run()
        finally:
            connection.close()

    async def _end_outage(self, topics: Topics) -> None:
        await anyio.sleep(STEADY_TIME)
        level = logging.WARNING if self._told else logging.INFO
        log.log(level, "connected to the MQTT broker %s as %s", self._broker, topics.unit)
        self._told.clear()
        self._pause = FIRST_PAUSE

    def _tell(self, error: Exception) -> None:
        """The network's faults are one piece of news. Each that needs a person is another."""
        news = "" if isinstance(error, OSError) else type(error).__name__
        news = describe(error) if isinstance(error, LcduiError) else news
        if news not in self._told:
            self._told |= {news, ""}
            log.warning(
                "cannot use the MQTT broker %s, and will keep trying: %s",
                self._broker,
                describe(error),
                exc_info=None if isinstance(error, OSError | LcduiError) else error,
            )

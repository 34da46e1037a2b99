"""One connection to a broker: paho, driven from the event loop.

A packet is read only when the last has been dealt with, so a flood waits at the broker and not
here. Only connecting can block, and it has a thread that nothing waits for.
"""

import asyncio
import secrets
import socket
import ssl
import time
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from typing import Any

import anyio
from paho.mqtt.client import Client, MQTTMessage, MQTTv5, MQTTv311
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode
from paho.mqtt.subscribeoptions import SubscribeOptions

from lcdui._concurrency import Wakeup, run_in_daemon
from lcdui._errors import LcduiError
from lcdui._remote.mqtt import login
from lcdui._remote.mqtt.topics import OFFLINE
from lcdui._remote.mqtt.url import Broker

KEEPALIVE = 30  # Seconds. A broker gives up on a silent unit after one and a half of them.
_LARGEST_PACKET = 256 * 1024  # Room for a long select's config. An MQTT 5 broker drops more.
# Seconds. A loop that never rests keeps the GIL from the threads of the knob and the bus.
_BURST, _REST = 0.001, 0.002
_SHELF_LIFE = 10  # Seconds for which a broker may keep a command for a device that is away.
_LOST = "the connection was lost"
_BAD_VERSION, _BAD_LOGIN = 132, (134, 135)


class NotUnderstood(ConnectionError):
    """The broker may speak only the other version of the protocol."""


def new_client_id() -> str:
    """A broker drops a client when another comes with its id. Every broker takes 23 letters."""
    return f"lcdui{secrets.token_hex(9)}"


async def connect(
    broker: Broker, client_id: str, availability: str | None, largest: int = _LARGEST_PACKET
) -> "Connection":
    """In MQTT 5 if the broker speaks it. `availability` is the topic that says when it is gone."""
    terms = broker, client_id, availability, largest
    try:
        await (connection := Connection(*terms, is_v5=True)).open()
    except NotUnderstood:
        await (connection := Connection(*terms, is_v5=False)).open()
    return connection


class Connection:
    def __init__(
        self, broker: Broker, client_id: str, availability: str | None, largest: int, *, is_v5: bool
    ) -> None:
        self._broker, self._availability, self._is_v5 = broker, availability, is_v5
        self._largest = largest
        self._client = Client(
            CallbackAPIVersion.VERSION2,
            client_id,
            protocol=MQTTv5 if is_v5 else MQTTv311,
            reconnect_on_failure=False,
        )
        self._loop = asyncio.get_running_loop()
        self._readable, self._writable = Wakeup(), Wakeup()
        self._flushing = asyncio.Lock()  # `_writable` can wake only one task.
        self._arrived: list[MQTTMessage] = []
        self._answer: ReasonCode | None = None

    async def open(self) -> None:
        """Raises OSError, or LcduiError for what a person must put right."""
        try:
            await run_in_daemon(self._connect)
        except ssl.SSLCertVerificationError as error:
            raise LcduiError(
                f"its certificate is not trusted ({error.verify_message.rstrip('.')}); check the "
                "host's name and this machine's clock, and name a private CA with ?ca=FILE"
            ) from None
        try:
            await self._await_welcome()
        except BaseException:
            self.close()
            raise

    async def messages(self) -> AsyncIterator[MQTTMessage]:
        """Also keeps the connection alive. Raises ConnectionError when it is lost."""
        while self._arrived or await self._read():
            started = time.perf_counter()
            while self._arrived:
                yield self._arrived.pop(0)
                if time.perf_counter() - started < _BURST:
                    self._client.loop_read()
            await anyio.sleep(_REST)
        raise ConnectionError(_LOST)

    async def subscribe_surely(self, topic: str) -> None:
        """Return once the broker has agreed."""
        self.subscribe([topic], lambda _, answer: self._hear(answer))
        await self._await_consent()

    async def send_surely(self, topic: str, payload: bytes, *, retain: bool) -> None:
        """Return once the broker has taken it. It is never sent again."""
        terms = None
        if self._is_v5 and not retain:
            terms = Properties(PacketTypes.PUBLISH)  # type: ignore[no-untyped-call]
            terms.MessageExpiryInterval = _SHELF_LIFE
        self._client.on_publish = lambda _, __, ___, answer, ____: self._hear(answer)
        self._client.publish(topic, payload, qos=1, retain=retain, properties=terms)
        await self._await_consent()

    def subscribe(self, filters: list[str], answered: Callable[[str, ReasonCode], None]) -> None:
        """At most once, so that no button is pressed twice. A broker answers for each filter."""

        def hear(answers: list[ReasonCode]) -> None:
            for each, answer in zip(filters, answers, strict=False):
                answered(each, answer)

        self._client.on_subscribe = lambda _, __, ___, answers, ____: hear(answers)
        if self._is_v5:
            self._client.subscribe([(each, SubscribeOptions(noLocal=True)) for each in filters])
        else:
            self._client.subscribe([(each, 0) for each in filters])

    async def send(self, topic: str, payload: str, *, retain: bool) -> None:
        """Waits until the socket has taken it, so that nothing piles up before a slow broker."""
        self._client.publish(topic, payload.encode("utf-8", "replace"), retain=retain)
        await self._flush()

    async def _flush(self) -> None:
        async with self._flushing:
            while self._client.want_write() and (sock := self._client.socket()):
                self._loop.add_writer(sock, self._writable.set)
                await self._writable.wait()
                if self._client.socket():
                    self._loop.remove_writer(sock)
                    self._client.loop_write()
        await anyio.lowlevel.checkpoint()

    def close(self) -> None:
        """It never waits. If the goodbye does not get through, the last will says the same."""
        if self._client.is_connected():
            if self._availability:
                self._client.publish(self._availability, OFFLINE, retain=True)
            self._client.disconnect()
        if sock := self._client.socket():
            self._unwatch(sock)
            sock.close()
        self._client.on_connect = self._client.on_message = self._client.on_socket_close = None
        self._client.on_subscribe = None

    def _connect(self) -> None:
        client, broker = self._client, self._broker
        if broker.user:
            client.username_pw_set(broker.user, login.password(broker))  # type: ignore[arg-type]
        if broker.is_secure:
            client.tls_set_context(login.tls_context(broker))
        if self._availability:
            client.will_set(self._availability, OFFLINE, retain=True)
        limits = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
        limits.MaximumPacketSize = self._largest
        # The session is a clean one, or commands sent in an outage would be obeyed late.
        client.connect(
            broker.host, broker.port, KEEPALIVE, properties=limits if self._is_v5 else None
        )

    async def _await_welcome(self) -> None:
        client = self._client
        client.on_connect = lambda _, __, ___, answer, ____: self._hear(answer)
        client.on_message = lambda _, __, message: self._arrived.append(message)
        client.on_socket_close = lambda _, __, sock: self._unwatch(sock)
        if isinstance(sock := client.socket(), socket.socket):
            with suppress(OSError):
                sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while await self._read() and self._answer is None:
            pass
        if self._answer is None or self._answer == _BAD_VERSION:
            hint = "" if self._broker.is_secure else "; a port for TLS needs mqtts://"
            raise NotUnderstood(f"it did not answer in MQTT{hint}")
        if self._answer in _BAD_LOGIN:
            raise LcduiError(
                "it refused the login; check the user in mqtt://USER@HOST, and the password in "
                "?password_file=FILE or LCDUI_MQTT_PASSWORD"
            )
        if self._answer.is_failure:
            raise ConnectionError(f"it refused the connection: {self._answer}")

    def _hear(self, answer: ReasonCode) -> None:
        self._answer = answer

    async def _await_consent(self) -> None:
        self._answer = None
        await self._flush()
        while (answer := self._answer) is None:
            if not await self._read() and self._answer is None:
                raise ConnectionError(_LOST)
        if answer.is_failure:
            raise LcduiError(f"the broker refused: {answer}")

    async def _read(self) -> bool:
        """One packet, if one comes soon. Returns whether the connection is still open."""
        client = self._client
        if (sock := client.socket()) is None:
            return False
        self._loop.add_reader(sock, self._readable.set)
        if isinstance(sock, ssl.SSLSocket) and sock.pending():
            self._readable.set()  # It has been decrypted already, so the socket will not tell.
        await self._readable.wait(self._readable.now() + KEEPALIVE / 6)
        if client.socket():
            self._loop.remove_reader(sock)  # Or a backlog would spin the loop during a rest.
        client.loop_read()
        client.loop_misc()
        if client.want_write():
            client.loop_write()
        return client.socket() is not None

    def _unwatch(self, sock: Any) -> None:
        self._loop.remove_reader(sock)
        self._loop.remove_writer(sock)
        self._readable.set()
        self._writable.set()

"""One open page. It asks for each frame when it is ready for one, so nothing queues up for it."""

import json
from contextlib import suppress

import anyio
from aiohttp import WSCloseCode, WSMsgType, web

from lcdui._concurrency import Wakeup, background_tasks
from lcdui._input.events import Event
from lcdui._input.inbox import Controls
from lcdui._views.monitor import Monitor
from lcdui._views.web.freshness import HEARTBEAT, is_stale
from lcdui._views.web.messages import Reporter, faults_of, read_event

_FRAME_TIME = 1 / 30
_LONGEST_SILENCE = HEARTBEAT  # It also keeps the bus load current.
_MESSAGE_TIME = 0.002  # Far faster than a hand, and too slow for a flood to starve the panel.


class Viewer:
    def __init__(self, socket: web.WebSocketResponse, monitor: Monitor, reporter: Reporter) -> None:
        self._socket = socket
        self._monitor = monitor
        self._reporter = reporter
        self._faults = faults_of(monitor)
        self._wanted = Wakeup()

    async def serve(self) -> None:
        async with background_tasks() as tasks:
            tasks.start_soon(self._send_frames)
            async for message in self._socket:
                if message.type is not WSMsgType.TEXT or not self._obey(message.data):
                    break
                await anyio.sleep(_MESSAGE_TIME)
        await self._socket.close(code=WSCloseCode.POLICY_VIOLATION, message=b"unknown message")

    async def say_goodbye(self) -> None:
        """Leave the page with what stays on the glass."""
        with suppress(ConnectionError):
            state = self._reporter.state()
            await self._socket.send_str(self._reporter.encode(state, anyio.current_time()))
            await self._socket.close(code=WSCloseCode.GOING_AWAY)

    async def _send_frames(self) -> None:
        sent = None
        with self._monitor.changes() as changed, suppress(ConnectionError):
            while True:
                deadline = anyio.current_time() + _LONGEST_SILENCE
                while (state := self._reporter.state()) == sent and anyio.current_time() < deadline:
                    await changed.wait(deadline)
                await self._socket.send_str(self._reporter.encode(state, anyio.current_time()))
                sent = state
                await anyio.sleep(_FRAME_TIME)
                await self._wanted.wait()

    def _obey(self, text: str) -> bool:
        """Returns whether the message made sense."""
        try:
            message = json.loads(text)
        except ValueError:
            return False
        match message:
            case "next":
                self._wanted.set()
            case _ if is_stale(message):
                pass
            case {"fault": str(name)} if name in self._faults:
                self._faults[name]()
            case _:
                if (event := read_event(message)) is None:
                    return False
                if controls := self._monitor.controls:
                    _pass_on(event, message, controls)
        return True


def _pass_on(event: Event, message: object, controls: Controls) -> None:
    match message:
        case {"input": name}:
            if isinstance(name, str) and name in controls.named():  # It may just have been unbound.
                controls.post(event, input=name)
        case {"heldMs": int(held)} if held > (anyio.current_time() - controls.appeared_at()) * 1000:
            pass  # A press belongs to the screen on which it began.
        case _:
            controls.post(event)

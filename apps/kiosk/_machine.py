"""The commands that keep the machine and the stored settings in step, from start to stop."""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any

from lcdui import App
from lcdui.apps.kiosk._command import Command, log_failure
from lcdui.apps.kiosk._output import Outcome
from lcdui.apps.kiosk._process import KILLING_TIME
from lcdui.apps.kiosk._schema import Node
from lcdui.apps.kiosk._settings import for_command
from lcdui.apps.kiosk._words import GLASS
from lcdui.widgets import Setting


class Machine:
    def __init__(
        self, command: Callable[[Node, str], Command], settings: dict[str, Setting[Any]]
    ) -> None:
        self._command, self._settings = command, settings
        self._starting: asyncio.Event | None = None
        self._unfinished: dict[str, tuple[Node, asyncio.Task[Outcome]]] = {}

    def serve(self, app: App, top: Node) -> None:
        if "on_start" in top.keys:
            app.start_task(self._start, top)
        if "on_stop" in top.keys:
            app.on_stop(_named("on_stop", partial(self._stop, top)))
        # It runs first, so that the file's `on_stop` has the last word.
        app.on_stop(_named("on_change", self._take_back_unfinished))

    async def change(self, node: Node, value: Any) -> Outcome:
        """Run `on_change`. A stop lets it finish, as it may have changed the machine already."""
        if self._starting:  # Or `on_start` could put the old value back.
            await self._starting.wait()
        running = asyncio.create_task(self._apply(node, value))
        self._unfinished[node.key] = node, running
        try:
            return await asyncio.shield(running)
        except asyncio.CancelledError:
            patience = GLASS.app.stop_timeout
            for_killing = min(KILLING_TIME, patience / 2)
            await asyncio.wait([running], timeout=patience - for_killing)
            if running.done():
                return running.result()
            running.cancel()
            await asyncio.wait([running], timeout=for_killing * 0.9)
            raise

    async def _apply(self, node: Node, value: Any) -> Outcome:
        outcome = await self._run_on_change(node, value)
        self._unfinished.pop(node.key, None)
        return outcome

    async def _take_back_unfinished(self) -> None:
        """Nobody knows how far such a command has got, so it is given the stored value again."""

        async def take_back(node: Node, running: asyncio.Task[Outcome]) -> None:
            await asyncio.wait([running])
            log_failure(node, "on_change was cut short, as the app is stopping")
            if "read" not in node.keys:
                await self._run_on_change(node, self._settings[node.key].value)

        unfinished, self._unfinished = self._unfinished, {}
        await asyncio.gather(*(take_back(*each) for each in unfinished.values()))

    async def _run_on_change(self, node: Node, value: Any) -> Outcome:
        outcome = await self._command(node, "on_change").run(for_command(node, value))
        if outcome.failure:
            log_failure(node, outcome.failure)
        return outcome

    async def _start(self, top: Node) -> None:
        self._starting = asyncio.Event()
        try:
            outcome = await self._command(top, "on_start").run()
        finally:
            self._starting.set()
        if outcome.failure:  # It stays until it is answered, as nobody may be there at a boot.
            log_failure(top, outcome.failure, "on_start")
            GLASS.app.alert(GLASS.translated("Error: {reason}").format(reason=outcome.failure))

    async def _stop(self, top: Node) -> None:
        if failure := (await self._command(top, "on_stop").run()).failure:
            log_failure(top, failure, "on_stop")


def _named(key: str, function: Callable[[], Any]) -> Callable[[], Any]:
    """Should it overrun, the log names it as the menu file does."""

    async def call() -> None:
        await function()

    call.__qualname__ = key
    return call

"""A menu file's settings as it runs: their widgets, and the feeds and functions behind those."""

from collections.abc import Callable
from functools import partial
from typing import Any

from lcdui import App, Feed, LcduiError
from lcdui.apps.kiosk._command import Command, Value, failed, feed_of
from lcdui.apps.kiosk._machine import Machine
from lcdui.apps.kiosk._menu_file import MenuFile
from lcdui.apps.kiosk._output import listed, picked
from lcdui.apps.kiosk._schema import CONDITIONS, Node
from lcdui.apps.kiosk._settings import for_command, from_output, make_setting
from lcdui.apps.kiosk._words import GLASS
from lcdui.toolkit import Reads, pass_gate
from lcdui.widgets import Setting

Condition = bool | Feed[bool] | Callable[[], bool]


class State:
    def __init__(self, file: MenuFile) -> None:
        self.settings: dict[str, Setting[Any]] = {}
        self.machine = Machine(self.command, self.settings)
        self._file = file
        self._readings: dict[str, Feed[Any]] = {}
        self._options: dict[str, Feed[dict[str, str]]] = {}
        self._conditions: dict[str, dict[str, Condition]] = {}
        self._last_limits: dict[str, Any] = {}  # By key, as they were when last known.
        self._finding_limits: set[str] = set()
        for node in file.settings.values():
            self._add(node)

    def command(self, node: Node, key: str) -> Command:
        return Command(node, key, self._file.folder, self._look_up)

    def widget(self, node: Node, **options: Any) -> Setting[Any]:
        options |= {side: partial(self._limit, node, side) for side in node.limits}
        if others := list(node.limits.values()):  # The gate refuses while one of these is unknown.
            options["validate"] = lambda _: [self.settings[key].value for key in others]
        return make_setting(node, self._file.folder, node.keys.get("default"), **options)

    def conditions(self, node: Node) -> dict[str, Condition]:
        """They are made once, so that the glass and a remote share a command's runs."""
        if node.table not in self._conditions:
            keys = node.pick(*CONDITIONS)
            self._conditions[node.table] = {key: self._condition(node, key) for key in keys}
        return self._conditions[node.table]

    def load_options(self, app: App) -> None:
        """At the start, so that a row has its labels when it first shows."""
        for key in self._options:
            app.start_task(self._renew, key)

    def _add(self, node: Node) -> None:
        key = node.key
        options = dict[str, Any](self.conditions(node), key=key, **node.pick("remote", "store"))
        if "load" in node.keys:
            options["options"] = self._options[key] = feed_of(node, partial(self._load, node))
        if "read" in node.keys:
            options["source"] = self._readings[key] = feed_of(node, partial(self._read, node))
        if "on_change" in node.keys:
            options |= {"on_change": partial(self._change, node), "tentative": True}
        self.settings[key] = self.widget(node, **options)

    def _condition(self, node: Node, key: str) -> Condition:
        condition: Any = node.keys[key]
        if isinstance(condition, list):
            return feed_of(node, partial(self._succeeds, self.command(node, key)))
        if isinstance(condition, bool):
            return condition
        return partial(self._holds, condition)

    def _holds(self, condition: dict[str, list[Any]]) -> bool:
        for key, values in condition.items():  # One that is known may settle it without the rest.
            with Reads() as reads:
                if not (self._is_among(key, values) or reads.unknown):
                    return False
        return all(self._is_among(key, values) for key, values in condition.items())

    def _is_among(self, key: str, values: list[Any]) -> bool:
        value = self.settings[key].value
        if self._file.settings[key].type == "multichoice":
            return any(set(value) & set(each) for each in values) if values else not value
        return value in values

    def _limit(self, node: Node, side: str) -> Any:
        """Two settings may limit each other, so one that is being asked for its own sets none."""
        if (other := node.limits[side]) in self._finding_limits:
            return node.keys[side]
        self._finding_limits.add(node.key)
        try:
            with Reads() as reads:
                limit = self.settings[other].value
        finally:
            self._finding_limits.discard(node.key)
        if not reads.unknown:
            self._last_limits[other] = limit
        return self._last_limits.get(other, node.keys[side])

    async def _look_up(self, key: str) -> Value:
        node = self._file.settings[key]
        if key not in self._readings and not GLASS.app.stopping:  # A stop must not wait for that.
            await self._renew(key)
        try:
            if key in self._readings:
                return for_command(node, await self._readings[key].read())
            if key in self._options and self.settings[key].value is None:
                await self._options[key].read()
        except (LcduiError, OSError) as error:
            raise ValueError(error) from None
        return for_command(node, self.settings[key].value)

    async def _renew(self, key: str) -> None:
        """Have the commands behind a setting's options and limits run, if their answers are old."""

        def look() -> Callable[[], None]:
            keys = [key]
            for each in keys:
                keys += set(self._file.settings[each].limits.values()).difference(keys)
                for feeds in (self._readings, self._options):
                    _ = each in feeds and feeds[each].known
            return lambda: None

        await pass_gate(GLASS.app, object(), look, lambda _: None)

    async def _succeeds(self, command: Command) -> bool:
        outcome = await command.run()
        if not outcome.has_exited:
            raise ValueError(outcome.failure)
        return not outcome.failure

    async def _load(self, node: Node) -> dict[str, str]:
        options = listed(await self.command(node, "load").output())
        joined = node.type == "multichoice"  # A command could not tell such values apart.
        return {label: value for label, value in options if not (joined and "," in value)}

    async def _read(self, node: Node) -> Any:
        line = await picked(await self.command(node, "read").output(), node.keys.get("match"))
        return from_output(node, self.settings[node.key], line)

    async def _change(self, node: Node, value: Any) -> None:
        if failure := (await self.machine.change(node, value)).failure:
            if node.keys.get("live"):
                self.settings[node.key].on_idle()  # Or the edit would go on showing what failed.
            raise failed(node.label, failure)

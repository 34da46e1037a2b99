"""A menu file's settings as it runs: their widgets, their values, and what depends on those."""

from collections.abc import Callable
from functools import partial
from typing import Any

from lcdui import LcduiError
from lcdui.apps.kiosk._command import Command, Value
from lcdui.apps.kiosk._machine import Machine
from lcdui.apps.kiosk._menu_file import MenuFile
from lcdui.apps.kiosk._output import listed, picked
from lcdui.apps.kiosk._polled import Polled
from lcdui.apps.kiosk._schema import CONDITIONS, Node
from lcdui.apps.kiosk._settings import Setting, for_command, from_output, make_setting
from lcdui.apps.kiosk._words import GLASS

_FOLLOW = 0.5  # How often a row looks at the accepted value, which a program may also set.


def alert_failure(label: str, reason: str) -> None:
    app = GLASS.app
    app.alert(f"{GLASS.translated(label)}: {reason}", seconds=app.home_after)


class State:
    """`rows` are what a person edits. `accepted` hold the values that count, and are stored.

    They are the same widgets, except where `on_change` has a say: there the row has the accepted
    value as its source, so what the command refuses snaps back and never reaches the store.
    """

    def __init__(self, file: MenuFile) -> None:
        self.rows: dict[str, Setting] = {}
        self.accepted: dict[str, Setting] = {}
        self.machine = Machine(self.command, self.accepted)
        self._file = file
        self._readings: dict[str, Polled[Any]] = {}
        self._options: dict[str, Polled[dict[str, str]]] = {}
        self._finding_limits: set[str] = set()
        for node in file.settings.values():
            self._add(node)

    def value(self, key: str) -> Any:
        """None while the machine has not said."""
        return self._readings[key].ask() if key in self._readings else self.accepted[key].value

    def command(self, node: Node, key: str) -> Command:
        return Command(node, key, self._file.folder, self._look_up)

    def widget(self, node: Node, **options: Any) -> Setting:
        options |= {side: partial(self._limit, node, side) for side in node.limits}
        if polled := self._options.get(node.key):
            options["options"] = lambda: polled.ask() or {}
        return make_setting(node, self._file.folder, node.keys.get("default"), **options)

    def conditions(self, node: Node) -> dict[str, Callable[[], bool]]:
        """An item whose command gives no answer can be seen, but not used."""
        hidden, disabled = (self.condition(node, key) for key in ("hidden", "disabled"))
        options = {"hidden": lambda: bool(hidden())} if "hidden" in node.keys else {}
        if "disabled" in node.keys or self.is_polled(node):
            options["disabled"] = lambda: disabled() is not False or hidden() is None
        return options

    def condition(self, node: Node, key: str) -> Callable[[], bool | None]:
        condition = node.keys.get(key, False)
        if isinstance(condition, bool):
            return lambda: condition
        if isinstance(condition, dict):
            return partial(self._holds, condition)
        polled = Polled(node, partial(self._succeeds, self.command(node, key)))

        def holds() -> bool | None:
            answer = polled.ask()
            return None if polled.is_failing else answer

        return holds

    def is_polled(self, node: Node) -> bool:
        """Whether it is the machine that says if the item is hidden."""
        condition = node.keys.get("hidden")
        if isinstance(condition, dict):
            return any("read" in self._file.settings[key].keys for key in condition)
        return isinstance(condition, list)

    def can_go_stale(self, node: Node) -> bool:
        """Whether a command has a say in if it may be used, or in what it may be set to."""
        conditions = node.pick(*CONDITIONS).values()
        named = [key for each in conditions if isinstance(each, dict) for key in each]
        others = (self._file.settings[key] for key in (*named, *node.limits.values()))
        return (
            node.key in self._options
            or any(isinstance(each, list) for each in conditions)
            or any(other.limits or other.pick("read", "load") for other in others)
        )

    def _add(self, node: Node) -> None:
        key = node.key
        options = dict[str, Any](self.conditions(node), key=key, **node.pick("remote"))
        if "load" in node.keys:
            self._options[key] = Polled(node, partial(self._load, node))
        if "on_change" in node.keys:
            options["on_change"] = partial(self._change, node)
        if "read" in node.keys:
            polled = self._readings[key] = Polled(node, partial(self._read, node))
            source = partial(self._reading, node)
            self.rows[key] = self.widget(node, source=source, every=polled.every, **options)
        elif "on_change" in node.keys:
            kept = self.accepted[key] = self.widget(node, key=key, **node.pick("store"))
            source = partial(_value_of, kept)
            self.rows[key] = self.widget(node, source=source, every=_FOLLOW, **options)
            self.rows[key].children = (kept,)  # So that it gets its stored value.
        else:
            self.rows[key] = self.accepted[key] = self.widget(node, **node.pick("store"), **options)

    def _limit(self, node: Node, side: str) -> Any:
        """Two settings may limit each other, so one that is being asked for its own sets none."""
        other, limit = node.limits[side], None
        if other not in self._finding_limits:
            self._finding_limits.add(node.key)
            try:
                limit = self.value(other)
            finally:
                self._finding_limits.discard(node.key)
        return node.keys[side] if limit is None else limit

    def _holds(self, condition: dict[str, list[Any]]) -> bool | None:
        answers = [self._is_among(key, values) for key, values in condition.items()]
        return False if False in answers else None if None in answers else True

    def _is_among(self, key: str, values: list[Any]) -> bool | None:
        value = self.value(key)
        if key in self._readings and (value is None or self._readings[key].is_failing):
            return None
        if self._file.settings[key].type == "multichoice":
            return any(set(value) & set(each) for each in values) if values else not value
        return value in values

    async def _look_up(self, key: str) -> Value:
        node = self._file.settings[key]
        if key in self._readings:
            return for_command(node, await self._readings[key].read())
        if key in self._options and self.value(key) is None:
            await self._options[key].read()
        return for_command(node, self.value(key))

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
        outcome = await self.command(node, "read").output()
        return from_output(node, self._file.folder, picked(outcome, node.keys.get("match")))

    async def _reading(self, node: Node) -> Any:
        try:
            return await self._readings[node.key].read()
        except ValueError as error:
            self._readings[node.key].tell(error)
            raise LcduiError from None

    async def _change(self, node: Node, value: Any) -> None:
        outcome = await self.machine.change(node, value)
        if outcome.failure:
            if node.keys.get("live"):
                self.rows[node.key].on_idle()  # Or the edit would go on showing what was refused.
            alert_failure(node.label, outcome.failure)


async def _value_of(setting: Setting) -> Any:
    return setting.value

"""A menu file's settings as it runs: their widgets, and the feeds and functions behind those."""

from collections.abc import Callable
from functools import partial
from typing import Any

from lcdui import App, Feed, LcduiError
from lcdui.apps.kiosk._command import Command, failed, feed_of
from lcdui.apps.kiosk._feeds.fields import Fields
from lcdui.apps.kiosk._guards import Guards
from lcdui.apps.kiosk._links import settings_taken
from lcdui.apps.kiosk._machine import Machine
from lcdui.apps.kiosk._menu_file import MenuFile
from lcdui.apps.kiosk._names import Field, Value, name_in
from lcdui.apps.kiosk._numbers import as_number
from lcdui.apps.kiosk._output import listed, picked
from lcdui.apps.kiosk._present import Present
from lcdui.apps.kiosk._schema import Node
from lcdui.apps.kiosk._settings import field_for_command, for_command, from_output, make_setting
from lcdui.apps.kiosk._template import one_value
from lcdui.apps.kiosk._values import as_text
from lcdui.toolkit import Reads, describe, pass_gate
from lcdui.widgets import Setting


class State:
    def __init__(self, file: MenuFile) -> None:
        self.fields = Fields(file.feeds, self.command, self._settings_of)
        self.present = Present(file.names, self.fields)
        self.settings, self._readings = self.present.settings, self.present.readings
        self.guards = Guards(self.present, self.command)
        self.machine = Machine(self.command, self.settings)
        self._file = file
        self._taken = {key: settings_taken(node, file.names) for key, node in file.feeds.items()}
        self._app: App | None = None  # There is none while feeds are only being listed.
        self._options: dict[str, Feed[dict[str, str]]] = {}
        self._last_limits: dict[str, Any] = {}  # By key, as they were when last known.
        self._finding_limits: set[str] = set()
        for node in file.settings.values():  # First, as a condition may ask for any of them.
            if "read" in node.keys:
                self._readings[node.key] = self._reading(node)
        for node in file.settings.values():
            self._add(node)

    def command(self, node: Node, key: str) -> Command:
        return Command(node, key, self._file.folder, partial(self._look_up, node))

    def widget(self, node: Node, **options: Any) -> Setting[Any]:
        options |= {side: partial(self._limit, node, side) for side in node.limits}
        for side, name in node.field_limits.items():
            options[side] = self._from_field(name, as_number)
        if others := list(node.limits.values()):  # The gate refuses while one of these is unknown.
            options["validate"] = lambda _: [self.settings[key].value for key in others]
        return make_setting(node, self._file.folder, node.keys.get("default"), **options)

    def serve(self, app: App) -> None:
        self._app = app
        self.machine.serve(app, self._file.top)
        self.fields.listen(app)
        for key in self._options:  # At the start, so that a row has its labels when it first shows.
            app.start_task(self._renew, key)

    def _add(self, node: Node) -> None:
        key = node.key
        options = dict[str, Any](
            self.guards.of(node), key=key, **node.pick("remote", "store", "was")
        )
        if "load" in node.keys:
            options["options"] = self._options[key] = feed_of(node, partial(self._load, node))
        if "read" in node.keys:
            options["source"] = self._readings[key]
        if "on_change" in node.keys:
            options |= {"on_change": partial(self._change, node), "tentative": True}
        self.settings[key] = self.widget(node, **options)

    def _settings_of(self, feed: Node) -> list[Any]:
        if not (keys := self._taken[feed.key]):
            return []
        with Reads(apart=True):
            return [self.settings[key].value for key in keys]

    def _reading(self, node: Node) -> Feed[Any]:
        if isinstance(read := node.keys["read"], list):
            return feed_of(node, partial(self._read, node))

        def taken(value: Any) -> Any:
            is_whole = isinstance(value, float) and value.is_integer()  # A pin may be at 1.0.
            line = as_text(int(value) if is_whole else one_value(value))
            return from_output(node, self.settings[node.key], line)

        return self._from_field(name_in(read) or "", taken)

    def _from_field(self, name: str, convert: Callable[[Any], Any]) -> Feed[Any]:
        """A setting of the same name does not count: it is often the one that reads the field."""
        field = self._file.names.without_settings().field(name)
        assert field
        return self.present.converted(self.fields.feed(field), name, convert)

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

    async def _look_up(self, user: Node, names: list[str]) -> dict[str, Value]:
        fields: dict[str, Field] = {n: f for n in names if (f := self._file.names.field(n))}
        try:
            values = {n: await self._setting_now(n.lower()) for n in names if n not in fields}
            # An alarm's command tells of what raised it, which a new reading may no longer show.
            read = self._recent if user.type == "alarm" else self.fields.read
            found = await read(list(fields.values()))
        except (LcduiError, OSError) as error:
            raise ValueError(describe(error.__cause__ or error)) from None
        return values | dict(zip(fields, map(field_for_command, found), strict=True))

    async def _recent(self, fields: list[Field]) -> list[Any]:
        feeds = list(map(self.fields.feed, fields))
        found: list[Any] = []

        def look() -> Callable[[], None]:
            values = [feed.value for feed in feeds]
            return lambda: found.extend(values)

        if reason := (await pass_gate(self._app, object(), look, lambda _: None)).reason:
            raise LcduiError(reason)
        return found

    async def _setting_now(self, key: str) -> Value:
        node = self._file.settings[key]
        if key in self._readings:
            return for_command(node, await self._readings[key].read())
        if self._app and not self._app.stopping:  # A stop must not wait for that.
            await self._renew(key)
        if key in self._options and self.settings[key].value is None:
            await self._options[key].read()
        return for_command(node, self.settings[key].value)

    async def _renew(self, key: str) -> None:
        """Have the commands behind a setting's options and limits run, if their answers are old."""

        def look() -> Callable[[], None]:
            keys = [key]
            for each in keys:
                keys += set(self._file.settings[each].limits.values()).difference(keys)
                for feeds in (self._readings, self._options):
                    _ = each in feeds and feeds[each].known
                if self._file.settings[each].field_limits:
                    with Reads():
                        _ = self.settings[each].value
            return lambda: None

        await pass_gate(self._app, object(), look, lambda _: None)

    async def _load(self, node: Node) -> dict[str, str]:
        options = listed(await self.command(node, "load").output())
        joined = node.type == "multichoice"  # A command could not tell such values apart.
        return {label: value for label, value in options if not (joined and "," in value)}

    async def _read(self, node: Node) -> Any:
        command = self.command(node, "read")
        line = await picked(await command.output(), node.keys.get("match"))
        return command.parsed(partial(from_output, node, self.settings[node.key]), line)

    async def _change(self, node: Node, value: Any) -> None:
        if failure := (await self.machine.change(node, value)).failure:
            if node.keys.get("live"):
                self.settings[node.key].on_idle()  # Or the edit would go on showing what failed.
            raise failed(node.label, failure)

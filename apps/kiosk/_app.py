"""Build the app that a checked menu file describes."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from lcdui import App, LcduiError, Screen, Widget, widgets
from lcdui.apps._broker import with_files_at
from lcdui.apps.kiosk._command import Value, log_failure, placeholder
from lcdui.apps.kiosk._home import Home, HomeRow, LabelledValue, Note
from lcdui.apps.kiosk._items import CommandAction, SampledReading, TopMenu
from lcdui.apps.kiosk._live import Source
from lcdui.apps.kiosk._menu_file import MenuFile
from lcdui.apps.kiosk._output import legible, listed
from lcdui.apps.kiosk._process import MOST_OUTPUT
from lcdui.apps.kiosk._remotes import home_readings, reachable, why_off
from lcdui.apps.kiosk._schema import Node
from lcdui.apps.kiosk._settings import beside, for_command
from lcdui.apps.kiosk._state import State, alert_failure
from lcdui.apps.kiosk._words import GLASS

_RECHECK = 0.5


def _cut() -> str:
    return GLASS.translated("(cut at {size} KB)").format(size=MOST_OUTPUT >> 10)


def build_app(file: MenuFile) -> App:
    return _Builder(file).app


class _Builder:
    def __init__(self, file: MenuFile) -> None:
        self._file, self._state = file, State(file)
        self._items: dict[str, Widget] = {}
        self._outputs: dict[str, Screen] = {}
        top, keys = file.top, file.top.keys
        items = [self._item(node) for node in file.menu.children]
        menu = TopMenu(*items, **top.pick("title", "wrap"))
        rows = [self._home_row(node) for node in file.home.children]
        self.app = App(
            Home(rows, self._home_as_menu) if rows else menu,
            menu=menu if rows and items else None,
            display=file.display,
            inputs=file.inputs,
            buzzer=file.buzzer,
            state=beside(file.folder, keys["state"]) if "state" in keys else None,
            name=f"{file.folder.name}-{file.path.stem}",
            translations=file.translations,
            mqtt=with_files_at(keys.get("mqtt", ""), partial(beside, file.folder)),
            **top.pick("control", "web"),
            **top.pick("home_after", "sleep_after", "dim_after", "farewell", "language"),
            **top.pick("stop_timeout"),
        )
        self._state.machine.serve(self.app, top)
        for name, key in keys.get("bind", {}).items():
            self.app.bind(name, self._items[key])
        bound = [
            node for node in file.menu.descendants() if node.key in keys.get("bind", {}).values()
        ]
        self._keep_fresh(bound)
        menu.when_reached = lambda: self._keep_fresh(reachable(file.menu))

    def _keep_fresh(self, nodes: Iterable[Node]) -> None:
        """Bindings and remotes work items out of sight, so what those depend on always matters."""
        if items := [self._items[node.key] for node in nodes if self._state.can_go_stale(node)]:
            self.app.every(_RECHECK, _ask_afresh, items)

    def _item(self, node: Node) -> Widget:
        is_setting = node.key in self._state.rows
        item = self._items[node.key] = self._state.rows[node.key] if is_setting else self._new(node)
        return item

    def _new(self, node: Node) -> Widget:
        label, options = node.label, dict[str, Any](self._state.conditions(node))
        options |= node.pick("wrap", "by_letter")
        options["remote"] = False if why_off(node) else node.keys.get("remote")
        if pin := node.keys.get("pin"):
            options["pin"] = self._state.accepted[name] if (name := placeholder(pin)) else pin
        match node.type:
            case "menu":
                return widgets.Menu(*map(self._item, node.children), title=label, **options)
            case "list":
                return widgets.Menu(title=label, load=partial(self._entries, node), **options)
            case "action":
                return self._action(node, label, None, key=node.key, **options)
            case "reading":
                return self._reading(node, label, key=node.key, **options)
            case "heading":
                options.pop("disabled", None)
                return widgets.Heading(label, **options)
        return widgets.Action(label, partial(self._show, node.keys["text"]), **options)

    def _home_row(self, node: Node) -> HomeRow:
        keys, hidden = node.keys, self._state.condition(node, "hidden")
        row = partial(
            HomeRow, is_hidden=lambda: hidden() is not False, is_polled=self._state.is_polled(node)
        )
        if node.type == "clock":
            clock, big = widgets.Clock(**node.pick("format")), keys.get("big", False)
            return row(clock, height=len(clock.format.splitlines()) + big, grows=big)
        if node.type == "note":
            return row(Note(keys["text"]))
        source = self._source(node)
        if node.type == "bar":
            bar = widgets.ProgressBar(
                source.fraction, label=node.label, frame=True, every=source.every
            )
            return row(bar)
        align: Any = "right" if node.label else "center"
        value = widgets.Ticker(source.text, align=align, every=source.every)
        return row(LabelledValue(node.label, value))

    def _home_as_menu(self) -> Widget | None:
        readings = [
            self._reading(
                row, row.label or key, key=key, **self._state.conditions(row), **row.pick("remote")
            )
            for key, row in home_readings(self._file).items()
        ]
        title = {} if self._items else self._file.top.pick("title")
        return widgets.Menu(*readings, **title) if readings or title else None

    def _reading(self, node: Node, label: str, **options: Any) -> Widget:
        source = self._source(node)
        return SampledReading(label, source.sample, every=source.every, **options)

    def _source(self, node: Node) -> Source:
        return Source(node, self._state.command(node, "run"))

    def _action(self, node: Node, label: str, own: Value | None, **options: Any) -> Widget:
        async def run(answer: Any) -> None:
            await self._act(node, label, for_command(node.ask, answer) if node.ask else own)

        ask = partial(self._state.widget, node.ask) if node.ask else None
        return CommandAction(label, run, ask, **node.pick("confirm", "busy"), **options)

    async def _act(self, node: Node, label: str, own: Value | None) -> None:
        command = self._state.command(node, "run")
        outcome = await command.run(own, clean_up_time=self.app.stop_timeout)
        if outcome.failure:
            log_failure(node, outcome.failure)
        if node.keys.get("output") and outcome.output.strip():
            failure = outcome.failure and f"⚠ {outcome.failure}"
            if earlier := self._outputs.get(node.key):  # Or runs from afar would pile pages up.
                earlier.close()
            self._outputs[node.key] = self._page(
                "\n".join(filter(None, [failure, legible(outcome.output), _cut() * outcome.is_cut]))
            )
        elif outcome.failure:
            alert_failure(label, outcome.failure)
        else:
            self.app.toast("Done")

    async def _show(self, text: str) -> None:
        self._page(text)

    def _page(self, text: str) -> Screen:
        return self.app.push(widgets.Text(GLASS.translated(text, built_in=False)))

    async def _entries(self, node: Node) -> list[Widget]:
        outcome = await self._state.command(node, "load").run()
        if outcome.failure:
            raise LcduiError(outcome.failure)
        entries = [self._entry(node, label, value) for label, value in listed(outcome)]
        return entries + [widgets.Item(_cut())] * outcome.is_cut

    def _entry(self, node: Node, label: str, value: str) -> Widget:
        if "run" not in node.keys:
            return widgets.Item(label)
        return self._action(node, label, Value(value, is_foreign=True))


async def _ask_afresh(items: list[Any]) -> None:
    for item in items:
        for condition in filter(callable, (item.hidden, item.disabled)):
            condition()
        for name in ("min", "options"):
            getattr(item, name, None)

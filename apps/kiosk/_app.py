"""Build the app that a checked menu file describes."""

from functools import partial
from typing import Any

from lcdui import App, LcduiError, Screen, Widget, widgets
from lcdui.apps._broker import with_files_at
from lcdui.apps.kiosk._command import Value, failed, log_failure, placeholder, told
from lcdui.apps.kiosk._home import Home, HomeRow, LabelledValue
from lcdui.apps.kiosk._live import LiveValue
from lcdui.apps.kiosk._menu_file import MenuFile
from lcdui.apps.kiosk._output import legible, listed
from lcdui.apps.kiosk._process import MOST_OUTPUT
from lcdui.apps.kiosk._remotes import home_readings, why_off
from lcdui.apps.kiosk._schema import Node
from lcdui.apps.kiosk._settings import beside, for_command
from lcdui.apps.kiosk._state import State
from lcdui.apps.kiosk._words import GLASS


def _cut() -> str:
    return GLASS.translated("(cut at {size} KB)").format(size=MOST_OUTPUT >> 10)


def build_app(file: MenuFile) -> App:
    return _Builder(file).app


class _Builder:
    def __init__(self, file: MenuFile) -> None:
        self._file, self._state = file, State(file)
        self._items: dict[str, Widget] = {}
        self._live_values: dict[str, LiveValue] = {}  # By table, so that a remote shares each.
        self._outputs: dict[str, Screen] = {}
        top, keys = file.top, file.top.keys
        items = [self._item(node) for node in file.menu.children]
        menu = widgets.Menu(*items, **top.pick("title", "wrap"))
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
        self._state.load_options(self.app)

    def _item(self, node: Node) -> Widget:
        is_setting = node.key in self._state.settings
        item = self._items[node.key] = (
            self._state.settings[node.key] if is_setting else self._new(node)
        )
        return item

    def _new(self, node: Node) -> Widget:
        label, options = node.label, dict[str, Any](self._state.conditions(node))
        options |= node.pick("wrap", "by_letter")
        options["remote"] = False if why_off(node) else node.keys.get("remote")
        if pin := node.keys.get("pin"):
            options["pin"] = self._state.settings[name] if (name := placeholder(pin)) else pin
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
        keys = node.keys
        row = partial(HomeRow, hidden=self._state.conditions(node).get("hidden", False))
        if node.type == "clock":
            clock, big = widgets.Clock(**node.pick("format")), keys.get("big", False)
            return row(clock, height=len(clock.format.splitlines()) + big, grows=big)
        if node.type == "note":
            return row(widgets.Ticker(keys["text"], align="center"))
        live = self._live_value(node)
        if node.type == "bar":
            return row(widgets.ProgressBar(live.fraction, label=node.label, frame=True))
        align: Any = "right" if node.label else "center"
        return row(LabelledValue(node.label, widgets.Ticker(live.text, align=align)))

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
        live = self._live_value(node)
        return widgets.Reading(label, live.bare, format=lambda _: live.text.value, **options)

    def _live_value(self, node: Node) -> LiveValue:
        if node.table not in self._live_values:
            self._live_values[node.table] = LiveValue(node, self._state.command(node, "run"))
        return self._live_values[node.table]

    def _action(self, node: Node, label: str, own: Value | None, **options: Any) -> Widget:
        asked: list[widgets.Setting[Any]] = []  # A new one each time, so no answer is kept.

        def ask() -> widgets.Setting[Any]:
            asked[:] = [self._state.widget(node.ask or node)]
            return asked[0]

        async def run() -> None:
            await self._act(node, label, for_command(node.ask, asked[0].value) if node.ask else own)

        options |= node.pick("confirm", "busy")
        return widgets.Action(label, run, ask=ask if node.ask else None, **options)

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
            if outcome.failure:
                raise told(outcome.failure)
        elif outcome.failure:
            raise failed(label, outcome.failure)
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

"""Build the app that a checked menu file describes."""

from functools import partial
from typing import Any

from lcdui import App, LcduiError, Widget, widgets
from lcdui.apps.kiosk._command import Command, Value, log_failure, placeholder
from lcdui.apps.kiosk._home import Home, HomeRow, LabelledValue
from lcdui.apps.kiosk._live import Source
from lcdui.apps.kiosk._menu_file import MenuFile
from lcdui.apps.kiosk._process import MOST_OUTPUT
from lcdui.apps.kiosk._schema import Node
from lcdui.apps.kiosk._settings import beside, for_command, make_setting

_CUT = f"(cut at {MOST_OUTPUT >> 10} KB)"


def build_app(file: MenuFile) -> App:
    return _Builder(file).app


class _Builder:
    def __init__(self, file: MenuFile) -> None:
        self._file = file
        self._settings = {key: self._setting(node) for key, node in file.settings.items()}
        keys = file.top.keys
        items = [self._item(node) for node in file.menu.children]
        menu = widgets.Menu(*items, title=keys.get("title", ""))
        rows = [self._home_row(node) for node in file.home.children]
        self.app = App(
            Home(rows) if rows else menu,
            menu=menu if rows and items else None,
            display=file.display,
            inputs=file.inputs,
            state=beside(file.folder, keys["state"]) if "state" in keys else None,
            name=f"{file.folder.name}-{file.path.stem}",
            **file.top.pick("home_after", "sleep_after", "farewell"),
        )

    def _setting(self, node: Node) -> Any:
        on_change = partial(self._changed, node) if "on_change" in node.keys else None
        options = {"key": node.key, "on_change": on_change, **self._conditions(node)}
        return make_setting(node, self._file.folder, node.keys.get("default"), **options)

    def _item(self, node: Node) -> Widget:
        label, options = node.label, self._conditions(node)
        if pin := node.keys.get("pin"):
            options["pin"] = self._settings[name] if (name := placeholder(pin)) else pin
        match node.type:
            case "menu":
                return widgets.Menu(*map(self._item, node.children), title=label, **options)
            case "list":
                return widgets.Menu(title=label, load=partial(self._entries, node), **options)
            case "action":
                return self._action(node, label, None, **options)
            case "reading":
                source = self._source(node)
                return widgets.Reading(label, source.text, every=source.every, **options)
            case "note":
                return widgets.Action(label, partial(self._show, node.keys["text"]), **options)
        setting: Widget = self._settings[node.key]
        return setting

    def _home_row(self, node: Node) -> HomeRow:
        keys = node.keys
        is_hidden = partial(self._holds, keys.get("hidden", False))
        if node.type == "clock":
            clock, big = widgets.Clock(**node.pick("format")), keys.get("big", False)
            return HomeRow(clock, is_hidden, len(clock.format.splitlines()) + big, grows=big)
        if node.type == "note":
            return HomeRow(widgets.Ticker(keys["text"], align="center"), is_hidden)
        source = self._source(node)
        if node.type == "bar":
            bar = widgets.ProgressBar(
                source.fraction, label=node.label, frame=True, every=source.every
            )
            return HomeRow(bar, is_hidden)
        align: Any = "right" if node.label else "center"
        value = widgets.Ticker(source.text, align=align, every=source.every)
        return HomeRow(LabelledValue(node.label, value), is_hidden)

    def _conditions(self, node: Node) -> dict[str, Any]:
        return {
            key: condition if isinstance(condition, bool) else partial(self._holds, condition)
            for key, condition in node.pick("hidden", "disabled").items()
        }

    def _holds(self, condition: bool | dict[str, list[Any]]) -> bool:
        if isinstance(condition, bool):
            return condition
        return all(self._is_among(key, values) for key, values in condition.items())

    def _is_among(self, key: str, values: list[Any]) -> bool:
        value = self._settings[key].value
        if self._file.settings[key].type == "multichoice":
            return any(set(value) & set(each) for each in values) if values else not value
        return value in values

    def _command(self, node: Node, key: str) -> Command:
        return Command(node, key, self._file.folder, self._look_up)

    def _look_up(self, key: str) -> Value:
        return for_command(self._file.settings[key], self._settings[key].value)

    def _source(self, node: Node) -> Source:
        return Source(node, self._command(node, "run"), lambda: self.app)

    def _action(self, node: Node, label: str, own: Value | None, **options: Any) -> Widget:
        act = partial(self._act, node, label, own)
        return widgets.Action(label, act, **node.pick("confirm", "busy"), **options)

    async def _act(self, node: Node, label: str, own: Value | None) -> None:
        outcome = await self._command(node, "run").run(own)
        if outcome.failure:
            log_failure(node, outcome.failure)
        if node.keys.get("output") and outcome.output.strip():
            failure = outcome.failure and f"⚠ {outcome.failure}"
            await self._show(
                "\n".join(filter(None, [failure, outcome.output, _CUT * outcome.is_cut]))
            )
        elif outcome.failure:
            self._alert(label, outcome.failure)
        else:
            self.app.toast("Done")

    async def _show(self, text: str) -> None:
        self.app.push(widgets.Text(text))

    async def _changed(self, node: Node, value: Any) -> None:
        outcome = await self._command(node, "on_change").run(for_command(node, value))
        if outcome.failure:
            log_failure(node, outcome.failure)
            self._alert(node.label, outcome.failure)

    def _alert(self, label: str, reason: str) -> None:
        self.app.alert(f"{label}: {reason}", seconds=self.app.home_after)

    async def _entries(self, node: Node) -> list[Widget]:
        outcome = await self._command(node, "load").run()
        if outcome.failure:
            raise LcduiError(outcome.failure)
        lines = outcome.output.split("\n")[: -1 if outcome.is_cut else None]
        entries = [self._entry(node, line) for line in lines if line.strip()]
        return entries + [widgets.Item(_CUT)] * outcome.is_cut

    def _entry(self, node: Node, line: str) -> Widget:
        label, tab, value = line.partition("\t")
        if "run" not in node.keys:
            return widgets.Item(label)
        return self._action(node, label, Value(value if tab else line, is_foreign=True))

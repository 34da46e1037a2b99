"""The widgets that show live values: the home screen's rows, and a menu's readings."""

from operator import not_
from typing import Any

from lcdui import Canvas, Feed, Widget, widgets
from lcdui.apps.kiosk._home import Captioned, HomeRow, LabelledText, LabelledValue
from lcdui.apps.kiosk._live import LiveValue
from lcdui.apps.kiosk._remotes import classes_of
from lcdui.apps.kiosk._schema import Node
from lcdui.apps.kiosk._state import State
from lcdui.apps.kiosk._words import GLASS
from lcdui.toolkit import Reads


class _Reading(widgets.Reading):
    """It has words for a value that is not known, too."""

    def __init__(self, label: str, live: LiveValue, **options: Any) -> None:
        super().__init__(label, live.bare, **options)
        self._row = live

    def render(self, canvas: Canvas) -> None:
        _ = self._row.text.value  # For its toast. Remotes ask for `summary` too.
        super().render(canvas)

    def summary(self) -> str:
        return self._row.quiet_text.value or ""

    def remote_handle(self) -> Any:
        if handle := super().remote_handle():
            describe = handle.describe
            handle.describe = lambda: describe() | self._row.typed_fields()
        return handle


class Rows:
    def __init__(self, state: State) -> None:
        self._state = state
        self._live_values: dict[str, LiveValue] = {}  # By table, so that a remote shares each.

    def reading(self, node: Node, label: str, **options: Any) -> Widget:
        return _Reading(label, self._live_value(node), **classes_of(node), **options)

    def on_home(self, node: Node) -> HomeRow:
        row = self._row(node)
        if "hidden" in node.keys:
            row.widget.hidden = self._state.guards.as_feed(node, "hidden")
        return row

    def _row(self, node: Node) -> HomeRow:
        keys, label = node.keys, node.label
        match node.type:
            case "clock":
                clock, big = widgets.Clock(**node.pick("format")), keys.get("big", False)
                return HomeRow(clock, height=len(clock.format.splitlines()) + big, grows=big)
            case "note":
                return HomeRow(widgets.Ticker(keys["text"], align="center"))
            case "alarms":
                return HomeRow(self._alarms(label), height=2, grows=True)
            case "big":
                digits = widgets.BigText(self._live_value(node).text)
                return HomeRow(Captioned(label, digits), height=2 + bool(label), grows=True)
            case "sparkline":
                return HomeRow(LabelledValue(label, self._sparkline(node)))
            case "bar":
                return HomeRow(self._bar(node))
        return HomeRow(LabelledText(label, self._live_value(node).text))

    def _alarms(self, label: str) -> Widget:
        count = self._state.present.computed(lambda: len(GLASS.app.raised_alarms))
        log = widgets.Column(widgets.AlarmLog(""), hidden=count.map(not_))
        return widgets.Column(LabelledText(label, count), log)

    def _bar(self, node: Node) -> Widget:
        live, computed = self._live_value(node), self._state.present.computed
        fraction = live.fraction()
        bar = widgets.ProgressBar(fraction, label=node.label, frame=True)
        if not node.pick("value", "unknown"):
            return bar

        def words() -> str | None:
            """An empty bar would pass for a value of nothing."""
            text = live.text.value
            if fraction.known:
                return None
            return node.keys.get("unknown", "?") if live.reading.known else text

        bar.hidden = computed(lambda: words() is not None)
        stand_in = LabelledText(node.label, computed(words))
        stand_in.hidden = computed(lambda: fraction.known)
        return widgets.Column(bar, stand_in)

    def _sparkline(self, node: Node) -> Widget:
        feed: Feed[Any] = self._live_value(node).reading
        if {"value", "every"} <= node.keys.keys():  # Otherwise each answer is a column.
            reading = feed

            async def sample() -> Any:
                with Reads():
                    return reading.value

            feed = Feed(sample, every=node.keys["every"])
        return widgets.Sparkline(feed, **node.pick("min", "max"))

    def _live_value(self, node: Node) -> LiveValue:
        if node.table not in self._live_values:
            self._live_values[node.table] = LiveValue(node, self._state)
        return self._live_values[node.table]

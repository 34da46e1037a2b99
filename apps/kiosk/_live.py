"""Live values: a line of a file or of a command's output, a field, or a template of fields."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from lcdui import Feed, widgets
from lcdui.apps.kiosk._command import REASON_TIME, feed_of, told
from lcdui.apps.kiosk._feeds.fields import ON_ITS_WAY, failure_of
from lcdui.apps.kiosk._files import FileReader, beside
from lcdui.apps.kiosk._names import name_in
from lcdui.apps.kiosk._numbers import PLAIN_NUMBER, as_number
from lcdui.apps.kiosk._output import legible, picked
from lcdui.apps.kiosk._present import Present
from lcdui.apps.kiosk._process import MOST_OUTPUT
from lcdui.apps.kiosk._schema import Node
from lcdui.apps.kiosk._state import State
from lcdui.apps.kiosk._template import LONGEST_VALUE, formatted, needs_a_number, one_line, parts_of
from lcdui.apps.kiosk._values import as_text
from lcdui.apps.kiosk._words import GLASS, in_language, versions_of
from lcdui.toolkit import Reads, describe, without_secrets

_LEADING_ZERO = re.compile(r"-?0\d")


class Slot(NamedTuple):
    name: str  # Empty for a row's own command or file.
    text: Feed[str]


class Filled(NamedTuple):
    text: str  # With "?" for what is not known.
    figures: list[str]
    lacking: list[Slot]


def filler(template: str, present: Present) -> Callable[[], Filled]:
    """A quick function, which fills in the template of the app's language."""

    def shown(name: str, spec: str, value: Any) -> str:
        if setting := present.names.setting(name):
            return formatted(value, present.settings[setting.key].kind.text(value), spec)
        if needs_a_number(spec) and not isinstance(value, dict):
            return formatted(value, "", spec)
        is_a_day = name.lower() == "time.weekday" and "time" not in present.names.feeds
        return formatted(value, GLASS.translated(value) if is_a_day else one_line(value), spec)

    slots = {
        (name, spec): Slot(
            name, present.converted(present.feed(name), name, partial(shown, name, spec))
        )
        for each in versions_of(template)
        for _, name, spec in parts_of(each)
        if name
    }

    def fill() -> Filled:
        parts = parts_of(in_language(template, GLASS.app.language))
        return _filled(
            [(before, slots[name, spec] if name else None) for before, name, spec in parts]
        )

    return fill


def _filled(parts: list[tuple[str, Slot | None]]) -> Filled:
    text, figures, lacking = "", [], []
    with Reads():  # Whoever asks deals with what is not known.
        for before, slot in parts:
            text += before
            if slot is None:
                continue
            if (figure := slot.text.value) is None:
                text += "?"
                lacking.append(slot)
            else:
                text += figure
                figures.append(figure)
    return Filled(text, figures, lacking)


class LiveValue:
    """Feeds of one row. Its texts are always known, and its `bare` value, for a remote, is not.

    Reading `text` also tells the glass of a missing field, so it is for a row that is drawn.
    """

    def __init__(self, node: Node, state: State) -> None:
        self._node, self._present = node, state.present
        self._is_number = node.type in ("bar", "sparkline") or bool(
            node.pick("scale", "decimals", "format")
        )
        self._has_told = False
        self.text = self._present.computed(self._drawn_text)
        self.quiet_text = self._present.computed(lambda: self._words(self._fill()))
        self._only_field = _only_field(node, self._present)
        if "show" in node.keys:
            self._fill = filler(node.keys["show"], self._present)
            self.bare: Feed[float | str] = self._present.computed(self._bare_of_template)
            return
        if name := name_in(node.keys.get("value", "")) or "":
            self.reading = self._present.converted(self._present.feed(name), name, self._taken)
        else:
            self.reading = feed_of(node, self._own_reader(state))
        self.bare = self.reading.map(self._bare)
        self._fill = partial(_filled, [("", Slot(name, self.reading.map(self._shown)))])

    def fraction(self) -> Feed[float]:
        """Of the way from its `min` to its `max`."""
        ends = [self._node.keys.get("min", 0), self._node.keys.get("max", 100)]
        low, high = (
            self._present.getter(name, as_number) if name else partial(float, end)
            for end, name in zip(ends, map(name_in, map(str, ends)), strict=True)
        )

        def share(number: float | str) -> float:
            start, end = low(), high()
            if start is None or end is None or end <= start:
                raise told("its max is not above its min")
            return float((float(number) - start) / (end - start))

        return self.reading.map(share)

    def typed_fields(self) -> dict[str, Any]:
        """What a remote's entry needs besides `bare`, which has flags and numerals as text."""
        if self._is_number:
            return {"scaled": True} if "%}" in self._node.keys.get("format", "") else {}
        with Reads():
            bare = self.bare.value
            given = None if self._only_field is None else self._only_field.value
        if bare is None:
            return {}
        if isinstance(given, bool):
            return {"typed": given}
        fields: dict[str, Any] = {} if isinstance(given, int | float) else {"numeral": True}
        if not isinstance(bare, str):
            return fields
        if _LEADING_ZERO.match(bare) or isinstance(number := _number_or(bare, bare), str):
            return {}
        return fields | {"typed": number} if math.isfinite(number) else {}

    def _drawn_text(self) -> str:
        if not (filled := self._fill()).lacking:
            self._has_told = False
        elif not (self._has_told or "unknown" in self._node.keys):
            self._tell_of(filled.lacking)
        return self._words(filled)

    def _tell_of(self, lacking: list[Slot]) -> None:
        for name, feed in lacking:
            if (error := failure_of(feed)) and (field := self._present.names.field(name)):
                self._has_told = True  # Rows that lack one feed for one reason share a toast.
                reason = GLASS.translated(describe(error))
                GLASS.app.toast(f"{field.feed}: {reason}", REASON_TIME, key=field.feed)
                return

    def _words(self, filled: Filled) -> str:
        if not filled.lacking:
            return filled.text
        if "unknown" in self._node.keys:
            return GLASS.translated(self._node.keys["unknown"], built_in=False)
        has_failed = any(failure_of(slot.text) for slot in filled.lacking)
        return "?" if has_failed else ""  # Or else its first answer is on its way.

    def _bare_of_template(self) -> float | str:
        text, figures, lacking = self._fill()
        if lacking:
            raise told(describe(failure_of(lacking[0].text) or LookupError(ON_ITS_WAY)))
        figure = figures[0].strip() if len(figures) == 1 else ""
        return _number_or(figure, text) if not _LEADING_ZERO.match(figure) else text

    def _figures(self, reading: float | str) -> str:
        if isinstance(reading, str):
            return reading
        if "decimals" in self._node.keys:
            return f"{reading:z.{self._node.keys['decimals']}f}"
        return as_text(float(f"{reading:z.12g}")).removesuffix(".0")

    def _bare(self, reading: float | str) -> float | str:
        bare = self._figures(reading)
        return _number_or(bare, bare) if self._is_number or "unit" in self._node.keys else bare

    def _shown(self, reading: float | str) -> str:
        keys, shown = self._node.keys, self._figures(reading)
        if "format" in keys:
            shown = widgets.Reading("", reading, format=GLASS.translated(keys["format"])).summary()
        return shown + GLASS.translated(keys.get("unit", ""), built_in=False)

    def _taken(self, value: Any) -> float | str:
        scale = self._node.keys.get("scale", 1)
        return as_number(value, scale) if self._is_number else one_line(value)

    def _own_reader(self, state: State) -> Callable[[], Any]:
        keys, command = self._node.keys, state.command(self._node, "run")
        fetch: Callable[[], Any] = command.output
        if "file" in keys:
            most = MOST_OUTPUT if "match" in keys else None
            fetch = FileReader(beside(command.folder, keys["file"]), command.timeout, most).read

        async def read() -> float | str:
            line = legible((await picked(await fetch(), keys.get("match")))[:LONGEST_VALUE])
            if self._is_number:
                return command.parsed(self._taken, line)
            return without_secrets(line, command.secrets) if command.secrets else line

        return read


def _only_field(node: Node, present: Present) -> Feed[Any] | None:
    """The field or setting that a row shows, if it shows just one."""
    templates = versions_of(node.keys.get("show", node.keys.get("value", "")))
    names = {name for each in templates for _, name, _ in parts_of(each) if name}
    return present.feed(names.pop()) if len(names) == 1 else None


def _number_or(figure: str, text: str) -> float | str:
    if not PLAIN_NUMBER.fullmatch(figure):
        return text
    return float(figure) if "." in figure else int(figure)

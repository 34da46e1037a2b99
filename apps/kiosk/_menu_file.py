"""A menu file, read and checked: each table by itself, and then against the others."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TypeVar

from lcdui import App, LcduiError, Widget, hardware
from lcdui.apps._broker import with_files_at
from lcdui.apps.kiosk import _conditions, _links, _references
from lcdui.apps.kiosk._files import beside
from lcdui.apps.kiosk._names import OWN_VALUE, Names, placeholder
from lcdui.apps.kiosk._problems import GaveUp, Report, quoted, suggest
from lcdui.apps.kiosk._schema import ALL_CONDITIONS, CONDITIONS, SETTINGS, Node
from lcdui.apps.kiosk._settings import fitted, make_setting, try_formats
from lcdui.apps.kiosk._text_file import read_tables
from lcdui.apps.kiosk._tree import TreeReader
from lcdui.apps.kiosk._words import LANGUAGE_NAMES, catalogues

T = TypeVar("T")

_LONGEST_PIN = 12
_LABEL = re.compile(r"""^(?:(?:'.*?'|".*?"):|the format of (?:'.*?'|".*?")) """)
_ROM = re.compile(r"(?<=,)\s*rom\s*=\s*([^,]*[^,\s])", re.IGNORECASE)


class MenuFile:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.report = Report(os.fspath(path))
        self.path = Path(os.path.realpath(path))
        self.folder = self.path.parent
        self.top = self.menu = self.home = self.alarms = Node("", "menu", {})
        self.nodes: list[Node] = []
        self.settings: dict[str, Node] = {}
        self.feeds: dict[str, Node] = {}
        self.languages: list[str] = []  # Those that a person can see.
        self.translations: dict[str, dict[str, str]] = {}
        self.display: hardware.DisplaySpec | None = None
        self.inputs: list[hardware.InputSpec] | None = None
        self.buzzer: hardware.Buzzer | None = None
        try:
            sections = TreeReader(self.report).read(read_tables(Path(path)))
            self.top, self.menu, self.home, feeds, self.alarms = sections
            self.feeds = {node.key: node for node in feeds.children}
            self._check()
        except GaveUp as reason:
            self.report.give_up(reason)

    @property
    def names(self) -> Names:
        return Names(self.settings, self.feeds)

    @property
    def messages(self) -> list[Node]:
        return [each for node in (self.top, *self.nodes) for each in node.messages.values()]

    def _check(self) -> None:
        self._read_hardware()
        self.nodes = self.home.descendants() + self.menu.descendants()
        # One whose type is in doubt has been reported, and may well be a setting.
        self.settings = {
            node.key: node for node in self.menu.descendants() if node.type in (*SETTINGS, "")
        }
        questions = [node.ask for node in self.nodes if node.ask]
        self.nodes += [*questions, *self.feeds.values(), *self.alarms.children]
        self._read_languages()
        valued = [*self.settings.values(), *questions]
        self._note(_links.link_limits(valued, self.names))
        self._note(_links.circular_commands(self.names))
        self._note(_links.binding_faults(self.top, self.menu.descendants()))
        for node in valued:
            self._check_setting(node)
        for node in (self.top, *self.nodes):
            if "format" in node.keys and node.type != "clock" and node.is_sound:
                with self._blaming(node, "format"):
                    try_formats(node, self.folder)
            for fault in _references.faults_of(node, self.names):
                self._mistake(*fault)
            self._check_lock(node)
            for key in ALL_CONDITIONS:
                self._check_condition(node, key)
        for node in (*self.feeds.values(), *self.messages):
            if node.type in ("topic", "publish"):
                self._find_broker(node)

    def _find_broker(self, node: Node) -> None:
        given = [*node.pick("broker").values(), *self.top.pick("broker", "mqtt").values()]
        if given:
            node.keys["broker"] = with_files_at(given[0], partial(beside, self.folder))
        elif node.is_sound and self.top.is_sound:
            advice = 'write broker = "mqtt://HOST" here, or above the first table'
            self._mistake(node, node.type, f"has no broker; {advice}")

    def _read_hardware(self) -> None:
        keys = self.top.keys
        if "display" in keys:
            text = _ROM.sub(self._rom_beside, keys["display"])
            self.display = self._parsed("display", hardware.parse_display, text)
        if "inputs" in keys:
            specs = [self._parsed("inputs", hardware.parse_input, each) for each in keys["inputs"]]
            self.inputs = [spec for spec in specs if spec]
        if "buzzer" in keys:
            self.buzzer = self._parsed("buzzer", hardware.parse_buzzer, keys["buzzer"])
        parts = [*filter(None, [self.display]), *(self.inputs or ())]
        with self._blaming(self.top, "inputs"):
            hardware.check_pins(parts)
            with self._blaming(self.top, "buzzer"):
                hardware.check_pins([*parts, *filter(None, [self.buzzer])])

    def _read_languages(self) -> None:
        found = [(n, *each) for n in (self.top, *self.nodes) for each in _links.texts_of(n)]
        # A catalogue would insist that a template has the same fields in every language.
        texts = [text for node, key, text in found if key != node.template_key]
        first = self.top.keys.get("language", "en")
        written = list(dict.fromkeys(code for *_, text in found for code in text.by_language))
        choices = [node for node in self.settings.values() if node.type == "language"]
        self.languages = [first]
        self.translations = catalogues(texts, written)
        self._check_language(self.top, "language", first)
        for node in choices[:1]:
            usual = {LANGUAGE_NAMES.get(code, code): code for code in (first, *written)}
            offered = list(node.keys.setdefault("options", usual).values())
            node.keys.setdefault("default", first if first in offered else offered[0])
            self.languages = offered
            for code in offered:
                self._check_language(node, "options", code)
        for node in choices[1:]:
            self._note([(node, "type", f"[{choices[0].table}] sets the language; remove one")])
        if found:
            self.translations = catalogues(texts, {"en", first, *written, *self.languages})

    def _check_language(self, node: Node, key: str, code: str) -> None:
        if code != "en":
            with self._blaming(node, key):
                App(Widget(), display=self.display, language=code, translations=self.translations)

    def _note(self, faults: Iterable[_links.Fault]) -> None:
        for node, key, message in faults:
            node.is_sound = False
            self._mistake(node, key, message)

    def _rom_beside(self, match: re.Match[str]) -> str:
        path = beside(self.folder, match[1])
        return f"rom={path}" if os.path.isfile(path) else match[0]

    def _parsed(self, key: str, parse: Callable[[str], T], text: str) -> T | None:
        with self._blaming(self.top, key):
            return parse(text)
        return None

    def _check_setting(self, node: Node) -> None:
        if node.key == OWN_VALUE:
            self._mistake(node, "", "{value} has a meaning of its own; rename the item")
        for old in self.settings.keys() & set(node.keys.get("was", ())):
            self._mistake(node, "was", f"{quoted(old)} is still a setting; give its former key")
        if len(node.pick("options", "load")) > 1:
            self._note([(node, "load", "gives the options, and so does options; remove one")])
        self._note(_links.twin_options(node, self.languages))
        if node.is_sound:
            lowest = next(iter(node.pick("min", "min_length", "alphabet", "options", "folder")), "")
            with self._blaming(node, lowest):
                make_setting(node, self.folder, format=None)
        if node.is_sound and "default" in node.keys:
            with self._blaming(node, "default"):
                fitted(node, self.folder, node.keys["default"])
        if node.type == "multichoice":
            for option in node.keys.get("options", {}).values():
                if "," in str(option):
                    advice = 'give it a value with none, as in { "a, b" = "ab" }'
                    self._mistake(node, "options", f"{quoted(option)} has a comma; {advice}")

    def _check_lock(self, node: Node) -> None:
        if (pin := node.keys.get("pin")) is None:
            return
        pins = {key: each for key, each in self.settings.items() if each.type in ("pin", "")}
        if (name := placeholder(pin)) is None:
            if not re.fullmatch(rf"[0-9]{{1,{_LONGEST_PIN}}}", pin):
                wanted = f'up to {_LONGEST_PIN} digits, or a pin setting such as "{{service.code}}"'
                self._mistake(node, "pin", f"must be {wanted}")
        elif name not in pins:
            self._mistake(node, "pin", f"{pin} is not a setting of type pin; {suggest(name, pins)}")
        elif pins[name].is_sound and not pins[name].keys.get("default"):
            self._mistake(pins[name], "default", f"is missing; [{node.table}] needs a first PIN")

    def _check_condition(self, node: Node, key: str) -> None:
        """Also turns its table into a tuple of tests."""
        if isinstance(condition := node.keys.get(key), bool) and key == "when":
            advice = "write a table such as { garden.celsius = { below = 2 } }"
            self._mistake(node, key, f"would never change; {advice}")
        if not isinstance(condition, dict):
            return
        tests, names = [], self.names
        for written, values in condition.items():
            name, how = _conditions.split_test(written, names)
            if name.lower() in ("label", "run", "type") and name not in names and key in CONDITIONS:
                fault = f"is a condition, so no item in a submenu can be called {key}"
                self._mistake(node, key, fault)
            elif name not in names:
                self._mistake(node, key, _conditions.why_no_name(name, names))
            elif (setting := names.setting(name)) is None or setting.is_sound:
                with self._blaming(node, f"{key}.{written.lower()}"):
                    tests.append(_conditions.make_test(name, how, values, names, self.folder))
        node.keys[key] = tuple(tests)

    @contextmanager
    def _blaming(self, node: Node, key: str) -> Iterator[None]:
        try:
            yield
        except (ValueError, LcduiError) as error:
            node.is_sound = False
            self._mistake(node, key, _LABEL.sub("", str(error)))

    def _mistake(self, node: Node, key: str, message: str) -> None:
        self.report.mistake(node.table, key, message)

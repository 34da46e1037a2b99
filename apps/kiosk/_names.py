"""What a name in braces stands for: a setting, or a field of a feed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from lcdui.apps.kiosk._problems import suggest
from lcdui.apps.kiosk._schema import BUILT_IN, Node
from lcdui.apps.kiosk._values import REFERENCE
from lcdui.toolkit import nearest

OWN_VALUE = "value"


class Value(NamedTuple):
    text: str
    is_foreign: bool = False  # Typed on the panel, printed or fetched, and not the author's.
    typed: Any = None  # As JSON has it, where that is not text.
    is_secret: bool = False


class Field(NamedTuple):
    feed: str
    path: str  # As it is written, since JSON's keys may differ only in letter case.


def name_in(text: str) -> str | None:
    """The name, if the text is one name in braces and nothing else."""
    match = REFERENCE.fullmatch(text)
    return match[1] if match else None


def placeholder(text: str) -> str | None:
    """The same, in lower case as a setting's key is."""
    return name.lower() if (name := name_in(text)) else None


@dataclass(frozen=True)
class Names:
    """A setting wins over a field, and a file's feed over a built-in one."""

    settings: Mapping[str, Node]
    feeds: Mapping[str, Node]
    own: Node | None = None  # What {value} stands for.

    def with_own(self, node: Node | None) -> "Names":
        return replace(self, own=node)

    def without_settings(self) -> "Names":
        return replace(self, settings={})

    def setting(self, name: str) -> Node | None:
        key = name.lower()
        return self.own if self.own and key == OWN_VALUE else self.settings.get(key)

    def field(self, name: str) -> Field | None:
        feed, _, path = name.partition(".")
        fields = self._fields_of(feed := feed.lower())
        if self.setting(name) or not (feed in self.feeds or feed in BUILT_IN):
            return None
        return Field(feed, path) if fields is None or path.lower() in fields else None

    def __contains__(self, name: str) -> bool:
        return bool(self.setting(name) or self.field(name))

    def source_of(self, name: str) -> Node | None:
        """The setting or the file's feed that has to be read for it."""
        field = self.field(name)
        return self.feeds.get(field.feed) if field else self.setting(name)

    def is_secret(self, name: str) -> bool:
        return (setting := self.setting(name)) is not None and setting.is_secret

    def why_not(self, name: str) -> str:
        """What to say after a name that stands for nothing."""
        feed, dot, path = name.lower().partition(".")
        if fields := self._fields_of(feed):
            return f"is not a field of {feed}; {suggest(path, filter(None, fields))}"
        is_setting = nearest(name, self.settings)
        if not is_setting and (meant := nearest(feed, [*self.feeds, *BUILT_IN])):
            return f'is not a setting or a field; did you mean "{meant}{dot}{path}"?'
        if not self.feeds:
            return f"is not a setting; {suggest(name, self.settings)}"
        choices = [*(f"{each}.…" for each in self.feeds), *self.settings]
        return f"is not a setting or a field; {suggest(name, choices)}"

    def _fields_of(self, feed: str) -> list[str] | None:
        """None if only its answers can tell."""
        if feed not in self.feeds:
            return list(BUILT_IN[feed]) if feed in BUILT_IN else None
        groups = getattr(self.feeds[feed].keys.get("match"), "groupindex", None)
        return ["", *map(str.lower, groups)] if groups else None

"""A menu file's conditions as it runs: feeds, or quick functions that read feeds and settings."""

from collections.abc import Callable
from functools import partial
from typing import Any

from lcdui import Feed
from lcdui.apps.kiosk._command import Command, feed_of
from lcdui.apps.kiosk._conditions import RANGES, Reference, Test, is_in_range
from lcdui.apps.kiosk._feeds.fields import failure_of
from lcdui.apps.kiosk._present import Present
from lcdui.apps.kiosk._schema import CONDITIONS, Node
from lcdui.toolkit import Reads

Condition = bool | Feed[bool] | Callable[[], bool]


class Guards:
    def __init__(self, present: Present, command: Callable[[Node, str], Command]) -> None:
        self._present, self._command = present, command
        self._made: dict[tuple[str, str], Condition] = {}

    def of(self, node: Node) -> dict[str, Condition]:
        """An item's `hidden` and `disabled`."""
        return {key: self._condition(node, key) for key in node.pick(*CONDITIONS)}

    def as_feed(self, node: Node, key: str) -> bool | Feed[bool]:
        """For what is no menu item. A function would be asked by the clock, needed or not."""
        if not callable(condition := self._condition(node, key)):
            return condition
        names = [name for test in node.keys[key] for name in test.names]
        return self._present.computed(condition, names, is_drawn=key == "hidden")

    def _condition(self, node: Node, key: str) -> Condition:
        """Each is made once, so that the glass and a remote share a command's runs."""
        if (node.table, key) not in self._made:
            made: Any = node.keys[key]
            if isinstance(made, list):
                made = feed_of(node, partial(_succeeds, self._command(node, key)))
            elif isinstance(made, tuple):
                made = partial(_all_hold, [self._asker(test) for test in made])
            self._made[node.table, key] = made
        return self._made[node.table, key]

    def _asker(self, test: Test) -> Callable[[], bool]:
        if test.how == "known":
            return partial(_is_known_as, self._present.feed(test.name), test.values[0])
        subject = self._present.getter(test.name, test.read)
        if test.how not in RANGES:
            return subject
        bounds = [
            self._present.getter(each.name, test.read)
            if isinstance(each, Reference)
            else partial(test.read, each)
            for each in test.values
        ]

        def is_within() -> bool:
            values = [get() for get in (subject, *bounds)]
            return None not in values and is_in_range(test.how, *values)

        return is_within


def _all_hold(tests: list[Callable[[], bool]]) -> bool:
    for test in tests:  # One that is known may settle it without the rest.
        with Reads() as reads:
            if not (test() or reads.unknown):
                return False
    return all(test() for test in tests)


def _is_known_as(feed: Feed[Any], wanted: bool) -> bool:
    if not (is_known := feed.known) and not failure_of(feed):
        _ = feed.value  # Its first answer is on its way, so this is not known either.
    return is_known == wanted


async def _succeeds(command: Command) -> bool:
    outcome = await command.run()
    if not outcome.has_exited:
        raise ValueError(outcome.failure)
    return not outcome.failure

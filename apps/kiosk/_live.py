"""Live values: one line of a file, or of a command's output."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import anyio

from lcdui import widgets
from lcdui.apps.kiosk._command import Command
from lcdui.apps.kiosk._numbers import number_in
from lcdui.apps.kiosk._output import Outcome, legible, picked, plain_text
from lcdui.apps.kiosk._polled import USUAL_INTERVAL, tell_failure
from lcdui.apps.kiosk._process import MOST_OUTPUT, timed_out
from lcdui.apps.kiosk._schema import Node
from lcdui.apps.kiosk._settings import beside
from lcdui.apps.kiosk._values import as_text
from lcdui.apps.kiosk._words import GLASS

T = TypeVar("T")

_FIRST_READ = 4096
_LONGEST_LINE = 200
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")


class Source:
    """A failure shows as `?`. Its reason is told once, and not at every try."""

    def __init__(self, node: Node, command: Command) -> None:
        self.every: float = node.keys.get("every", USUAL_INTERVAL)
        self._node, self._command = node, command
        self._failing = False
        self._reading = False

    async def text(self) -> str:
        return (await self.sample())[1]

    async def sample(self) -> tuple[float | str | None, str]:
        """The bare value, which is None if it cannot be read, and how it shows."""
        keys = self._node.keys
        is_number = self._node.type == "bar" or self._node.pick("scale", "decimals", "format")
        number = await self._read(self._scaled) if is_number else None
        bare = await self._read(str) if not is_number else self._figures(number)
        if bare is None:
            return None, "?"
        shown = bare
        if "format" in keys:
            shown = widgets.Reading("", number, format=GLASS.translated(keys["format"])).summary()
        shown += GLASS.translated(keys.get("unit", ""), built_in=False)
        if (is_number or "unit" in keys) and _PLAIN_NUMBER.fullmatch(bare):
            return float(bare) if "." in bare else int(bare), shown
        return bare, shown

    def _figures(self, number: float | None) -> str | None:
        if number is None:
            return None
        if "decimals" in self._node.keys:
            return f"{number:z.{self._node.keys['decimals']}f}"
        return as_text(float(f"{number:z.12g}")).removesuffix(".0")

    async def fraction(self) -> float:
        low, high = self._node.keys.get("min", 0), self._node.keys.get("max", 100)
        number = await self._read(self._scaled)
        return 0.0 if number is None else float((number - low) / (high - low))

    def _scaled(self, line: str) -> float:
        return number_in(line, self._node.keys.get("scale", 1))

    async def _read(self, convert: Callable[[str], T]) -> T | None:
        try:
            line = picked(await self._fetch(), self._node.keys.get("match"))
            value = convert(legible(line[:_LONGEST_LINE]))
        except ValueError as error:
            if not self._failing:
                tell_failure(self._node, str(error))
            self._failing = True
            return None
        self._failing = False
        return value

    async def _fetch(self) -> Outcome:
        if "file" not in self._node.keys:
            return await self._command.output()
        path = beside(self._command.folder, self._node.keys["file"])
        with anyio.move_on_after(self._command.timeout):
            while self._reading:  # A file that hangs must not cost a thread at each try.
                await anyio.sleep(self.every)
            raw: bytes = await GLASS.app.call(self._head, path)
            is_cut = len(raw) >= MOST_OUTPUT
            return Outcome(plain_text(raw, is_cut=is_cut), is_cut=is_cut)
        raise ValueError(timed_out(self._command.timeout))

    def _head(self, path: Path) -> bytes:
        self._reading = True
        try:
            with open(path, "rb", buffering=0, opener=_without_waiting) as file:
                raw = file.read(_FIRST_READ) or b""
                # /proc gives a page at a time. A device may never end, so only a match reads on.
                while "match" in self._node.keys and (more := file.read(MOST_OUTPUT - len(raw))):
                    raw += more
                return raw
        except OSError as error:
            raise ValueError(f"cannot read {path.name}: {error.strerror}") from None
        finally:
            self._reading = False


def _without_waiting(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_NONBLOCK | os.O_NOCTTY)

"""Live values: one line of a file, or of a command's output."""

import os
import re
from pathlib import Path

import anyio

from lcdui import widgets
from lcdui.apps.kiosk._command import Command, feed_of
from lcdui.apps.kiosk._numbers import number_in
from lcdui.apps.kiosk._output import Outcome, legible, picked, plain_text
from lcdui.apps.kiosk._process import MOST_OUTPUT, timed_out
from lcdui.apps.kiosk._schema import Node
from lcdui.apps.kiosk._settings import beside
from lcdui.apps.kiosk._values import as_text
from lcdui.apps.kiosk._words import GLASS
from lcdui.toolkit import Caller

_FIRST_READ = 4096
_LONGEST_LINE = 200
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")


class LiveValue:
    """Feeds of one reading: its `bare` value for a remote, its `text`, and a bar's `fraction`."""

    def __init__(self, node: Node, command: Command) -> None:
        self._node, self._command = node, command
        self._is_number = node.type == "bar" or bool(node.pick("scale", "decimals", "format"))
        self._call = Caller()  # A file that hangs must not cost a thread at each try.
        low, high = node.keys.get("min", 0), node.keys.get("max", 100)
        reading = feed_of(node, self._read)
        self.bare, self.text = reading.map(self._bare), reading.map(self._shown)
        self.fraction = reading.map(lambda number: (float(number) - low) / (high - low))

    def _figures(self, reading: float | str) -> str:
        if isinstance(reading, str):
            return reading
        if "decimals" in self._node.keys:
            return f"{reading:z.{self._node.keys['decimals']}f}"
        return as_text(float(f"{reading:z.12g}")).removesuffix(".0")

    def _bare(self, reading: float | str) -> float | str:
        bare = self._figures(reading)
        if (self._is_number or "unit" in self._node.keys) and _PLAIN_NUMBER.fullmatch(bare):
            return float(bare) if "." in bare else int(bare)
        return bare

    def _shown(self, reading: float | str) -> str:
        keys, shown = self._node.keys, self._figures(reading)
        if "format" in keys:
            shown = widgets.Reading("", reading, format=GLASS.translated(keys["format"])).summary()
        return shown + GLASS.translated(keys.get("unit", ""), built_in=False)

    async def _read(self) -> float | str:
        keys = self._node.keys
        line = legible((await picked(await self._fetch(), keys.get("match")))[:_LONGEST_LINE])
        return number_in(line, keys.get("scale", 1)) if self._is_number else line

    async def _fetch(self) -> Outcome:
        if "file" not in self._node.keys:
            return await self._command.output()
        path = beside(self._command.folder, self._node.keys["file"])
        with anyio.move_on_after(self._command.timeout):
            raw: bytes = await self._call(self._head, path)
            is_cut = len(raw) >= MOST_OUTPUT
            return Outcome(plain_text(raw, is_cut=is_cut), is_cut=is_cut)
        raise ValueError(timed_out(self._command.timeout))

    def _head(self, path: Path) -> bytes:
        try:
            with open(path, "rb", buffering=0, opener=_without_waiting) as file:
                raw = file.read(_FIRST_READ) or b""
                # /proc gives a page at a time. A device may never end, so only a match reads on.
                while "match" in self._node.keys and (more := file.read(MOST_OUTPUT - len(raw))):
                    raw += more
                return raw
        except OSError as error:
            raise ValueError(f"cannot read {path.name}: {error.strerror}") from None


def _without_waiting(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_NONBLOCK | os.O_NOCTTY)
